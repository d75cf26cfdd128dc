// The level below the root, for every path at once. In the left half that is f. In the right half g has only two
// possible results in each lane, so both are computed, and each path picks by its partial sum.
// From here down, LLRs are words of sign and magnitude, as ppp_magnitude_pes takes them.
module ppp_top_pes #(
    parameter int P = 64,
    parameter int LLR_BITS = 8,
    parameter int ROOT_BITS = 7,  // the root's LLRs fit in so many
    parameter int SYMMETRIC = 1,
    localparam int BITS = LLR_BITS + 1 - SYMMETRIC
) (
    input  logic                   clk_i,
    input  logic                   fetch_i,    // the results are registered
    input  logic                   use_g_i,    // the right half
    input  logic [P*ROOT_BITS-1:0] a_i,        // from the root's first half, in two's complement
    input  logic [P*ROOT_BITS-1:0] b_i,        // from its second half
    output logic [P*BITS-1:0]      if_zero_o,  // f, or g for a partial sum of 0
    output logic [P*BITS-1:0]      if_one_o    // g for a partial sum of 1
);
  // A sum is one bit wider than the root at most.
  localparam int SUM_BITS = ROOT_BITS < LLR_BITS ? ROOT_BITS + 1 : LLR_BITS;
  localparam int SIGN = SUM_BITS - SYMMETRIC, OWN = SIGN + 1;

  logic [P*OWN-1:0] a, b, if_zero, if_one, if_zero_q, if_one_q;

  function automatic logic [SIGN:0] by_sign(input logic [ROOT_BITS-1:0] word);
    logic [ROOT_BITS-1-SYMMETRIC:0] magnitude;
    magnitude = (ROOT_BITS - SYMMETRIC)'(word[ROOT_BITS-1] ? -word : word);
    by_sign = {word[ROOT_BITS-1], SIGN'(magnitude)};
  endfunction

  always_comb begin
    for (int lane = 0; lane < P; lane++) begin
      a[lane*OWN+:OWN] = by_sign(a_i[lane*ROOT_BITS+:ROOT_BITS]);
      b[lane*OWN+:OWN] = by_sign(b_i[lane*ROOT_BITS+:ROOT_BITS]);
    end
  end

  ppp_magnitude_pes #(.P(P), .LLR_BITS(SUM_BITS), .SYMMETRIC(SYMMETRIC)) u_if_zero (
      .use_g_i, .a_i(a), .b_i(b), .partial_sums_i({P{1'b0}}), .llrs_o(if_zero)
  );
  ppp_magnitude_pes #(.P(P), .LLR_BITS(SUM_BITS), .SYMMETRIC(SYMMETRIC)) u_if_one (
      .use_g_i(1'b1), .a_i(a), .b_i(b), .partial_sums_i({P{1'b1}}), .llrs_o(if_one)
  );

  always_ff @(posedge clk_i) begin
    if (fetch_i) {if_one_q, if_zero_q} <= {if_one, if_zero};
  end

  always_comb begin
    for (int lane = 0; lane < P; lane++) begin
      if_zero_o[lane*BITS+:BITS] = {if_zero_q[lane*OWN+SIGN], (BITS - 1)'(if_zero_q[lane*OWN+:SIGN])};
      if_one_o[lane*BITS+:BITS] = {if_one_q[lane*OWN+SIGN], (BITS - 1)'(if_one_q[lane*OWN+:SIGN])};
    end
  end
endmodule
