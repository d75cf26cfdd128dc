// The root and the level below it, for one path that enters a stage and all its descendants. Neither is stored: each
// chunk is computed from the channel LLRs, a cycle before the top pass that reads it.
module ppp_top_levels #(
    parameter int M = 512,
    parameter int P = 32,
    parameter int CHANNEL_BITS = 6,
    parameter int LLR_BITS = 8,
    parameter int SYMMETRIC = 1,
    parameter int FAMILY_PPP = 1,
    parameter int REGISTERED_READS = 0,
    localparam int CHUNK_BITS = $clog2(M / P),
    localparam int BITS = LLR_BITS + 1 - SYMMETRIC
) (
    input  logic                        clk_i,
    input  logic                        fetch_i,           // a chunk is computed
    input  logic [CHUNK_BITS-1:0]       chunk_i,           // which P/2 lanes of each block
    input  logic                        use_g_i,           // it is for the right half
    input  logic [3:0]                  root_level_i,      // log2 of the segment's length; LLRs past its end are 0
    input  logic                        post_i,            // the second stage
    input  logic [4*P-1:0]              mask_i,            // the lanes whose XOR is kept, block 0 lowest
    input  logic [4*P*CHANNEL_BITS-1:0] upper_i,           // channel LLRs of the frame's first half
    input  logic [4*P*CHANNEL_BITS-1:0] lower_i,           // of its second half
    input  logic                        fresh_i,           // the first stage's partial sums are still there
    input  logic [4*P-1:0]              first_codeword_i,  // and this is the chunk of c1, which is kept for later
    output logic [2*P*BITS-1:0]         if_zero_o,         // the chunk's four quarters in sign and magnitude, for partial sums of 0
    output logic [2*P*BITS-1:0]         if_one_o           // and of 1
);
  localparam int LEVELS = $clog2(M), Q = P / 2, CHUNKS = M / 8 / Q, ADDR_BITS = $clog2(CHUNKS);
  // The tau stage adds two channel LLRs.
  localparam int ROOT_BITS = CHANNEL_BITS < LLR_BITS ? CHANNEL_BITS + FAMILY_PPP : LLR_BITS;

  logic [4*P*ROOT_BITS-1:0] computed, root;

  if (FAMILY_PPP != 0) begin : g_tau
    // A sum of two symmetric words that has room is symmetric already, and needs no clamp.
    localparam int CLAMPS = ROOT_BITS > CHANNEL_BITS ? 0 : SYMMETRIC;
    logic [4*P-1:0] kept;

    ppp_memory #(.WIDTH(4 * P), .DEPTH(CHUNKS), .REGISTERED_READS(REGISTERED_READS)) u_first_codeword (
        .clk_i, .write_i(fetch_i && post_i && fresh_i), .write_addr_i(chunk_i[ADDR_BITS-1:0]), .write_data_i(first_codeword_i),
        .read_i(fetch_i && post_i), .read_addr_i(chunk_i[ADDR_BITS-1:0] + 1'b1), .read_data_o(kept)
    );
    ppp_tau_stage #(.P(4 * P), .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(ROOT_BITS), .SYMMETRIC(CLAMPS)) u_tau_stage (
        .post_i, .mask_i, .upper_i, .lower_i, .first_codeword_i(fresh_i ? first_codeword_i : kept), .llrs_o(computed)
    );
  end else begin : g_no_tau
    assign computed = upper_i;
  end

  always_comb begin
    for (int lane = 0; lane < 4 * P; lane++) begin
      root[lane*ROOT_BITS+:ROOT_BITS] =
          ((LEVELS'(lane / Q * (M / 8) + lane % Q) | LEVELS'(chunk_i) << $clog2(Q)) & ({LEVELS{1'b1}} << root_level_i)) == '0 ?
          computed[lane*ROOT_BITS+:ROOT_BITS] : '0;
    end
  end

  ppp_top_pes #(.P(2 * P), .LLR_BITS(LLR_BITS), .ROOT_BITS(ROOT_BITS), .SYMMETRIC(SYMMETRIC)) u_pes (
      .clk_i, .fetch_i, .use_g_i, .a_i(root[0+:2*P*ROOT_BITS]), .b_i(root[2*P*ROOT_BITS+:2*P*ROOT_BITS]), .if_zero_o, .if_one_o
  );
endmodule
