// One path's pre-processing (f) or post-processing (g). Where the mask drops an XOR, the channel LLR passes through.
module ppp_tau_stage #(
    parameter int P = 64,
    parameter int CHANNEL_BITS = 6,
    parameter int LLR_BITS = 8,
    parameter int SYMMETRIC = 1
) (
    input  logic                      post_i,            // the second stage
    input  logic [P-1:0]              mask_i,            // the lanes whose XOR is kept
    input  logic [P*CHANNEL_BITS-1:0] upper_i,           // channel LLRs of the frame's first half
    input  logic [P*CHANNEL_BITS-1:0] lower_i,           // of its second half
    input  logic [P-1:0]              first_codeword_i,  // with post_i: the path's c1
    output logic [P*LLR_BITS-1:0]     llrs_o             // the segment's input LLRs
);
  logic [P*LLR_BITS-1:0] upper, lower, joined, bypass;

  always_comb begin
    for (int lane = 0; lane < P; lane++) begin
      upper[lane*LLR_BITS+:LLR_BITS] = LLR_BITS'($signed(upper_i[lane*CHANNEL_BITS+:CHANNEL_BITS]));
      lower[lane*LLR_BITS+:LLR_BITS] = LLR_BITS'($signed(lower_i[lane*CHANNEL_BITS+:CHANNEL_BITS]));
    end
  end

  ppp_pe_array #(.P(P), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_pes (
      .use_g_i(post_i), .a_i(upper), .b_i(lower), .partial_sums_i(first_codeword_i), .llrs_o(joined)
  );

  assign bypass = post_i ? lower : upper;

  always_comb begin
    for (int lane = 0; lane < P; lane++) begin
      llrs_o[lane*LLR_BITS+:LLR_BITS] = mask_i[lane] ? joined[lane*LLR_BITS+:LLR_BITS] : bypass[lane*LLR_BITS+:LLR_BITS];
    end
  end
endmodule
