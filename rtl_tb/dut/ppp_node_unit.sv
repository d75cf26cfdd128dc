// Decides nodes: gives the penalties of each path, and keeps its codeword through the sorts.
// Under the plain schedule every node is one bit, and NODE and WORD are 1.
module ppp_node_unit #(
    parameter int L = 8,
    parameter int NODE = 1,
    parameter int WORD = 1,
    parameter int LANES = 1,
    parameter int LLR_BITS = 8,
    parameter int CHUNK_BITS = 3,
    parameter int SIGN_MAGNITUDE = 0,  // these two as in ppp_node_buffer
    parameter int MAGNITUDE_BITS = LLR_BITS,
    parameter int WEAKEST_PER_CYCLE = 1,
    localparam int BITS = MAGNITUDE_BITS + SIGN_MAGNITUDE,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int PENALTY_BITS = LLR_BITS + $clog2(NODE)
) (
    input  logic                        clk_i,
    input  logic                        write_i,           // llrs_i fill the node
    input  logic [3:0]                  level_i,           // log2 of the node's size
    input  logic [CHUNK_BITS-1:0]       chunk_i,           // which LANES of its LLRs
    input  logic [L*LANES*BITS-1:0]     llrs_i,            // from each slot's PEs
    input  logic                        weigh_i,           // a node's first cycle after its pass
    input  logic                        anchor_i,          // a single-parity node's parity is evened
    input  logic                        sort_i,            // every path forks
    input  logic                        is_bit_i,          // the node has one unfrozen position
    input  logic                        is_repetition_i,   // only its last is unfrozen
    input  logic [L*SLOT_BITS-1:0]      parents_i,         // for each slot, the slot that its path comes from
    input  logic [L-1:0]                against_i,         // which slots went against the hard decision
    output logic [L*PENALTY_BITS-1:0]   dues_o,            // what each path pays without forking
    output logic [L*PENALTY_BITS-1:0]   fork_penalties_o,  // what going against costs it
    // Each slot's codeword after this cycle's sort, and after the last one.
    output logic [L*WORD-1:0]           sorted_words_o,    // before the clock edge
    output logic [L*WORD-1:0]           words_o            // after it
);
  logic [L*WORD-1:0] words_q, hard, first_words, flips, bit_flips;
  logic [L*WORD*MAGNITUDE_BITS-1:0] magnitudes;
  logic [L*PENALTY_BITS-1:0] zeros_costs, ones_costs, node_dues, node_penalties, bit_penalties;
  logic [L*WORD-1:0] parent_words, parent_flips;

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    ppp_node_buffer #(
`ifndef PPP_VERSION_1_PORTS
        .SIGN_MAGNITUDE(SIGN_MAGNITUDE), .MAGNITUDE_BITS(MAGNITUDE_BITS),
`endif
        .NODE(NODE), .WORD(WORD), .LANES(LANES), .LLR_BITS(LLR_BITS), .CHUNK_BITS(CHUNK_BITS)
    ) u_buffer (
        .clk_i, .write_i, .level_i, .chunk_i, .llrs_i(llrs_i[slot*LANES*BITS+:LANES*BITS]),
        .hard_o(hard[slot*WORD+:WORD]), .magnitudes_o(magnitudes[slot*WORD*MAGNITUDE_BITS+:WORD*MAGNITUDE_BITS]),
        .zeros_cost_o(zeros_costs[slot*PENALTY_BITS+:PENALTY_BITS]),
        .ones_cost_o(ones_costs[slot*PENALTY_BITS+:PENALTY_BITS])
    );

    assign bit_penalties[slot*PENALTY_BITS+:PENALTY_BITS] = PENALTY_BITS'(magnitudes[slot*WORD*MAGNITUDE_BITS+:MAGNITUDE_BITS]);
    assign bit_flips[slot*WORD+:WORD] = WORD'(1);
    assign sorted_words_o[slot*WORD+:WORD] =
        parent_words[slot*WORD+:WORD] ^ (parent_flips[slot*WORD+:WORD] & {WORD{against_i[slot]}});
  end

  if (NODE > 1) begin : g_fast
    ppp_node_forks #(
`ifndef PPP_VERSION_1_PORTS
        .WEAKEST_PER_CYCLE(WEAKEST_PER_CYCLE),
`endif
        .L(L), .WORD(WORD), .LLR_BITS(MAGNITUDE_BITS), .PENALTY_BITS(PENALTY_BITS)
    ) u_forks (
        .clk_i, .restart_i(write_i), .level_i, .weigh_i, .anchor_i, .sort_i, .is_repetition_i, .parents_i, .against_i,
        .hard_i(hard), .magnitudes_i(magnitudes), .zeros_costs_i(zeros_costs), .ones_costs_i(ones_costs),
        .first_words_o(first_words), .dues_o(node_dues), .flips_o(flips), .penalties_o(node_penalties)
    );
  end else begin : g_plain
    logic unused_fast;
    assign unused_fast = ^{ones_costs, is_repetition_i, 1'(WEAKEST_PER_CYCLE)};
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
