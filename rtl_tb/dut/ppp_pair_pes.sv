// One path's two rows of PEs. P compute the outer level from four quarters, and P/2 the inner level from that.
// Words are sign and magnitude.
module ppp_pair_pes #(
    parameter int TOP_LEVEL = 6,
    parameter int P = 32,
    parameter int NODE = 32,
    parameter int LLR_BITS = 8,
    parameter int SYMMETRIC = 1,
    localparam int BITS = LLR_BITS + 1 - SYMMETRIC,
    localparam int ROW = P * BITS
) (
    input  logic                 clk_i,
    input  logic [3:0]           outer_level_i,  // the level that the first row computes
    input  logic                 inner_i,        // the pass ends at the inner level
    input  logic [4*ROW-1:0]     offer_i,        // two sets of four quarters
    input  logic [2*P-1:0]       picks_i,        // the set that each lane takes
    input  logic                 outer_g_i,      // the first row computes g, else f
    input  logic [P-1:0]         outer_sums_i,   // its partial sums
    input  logic                 inner_g_i,      // the second row computes g
    input  logic [P/2-1:0]       inner_sums_i,   // its partial sums
    output logic [ROW/2-1:0]     inner_llrs_o,   // the second row's results, for the bank
    output logic [NODE*BITS-1:0] node_llrs_o     // in a node's last chunk, all its LLRs
);
  localparam int Q = P / 2, LOG_P = $clog2(P);
  // An inner node of P positions takes two cycles.
  localparam int LANES = NODE == P && (TOP_LEVEL + LOG_P) % 2 == 0 ? Q : NODE;

  logic [2*ROW-1:0] quarters;
  logic [ROW-1:0] outer;
  logic [LANES*BITS-1:0] in_order;

  always_comb begin
    for (int lane = 0; lane < 2 * P; lane++) begin
      quarters[lane*BITS+:BITS] = picks_i[lane] ? offer_i[2*ROW+lane*BITS+:BITS] : offer_i[lane*BITS+:BITS];
    end
  end

  ppp_magnitude_pes #(.P(P), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_outer (
      .use_g_i(outer_g_i), .a_i(quarters[0+:ROW]), .b_i(quarters[ROW+:ROW]), .partial_sums_i(outer_sums_i), .llrs_o(outer)
  );
  ppp_magnitude_pes #(.P(Q), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_inner (
      .use_g_i(inner_g_i), .a_i(outer[0+:ROW/2]), .b_i(outer[ROW/2+:ROW/2]), .partial_sums_i(inner_sums_i),
      .llrs_o(inner_llrs_o)
  );

  // The outer level's second half starts at lane Q, however short its first half is, so a node closes the gap. A lane lies
  // in the second half of only one level, and in the first half of all above it. It reads only the rows whose nodes have it.
  for (genvar lane = 0; lane < LANES; lane++) begin : g_lane
    localparam int LEVEL = $clog2(lane + 1), LEVELS_ABOVE = $clog2(NODE) - LEVEL;
    localparam logic IS_OUTER = (TOP_LEVEL + LEVEL) % 2 == 1;
    localparam int FROM = IS_OUTER && lane > 0 ? Q + lane - 2 ** LEVEL / 2 : lane;

    if (LEVELS_ABOVE == 0) begin : g_one_row
      assign in_order[lane*BITS+:BITS] = IS_OUTER ? outer[FROM*BITS+:BITS] : inner_llrs_o[lane%Q*BITS+:BITS];
    end else if (LEVELS_ABOVE == 1 || FROM == lane) begin : g_either_row
      assign in_order[lane*BITS+:BITS] = inner_i ? inner_llrs_o[lane*BITS+:BITS] : outer[FROM*BITS+:BITS];
    end else begin : g_either_half
      assign in_order[lane*BITS+:BITS] = inner_i ? inner_llrs_o[lane*BITS+:BITS] :
          outer_level_i == 4'(LEVEL) ? outer[FROM*BITS+:BITS] : outer[lane*BITS+:BITS];
    end
  end

  if (LANES < NODE) begin : g_two_chunks
    logic [ROW/2-1:0] first_chunk_q;

    always_ff @(posedge clk_i) first_chunk_q <= inner_llrs_o;

    assign node_llrs_o = {inner_llrs_o, outer_level_i == 4'(LOG_P + 1) ? first_chunk_q : in_order};
  end else begin : g_one_chunk
    assign node_llrs_o = in_order;
  end
endmodule
