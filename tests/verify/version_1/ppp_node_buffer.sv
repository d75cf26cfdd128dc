// The LLRs of the node that one path is deciding, and what can be read from them. Lanes beyond the node hold 0.
module ppp_node_buffer #(
    parameter int NODE = 1,
    parameter int WORD = 1,
    parameter int LANES = 1,  // how many LLRs arrive in a cycle
    parameter int LLR_BITS = 8,
    parameter int CHUNK_BITS = 3,
    localparam int PENALTY_BITS = LLR_BITS + $clog2(NODE)
) (
    input  logic                      clk_i,
    input  logic                      write_i,
    input  logic [3:0]                level_i,
    input  logic [CHUNK_BITS-1:0]     chunk_i,
    input  logic [LANES*LLR_BITS-1:0] llrs_i,
    output logic [WORD-1:0]           hard_o,
    output logic [WORD*LLR_BITS-1:0]  magnitudes_o,
    // What deciding all zeros, or all ones, costs.
    output logic [PENALTY_BITS-1:0]   zeros_cost_o,
    output logic [PENALTY_BITS-1:0]   ones_cost_o
);
  logic [NODE*LLR_BITS-1:0] llrs_d, llrs_q;
  logic [LLR_BITS-1:0] llr;

  always_comb begin
    llrs_d = llrs_q;
    for (int lane = 0; lane < NODE; lane++) begin
      if (lane >> level_i != 0) llrs_d[lane*LLR_BITS+:LLR_BITS] = '0;
      else if (chunk_i == CHUNK_BITS'(lane / LANES)) llrs_d[lane*LLR_BITS+:LLR_BITS] = llrs_i[lane%LANES*LLR_BITS+:LLR_BITS];
    end
  end

  always_ff @(posedge clk_i) begin
    if (write_i) llrs_q <= llrs_d;
  end

  // A negative word's magnitude is its complement plus one; the ones go into the same adder tree.
  always_comb begin
    zeros_cost_o = '0;
    ones_cost_o = '0;
    for (int lane = 0; lane < NODE; lane++) begin
      llr = llrs_q[lane*LLR_BITS+:LLR_BITS];
      zeros_cost_o = zeros_cost_o + PENALTY_BITS'({~llr & {LLR_BITS{llr[LLR_BITS-1]}}}) + PENALTY_BITS'(llr[LLR_BITS-1]);
      ones_cost_o = ones_cost_o + PENALTY_BITS'({llr & {LLR_BITS{!llr[LLR_BITS-1]}}});
    end
  end

  for (genvar lane = 0; lane < WORD; lane++) begin : g_lane
    logic [LLR_BITS-1:0] word;

    assign word = llrs_q[lane*LLR_BITS+:LLR_BITS];
    assign hard_o[lane] = word[LLR_BITS-1];
    assign magnitudes_o[lane*LLR_BITS+:LLR_BITS] = word[LLR_BITS-1] ? -word : word;
  end
endmodule
