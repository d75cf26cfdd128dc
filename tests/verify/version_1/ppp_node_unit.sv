// Decides nodes: gives the penalties of each path, and keeps its codeword through the sorts.
// Under the plain schedule every node is one bit, and NODE and WORD are 1.
module ppp_node_unit #(
    parameter int L = 8,
    parameter int NODE = 1,
    parameter int WORD = 1,
    parameter int LANES = 1,
    parameter int LLR_BITS = 8,
    parameter int CHUNK_BITS = 3,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int PENALTY_BITS = LLR_BITS + $clog2(NODE)
) (
    input  logic                        clk_i,
    input  logic                        write_i,
    input  logic [3:0]                  level_i,
    input  logic [CHUNK_BITS-1:0]       chunk_i,
    input  logic [L*LANES*LLR_BITS-1:0] llrs_i,
    input  logic                        weigh_i,
    input  logic                        anchor_i,
    input  logic                        sort_i,
    input  logic                        is_bit_i,
    input  logic                        is_repetition_i,
    input  logic [L*SLOT_BITS-1:0]      parents_i,
    input  logic [L-1:0]                against_i,
    output logic [L*PENALTY_BITS-1:0]   dues_o,
    output logic [L*PENALTY_BITS-1:0]   fork_penalties_o,
    // Each slot's codeword after this cycle's sort, and after the last one.
    output logic [L*WORD-1:0]           sorted_words_o,
    output logic [L*WORD-1:0]           words_o
);
  logic [L*WORD-1:0] words_q, hard, first_words, flips, bit_flips;
  logic [L*WORD*LLR_BITS-1:0] magnitudes;
  logic [L*PENALTY_BITS-1:0] zeros_costs, ones_costs, node_dues, node_penalties, bit_penalties;
  logic [L*WORD-1:0] parent_words, parent_flips;

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    ppp_node_buffer #(.NODE(NODE), .WORD(WORD), .LANES(LANES), .LLR_BITS(LLR_BITS), .CHUNK_BITS(CHUNK_BITS)) u_buffer (
        .clk_i, .write_i, .level_i, .chunk_i, .llrs_i(llrs_i[slot*LANES*LLR_BITS+:LANES*LLR_BITS]),
        .hard_o(hard[slot*WORD+:WORD]), .magnitudes_o(magnitudes[slot*WORD*LLR_BITS+:WORD*LLR_BITS]),
        .zeros_cost_o(zeros_costs[slot*PENALTY_BITS+:PENALTY_BITS]),
        .ones_cost_o(ones_costs[slot*PENALTY_BITS+:PENALTY_BITS])
    );

    assign bit_penalties[slot*PENALTY_BITS+:PENALTY_BITS] = PENALTY_BITS'(magnitudes[slot*WORD*LLR_BITS+:LLR_BITS]);
    assign bit_flips[slot*WORD+:WORD] = WORD'(1);
    assign sorted_words_o[slot*WORD+:WORD] =
        parent_words[slot*WORD+:WORD] ^ (parent_flips[slot*WORD+:WORD] & {WORD{against_i[slot]}});
  end

  if (NODE > 1) begin : g_fast
    ppp_node_forks #(.L(L), .WORD(WORD), .LLR_BITS(LLR_BITS), .PENALTY_BITS(PENALTY_BITS)) u_forks (
        .clk_i, .restart_i(write_i), .level_i, .weigh_i, .anchor_i, .sort_i, .is_repetition_i, .parents_i, .against_i,
        .hard_i(hard), .magnitudes_i(magnitudes), .zeros_costs_i(zeros_costs), .ones_costs_i(ones_costs),
        .first_words_o(first_words), .dues_o(node_dues), .flips_o(flips), .penalties_o(node_penalties)
    );
  end else begin : g_plain
    logic unused_fast;
    assign unused_fast = ^{ones_costs, is_repetition_i};
    assign {first_words, node_dues, flips, node_penalties} = {hard, zeros_costs, bit_flips, bit_penalties};
  end

  logic single_bit;

  assign single_bit = NODE == 1 || is_bit_i;
  assign dues_o = weigh_i || anchor_i ? node_dues : zeros_costs;
  assign fork_penalties_o = single_bit ? bit_penalties : node_penalties;
  assign words_o = words_q;

  ppp_crossbar #(.L(L), .WIDTH(WORD)) u_words (
      .rows_i(single_bit ? hard : words_q), .select_i(parents_i), .rows_o(parent_words)
  );
  ppp_crossbar #(.L(L), .WIDTH(WORD)) u_flips (
      .rows_i(single_bit ? bit_flips : flips), .select_i(parents_i), .rows_o(parent_flips)
  );

  always_ff @(posedge clk_i) begin
    if (sort_i) words_q <= sorted_words_o;
    else if (weigh_i || anchor_i) words_q <= first_words;
  end
endmodule
