// The fast schedule's state for each slot while a node of several bits is decided: the position that the next sort
// forks on (the pick), and in a single-parity node the weakest position (the anchor), which keeps the parity even.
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
    input  logic                       sort_i,           // every path forks
    input  logic                       is_repetition_i,  // the node's kind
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
    // With sort_i: what going against changes in the word, and costs.
    output logic [L*WORD-1:0]          flips_o,          // XORed on to the word
    output logic [L*PENALTY_BITS-1:0]  penalties_o       // added to the metric
);
  localparam int LAST = WEAKEST_PER_CYCLE - 1;
  localparam int FIND = WORD + LLR_BITS;
  localparam int RECORD = SLOT_BITS + 2 * FIND + 1;

  logic [L*FIND-1:0] found, found_at_origin;
  logic [L*SLOT_BITS-1:0] origins;
  logic [L*RECORD-1:0] records, inherited;

  // The buffers stay in place while paths move, so a path follows the search in the buffer that it came from.
  ppp_crossbar #(.L(L), .WIDTH(FIND)) u_origin (.rows_i(found), .select_i(origins), .rows_o(found_at_origin));
  ppp_crossbar #(.L(L), .WIDTH(RECORD)) u_inherit (.rows_i(records), .select_i(parents_i), .rows_o(inherited));

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [SLOT_BITS-1:0] origin_q, parent_origin;
    logic [WORD-1:0] pick_q, anchor_q, hard, weakest, anchor, parent_pick, parent_anchor;
    logic [PENALTY_BITS-1:0] pick_cost_q, zeros_cost, ones_cost, anchor_cost;
    logic [LLR_BITS-1:0] anchor_cost_q, weakest_cost, new_anchor_cost, parent_pick_cost, parent_anchor_cost;
    logic [WEAKEST_PER_CYCLE*WORD-1:0] lanes;
    logic [WEAKEST_PER_CYCLE*LLR_BITS-1:0] costs;
    logic odd_q, parent_odd, ones_cheaper, flips_anchor;

    ppp_weakest #(.WORD(WORD), .LLR_BITS(LLR_BITS), .WEAKEST_PER_CYCLE(WEAKEST_PER_CYCLE)) u_weakest (
        .clk_i, .restart_i, .level_i, .advance_i(WEAKEST_PER_CYCLE'({anchor_i, weigh_i || anchor_i || sort_i})),
        .magnitudes_i(magnitudes_i[slot*WORD*LLR_BITS+:WORD*LLR_BITS]), .lane_o(lanes), .magnitude_o(costs)
    );

    // The anchor is the weakest position of all: found in this cycle, or in the one before.
    assign {weakest, weakest_cost} = {lanes[WORD-1:0], costs[LLR_BITS-1:0]};
    assign {anchor, new_anchor_cost} = LAST > 0 ? {weakest, weakest_cost} : {pick_q, pick_cost_q[LLR_BITS-1:0]};
    assign flips_anchor = anchor_i && (LAST > 0 ? ^hard : odd_q);

    assign hard = hard_i[slot*WORD+:WORD];
    assign zeros_cost = zeros_costs_i[slot*PENALTY_BITS+:PENALTY_BITS];
    assign ones_cost = ones_costs_i[slot*PENALTY_BITS+:PENALTY_BITS];
    assign ones_cheaper = ones_cost < zeros_cost;
    assign anchor_cost = PENALTY_BITS'(anchor_cost_q);

    assign found[slot*FIND+:FIND] = {weakest, weakest_cost};
    assign origins[slot*SLOT_BITS+:SLOT_BITS] = origin_q;
    assign records[slot*RECORD+:RECORD] = {origin_q, found_at_origin[slot*FIND+:FIND], anchor_q, anchor_cost_q, odd_q};
    assign {parent_origin, parent_pick, parent_pick_cost, parent_anchor, parent_anchor_cost, parent_odd} =
        inherited[slot*RECORD+:RECORD];

    assign first_words_o[slot*WORD+:WORD] = is_repetition_i ? WORD'(ones_cheaper) : flips_anchor ? hard ^ anchor : hard;
    assign dues_o[slot*PENALTY_BITS+:PENALTY_BITS] =
        is_repetition_i ? (ones_cheaper ? ones_cost : zeros_cost) : flips_anchor ? PENALTY_BITS'(new_anchor_cost) : '0;
    assign flips_o[slot*WORD+:WORD] = pick_q | anchor_q;
    assign penalties_o[slot*PENALTY_BITS+:PENALTY_BITS] = odd_q ? pick_cost_q - anchor_cost : pick_cost_q + anchor_cost;

    always_ff @(posedge clk_i) begin
      if (anchor_i) begin
        pick_q <= lanes[LAST*WORD+:WORD];
        pick_cost_q <= PENALTY_BITS'(costs[LAST*LLR_BITS+:LLR_BITS]);
        anchor_q <= anchor;
        anchor_cost_q <= new_anchor_cost;
      end else if (weigh_i) begin
        pick_q <= is_repetition_i ? WORD'(1) : weakest;
        pick_cost_q <= !is_repetition_i ? PENALTY_BITS'(weakest_cost) :
                       ones_cheaper ? zeros_cost - ones_cost : ones_cost - zeros_cost;
        anchor_q <= '0;
        anchor_cost_q <= '0;
      end else if (sort_i) begin
        pick_q <= parent_pick;
        pick_cost_q <= PENALTY_BITS'(parent_pick_cost);
        anchor_q <= parent_anchor;
        anchor_cost_q <= parent_anchor_cost;
      end

      if (weigh_i) begin
        origin_q <= SLOT_BITS'(slot);
        odd_q <= ^hard;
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
