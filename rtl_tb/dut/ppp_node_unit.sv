`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Decides nodes: gives the penalties of each path, and keeps its codeword through the sorts.
// Under the plain schedule every node is one bit, and NODE and WORD are 1.
module ppp_node_unit #(
    parameter int L = 8,
    parameter int NODE = 1,
    parameter int WORD = 1,
    parameter int LANES = 1,
    parameter int LLR_BITS = 8,
    parameter int SIGN_MAGNITUDE = 0,  // these two as in ppp_node_buffer
    parameter int MAGNITUDE_BITS = LLR_BITS,
    parameter int WEAKEST_PER_CYCLE = 1,
    parameter int FAMILY_UCI = 0,
    localparam int BITS = MAGNITUDE_BITS + SIGN_MAGNITUDE,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int PENALTY_BITS = LLR_BITS + $clog2(NODE)
) (
    input  logic                        clk_i,
    input  ppp_step_t                   step_i,
    input  logic [L*LANES*BITS-1:0]     llrs_i,            // from each slot's PEs
    input  logic [L*SLOT_BITS-1:0]      parents_i,         // for each slot, the slot that its path comes from
    input  logic [L-1:0]                against_i,         // which slots went against the hard decision
    input  logic [L-1:0]                parities_i,        // at a parity-check bit: each path's value
    output logic [L*PENALTY_BITS-1:0]   dues_o,            // what each path pays without forking
    output logic [L*PENALTY_BITS-1:0]   fork_penalties_o,  // what going against costs it
    output logic [L*WORD-1:0]           sorted_words_o,    // each slot's codeword after this cycle's sort or parity check, repeated
    output logic [L*WORD-1:0]           words_o            // and after the last one, padded with zeros
);
  localparam int CHUNK_BITS = NODE > LANES ? $clog2(NODE / LANES) : 1;

  logic [L*WORD-1:0] words_q, hard, first_words, flips, own_words, own_flips, parent_words, parent_flips;
  logic [L*WORD*MAGNITUDE_BITS-1:0] magnitudes;
  logic [L*PENALTY_BITS-1:0] zeros_costs, ones_costs, frozen_dues, node_dues, node_penalties, bit_penalties;
  logic [WORD-1:0] lanes;
  logic single_bit, starts_word, parity;

  // The partial sums need a short word repeated. That is done before the sort, whose path is the longer.
  function automatic logic [WORD-1:0] repeated(input logic [WORD-1:0] word, input logic [WORD-1:0] own_lanes);
    logic [WORD-1:0] filled;
    filled = word;
    for (int size = 1; size < WORD; size = 2 * size) begin
      if (!own_lanes[size]) filled = filled | filled << size;
    end
    repeated = filled;
  endfunction

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    ppp_node_buffer #(
        .NODE(NODE), .WORD(WORD), .LANES(LANES), .LLR_BITS(LLR_BITS), .CHUNK_BITS(CHUNK_BITS),
        .SIGN_MAGNITUDE(SIGN_MAGNITUDE), .MAGNITUDE_BITS(MAGNITUDE_BITS)
    ) u_buffer (
        .clk_i, .write_i(step_i.to_node), .level_i(step_i.level), .chunk_i(CHUNK_BITS'(NODE > LANES ? step_i.chunk : 15'd0)),
        .llrs_i(llrs_i[slot*LANES*BITS+:LANES*BITS]),
        .hard_o(hard[slot*WORD+:WORD]), .magnitudes_o(magnitudes[slot*WORD*MAGNITUDE_BITS+:WORD*MAGNITUDE_BITS]),
        .zeros_cost_o(zeros_costs[slot*PENALTY_BITS+:PENALTY_BITS]), .ones_cost_o(ones_costs[slot*PENALTY_BITS+:PENALTY_BITS])
    );

    assign bit_penalties[slot*PENALTY_BITS+:PENALTY_BITS] = PENALTY_BITS'(magnitudes[slot*WORD*MAGNITUDE_BITS+:MAGNITUDE_BITS]);
    assign frozen_dues[slot*PENALTY_BITS+:PENALTY_BITS] =
        parity && parities_i[slot] ? ones_costs[slot*PENALTY_BITS+:PENALTY_BITS] : zeros_costs[slot*PENALTY_BITS+:PENALTY_BITS];
    assign own_words[slot*WORD+:WORD] = repeated(single_bit ? hard[slot*WORD+:WORD] : words_q[slot*WORD+:WORD], lanes);
    assign own_flips[slot*WORD+:WORD] = single_bit ? '1 : repeated(flips[slot*WORD+:WORD], lanes);
    assign sorted_words_o[slot*WORD+:WORD] = parity ? {WORD{parities_i[slot]}} :
        parent_words[slot*WORD+:WORD] ^ (parent_flips[slot*WORD+:WORD] & {WORD{against_i[slot]}});
  end

  if (NODE > 1) begin : g_fast
    ppp_node_forks #(
        .L(L), .WORD(WORD), .LLR_BITS(MAGNITUDE_BITS), .PENALTY_BITS(PENALTY_BITS), .WEAKEST_PER_CYCLE(WEAKEST_PER_CYCLE)
    ) u_forks (
        .clk_i, .restart_i(step_i.to_node), .level_i(step_i.level), .weigh_i(step_i.weigh), .anchor_i(step_i.anchor),
        .sort_i(step_i.sort && !step_i.decides), .is_repetition_i(step_i.is_repetition), .is_single_parity_i(step_i.is_single_parity),
        .parents_i, .against_i, .hard_i(hard), .magnitudes_i(magnitudes), .zeros_costs_i(zeros_costs), .ones_costs_i(ones_costs),
        .first_words_o(first_words), .dues_o(node_dues), .flips_o(flips), .penalties_o(node_penalties)
    );
  end else begin : g_plain
    assign {first_words, node_dues, flips, node_penalties} = {hard, zeros_costs, {L{1'b1}}, bit_penalties};
  end

  assign single_bit = NODE == 1 || step_i.is_bit;
  assign starts_word = step_i.weigh || step_i.anchor;
  assign parity = FAMILY_UCI != 0 && step_i.parity;
  assign dues_o = starts_word ? node_dues : frozen_dues;
  assign fork_penalties_o = single_bit ? bit_penalties : node_penalties;
  assign lanes = ~({WORD{1'b1}} << (16'd1 << step_i.word_level));
  assign words_o = words_q;

  ppp_crossbar #(.L(L), .WIDTH(WORD)) u_words (.rows_i(own_words), .select_i(parents_i), .rows_o(parent_words));
  ppp_crossbar #(.L(L), .WIDTH(WORD)) u_flips (.rows_i(own_flips), .select_i(parents_i), .rows_o(parent_flips));

  always_ff @(posedge clk_i) begin
    if (step_i.sort) words_q <= sorted_words_o & {L{lanes}};
    else if (starts_word) words_q <= first_words;
  end

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (step_i.load) was_cleared <= 1'b1;
    if (was_cleared && !step_i.load) begin
      assert (!step_i.to_node || 32'(step_i.level) <= $clog2(NODE)) else $error("a node is larger than its buffer");
      assert (2'(step_i.to_node) + 2'(starts_word) + 2'(step_i.sort) <= 2'd1) else $error("a node takes two steps in one cycle");
    end
  end
`endif
endmodule
