// The LLRs of the node that one path is deciding, and what can be read from them. Lanes beyond the node hold 0.
module ppp_node_buffer #(
    parameter int NODE = 1,
    parameter int WORD = 1,
    parameter int LANES = 1,  // how many LLRs arrive in a cycle
    parameter int LLR_BITS = 8,
    parameter int CHUNK_BITS = 3,
    parameter int SIGN_MAGNITUDE = 0,  // 1: words are a sign above MAGNITUDE_BITS, and not two's complement
    parameter int MAGNITUDE_BITS = LLR_BITS,
    localparam int BITS = MAGNITUDE_BITS + SIGN_MAGNITUDE,
    localparam int PENALTY_BITS = LLR_BITS + $clog2(NODE)
) (
    input  logic                           clk_i,
    input  logic                           write_i,       // llrs_i are stored
    input  logic [3:0]                     level_i,       // log2 of the node's size
    input  logic [CHUNK_BITS-1:0]          chunk_i,       // which LANES of its LLRs
    input  logic [LANES*BITS-1:0]          llrs_i,        // from the PEs
    output logic [WORD-1:0]                hard_o,        // 1 where an LLR is negative
    output logic [WORD*MAGNITUDE_BITS-1:0] magnitudes_o,  // unsigned
    // What deciding all zeros, or all ones, costs.
    output logic [PENALTY_BITS-1:0]        zeros_cost_o,  // the sum of the negative LLRs' magnitudes
    output logic [PENALTY_BITS-1:0]        ones_cost_o    // the sum of the others
);
  localparam int SIGN = BITS - 1;

  logic [NODE*BITS-1:0] llrs_d, llrs_q;

  always_comb begin
    llrs_d = llrs_q;
    for (int lane = 0; lane < NODE; lane++) begin
      if (lane >> level_i != 0) llrs_d[lane*BITS+:BITS] = '0;
      else if (chunk_i == CHUNK_BITS'(lane / LANES)) llrs_d[lane*BITS+:BITS] = llrs_i[lane%LANES*BITS+:BITS];
    end
  end

  always_ff @(posedge clk_i) begin
    if (write_i) llrs_q <= llrs_d;
  end

  if (SIGN_MAGNITUDE != 0) begin : g_pairs
    localparam int PAIRS = (NODE + 1) / 2;
    logic [2*PAIRS*BITS-1:0] padded;
    logic [SIGN-1:0] low, high;
    logic [SIGN:0] with_low;
    logic low_sign, high_sign;

    assign padded = (2 * PAIRS * BITS)'(llrs_q);

    // Two LLRs need only one adder, since their magnitudes go either to the same cost or to different ones.
    always_comb begin
      {zeros_cost_o, ones_cost_o} = '0;
      for (int pair = 0; pair < PAIRS; pair++) begin
        {high_sign, high, low_sign, low} = padded[2*pair*BITS+:2*BITS];
        with_low = BITS'(low) + BITS'({high & {SIGN{high_sign == low_sign}}});
        zeros_cost_o = zeros_cost_o + PENALTY_BITS'({low_sign ? with_low : BITS'({high & {SIGN{high_sign}}})});
        ones_cost_o = ones_cost_o + PENALTY_BITS'({low_sign ? BITS'({high & {SIGN{!high_sign}}}) : with_low});
      end
    end
  end else begin : g_lanes
    logic [SIGN:0] llr;

    // A negative word's magnitude is its complement plus one; the ones go into the same adder tree.
    always_comb begin
      {zeros_cost_o, ones_cost_o} = '0;
      for (int lane = 0; lane < NODE; lane++) begin
        llr = llrs_q[lane*BITS+:BITS];
        zeros_cost_o = zeros_cost_o + PENALTY_BITS'({~llr[SIGN-1:0] & {SIGN{llr[SIGN]}}}) + PENALTY_BITS'(llr[SIGN]);
        ones_cost_o = ones_cost_o + PENALTY_BITS'({llr[SIGN-1:0] & {SIGN{!llr[SIGN]}}});
      end
    end
  end

  for (genvar lane = 0; lane < WORD; lane++) begin : g_lane
    logic [SIGN:0] word;

    assign word = llrs_q[lane*BITS+:BITS];

    if (SIGN_MAGNITUDE != 0) begin : g_sign_magnitude
      assign hard_o[lane] = word[SIGN] && word[SIGN-1:0] != '0;
      assign magnitudes_o[lane*SIGN+:SIGN] = word[SIGN-1:0];
    end else begin : g_twos_complement
      assign hard_o[lane] = word[SIGN];
      assign magnitudes_o[lane*BITS+:BITS] = word[SIGN] ? -word : word;
    end
  end
endmodule
