// The fast schedule's state while a node of several bits is decided. Each buffer has the position that the next sort forks
// on (the pick), and in a single-parity node the weakest position (the anchor), which keeps the parity even. Buffers stay
// in place while paths move, so a path carries only the buffer that it came from, and whether its anchor is flipped.
module ppp_node_forks #(
    parameter int L = 8,
    parameter int WORD = 16,
    parameter int LLR_BITS = 8,
    parameter int PENALTY_BITS = 13,
    parameter int WEAKEST_PER_CYCLE = 1,  // 2: anchor_i comes with weigh_i, and not a cycle later
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                       clk_i,
    input  logic                       restart_i,        // the buffers are being filled
    input  logic [3:0]                 level_i,          // log2 of the node's size
    input  logic                       weigh_i,          // a node's first cycle after its pass
    input  logic                       anchor_i,         // a single-parity node's parity is evened
    input  logic                       sort_i,           // every path forks, and will again
    input  logic                       is_repetition_i,  // these two are the node's kind
    input  logic                       is_single_parity_i,
    input  logic [L*SLOT_BITS-1:0]     parents_i,        // for each slot, the slot that its path comes from
    input  logic [L-1:0]               against_i,        // which slots went against the hard decision
    // From the node buffers.
    input  logic [L*WORD-1:0]          hard_i,           // hard decisions
    input  logic [L*WORD*LLR_BITS-1:0] magnitudes_i,     // unsigned
    input  logic [L*PENALTY_BITS-1:0]  zeros_costs_i,    // what all zeros cost
    input  logic [L*PENALTY_BITS-1:0]  ones_costs_i,     // what all ones cost
    // With weigh_i or anchor_i: each slot's word, and what it pays for it.
    output logic [L*WORD-1:0]          first_words_o,    // before any fork
    output logic [L*PENALTY_BITS-1:0]  dues_o,           // added to the metric at once
    // In a sort: what going against changes in the word, and costs.
    output logic [L*WORD-1:0]          flips_o,          // XORed on to the word
    output logic [L*PENALTY_BITS-1:0]  penalties_o       // added to the metric
);
  localparam int LAST = WEAKEST_PER_CYCLE - 1;
  // Only a repetition node's penalty is wider than SUM_BITS. It has one sort, so its paths are still beside their buffers.
  localparam int SUM_BITS = LLR_BITS + 1, OFFER = WORD + SUM_BITS + LLR_BITS, CARRIED = SLOT_BITS + 1;

  logic [L*OFFER-1:0] offers, offered;
  logic [L*SLOT_BITS-1:0] origins;
  logic [L*CARRIED-1:0] carried, inherited;
  logic picks;

  ppp_crossbar #(.L(L), .WIDTH(OFFER)) u_origin (.rows_i(offers), .select_i(origins), .rows_o(offered));
  ppp_crossbar #(.L(L), .WIDTH(CARRIED)) u_inherit (.rows_i(carried), .select_i(parents_i), .rows_o(inherited));

  assign picks = weigh_i || anchor_i || sort_i;

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [SLOT_BITS-1:0] origin_q, parent_origin;
    logic [WORD-1:0] flips_q, anchor_q, hard, pick, anchor;
    // A fork also flips the anchor, which costs if it was not flipped, and else saves.
    logic [PENALTY_BITS-1:0] dearer_q, zeros_cost, ones_cost, gap, base;
    logic [SUM_BITS-1:0] dearer;
    logic [LLR_BITS-1:0] cheaper_q, cheaper, anchor_cost_q, pick_cost, anchor_cost;
    logic [WEAKEST_PER_CYCLE*WORD-1:0] lanes;
    logic [WEAKEST_PER_CYCLE*LLR_BITS-1:0] costs;
    logic odd_q, parent_odd, ones_cheaper, flips_anchor;

    ppp_weakest #(.WORD(WORD), .LLR_BITS(LLR_BITS), .WEAKEST_PER_CYCLE(WEAKEST_PER_CYCLE)) u_weakest (
        .clk_i, .restart_i, .level_i, .advance_i(WEAKEST_PER_CYCLE'({anchor_i, picks})),
        .magnitudes_i(magnitudes_i[slot*WORD*LLR_BITS+:WORD*LLR_BITS]), .lane_o(lanes), .magnitude_o(costs)
    );

    // The anchor is the weakest position of all: found in this cycle, or in the one before.
    assign {pick, pick_cost} = anchor_i ? {lanes[LAST*WORD+:WORD], costs[LAST*LLR_BITS+:LLR_BITS]} : {lanes[WORD-1:0], costs[LLR_BITS-1:0]};
    assign {anchor, anchor_cost} =
        !is_single_parity_i ? '0 : LAST > 0 && weigh_i ? {lanes[WORD-1:0], costs[LLR_BITS-1:0]} : {anchor_q, anchor_cost_q};
    assign flips_anchor = anchor_i && (LAST > 0 ? ^hard : odd_q);

    assign hard = hard_i[slot*WORD+:WORD];
    assign zeros_cost = zeros_costs_i[slot*PENALTY_BITS+:PENALTY_BITS];
    assign ones_cost = ones_costs_i[slot*PENALTY_BITS+:PENALTY_BITS];
    // A negative gap's magnitude is its complement plus one, which goes through the adder of the other nodes.
    assign {ones_cheaper, gap} = {1'b0, ones_cost} - {1'b0, zeros_cost};
    assign base = is_repetition_i ? gap ^ {PENALTY_BITS{ones_cheaper}} : PENALTY_BITS'(pick_cost);

    assign offers[slot*OFFER+:OFFER] = {flips_q, dearer_q[SUM_BITS-1:0], cheaper_q};
    assign origins[slot*SLOT_BITS+:SLOT_BITS] = origin_q;
    assign carried[slot*CARRIED+:CARRIED] = {origin_q, odd_q};
    assign {parent_origin, parent_odd} = inherited[slot*CARRIED+:CARRIED];
    assign {flips_o[slot*WORD+:WORD], dearer, cheaper} = offered[slot*OFFER+:OFFER];

    assign first_words_o[slot*WORD+:WORD] = is_repetition_i ? WORD'(ones_cheaper) : flips_anchor ? hard ^ anchor : hard;
    assign dues_o[slot*PENALTY_BITS+:PENALTY_BITS] =
        is_repetition_i ? (ones_cheaper ? ones_cost : zeros_cost) : flips_anchor ? PENALTY_BITS'(anchor_cost) : '0;
    assign penalties_o[slot*PENALTY_BITS+:PENALTY_BITS] =
        odd_q ? PENALTY_BITS'(cheaper) : (is_repetition_i ? dearer_q >> SUM_BITS << SUM_BITS : '0) | PENALTY_BITS'(dearer);

    always_ff @(posedge clk_i) begin
      if (weigh_i) {anchor_q, anchor_cost_q} <= {lanes[WORD-1:0], costs[LLR_BITS-1:0]};
      if (picks) begin
        flips_q <= is_repetition_i ? WORD'(1) : pick | anchor;
        dearer_q <= base + PENALTY_BITS'({anchor_cost | LLR_BITS'({is_repetition_i && ones_cheaper})});
        cheaper_q <= pick_cost - anchor_cost;
      end

      if (weigh_i) begin
        origin_q <= SLOT_BITS'(slot);
        odd_q <= !is_repetition_i && ^hard;
      end else if (sort_i) begin
        origin_q <= parent_origin;
        odd_q <= parent_odd ^ against_i[slot];
      end
    end
  end

`ifndef SYNTHESIS
  always @(posedge clk_i) if (anchor_i) assert (weigh_i == (LAST > 0)) else $error("a node is evened in the wrong cycle");
`endif
endmodule
