// The fast schedule's state for each slot while a node of several bits is decided: the position that the next sort
// forks on (the pick), and in a single-parity node the weakest position (the anchor), which keeps the parity even.
module ppp_node_forks #(
    parameter int L = 8,
    parameter int WORD = 16,
    parameter int LLR_BITS = 8,
    parameter int PENALTY_BITS = 13,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                       clk_i,
    input  logic                       restart_i,
    input  logic [3:0]                 level_i,
    input  logic                       weigh_i,
    input  logic                       anchor_i,
    input  logic                       sort_i,
    input  logic                       is_repetition_i,
    input  logic [L*SLOT_BITS-1:0]     parents_i,
    input  logic [L-1:0]               against_i,
    // From the node buffers.
    input  logic [L*WORD-1:0]          hard_i,
    input  logic [L*WORD*LLR_BITS-1:0] magnitudes_i,
    input  logic [L*PENALTY_BITS-1:0]  zeros_costs_i,
    input  logic [L*PENALTY_BITS-1:0]  ones_costs_i,
    // With weigh_i or anchor_i: each slot's word, and what it pays for it.
    output logic [L*WORD-1:0]          first_words_o,
    output logic [L*PENALTY_BITS-1:0]  dues_o,
    // With sort_i: what going against changes in the word, and costs.
    output logic [L*WORD-1:0]          flips_o,
    output logic [L*PENALTY_BITS-1:0]  penalties_o
);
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
    logic [WORD-1:0] pick_q, anchor_q, hard, weakest, parent_pick, parent_anchor;
    logic [PENALTY_BITS-1:0] pick_cost_q, zeros_cost, ones_cost, anchor_cost;
    logic [LLR_BITS-1:0] anchor_cost_q, weakest_cost, parent_pick_cost, parent_anchor_cost;
    logic odd_q, parent_odd, ones_cheaper;

    ppp_weakest #(.WORD(WORD), .LLR_BITS(LLR_BITS)) u_weakest (
        .clk_i, .restart_i, .level_i, .advance_i(weigh_i || anchor_i || sort_i),
        .magnitudes_i(magnitudes_i[slot*WORD*LLR_BITS+:WORD*LLR_BITS]), .lane_o(weakest), .magnitude_o(weakest_cost)
    );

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

    assign first_words_o[slot*WORD+:WORD] = is_repetition_i ? WORD'(ones_cheaper) : anchor_i && odd_q ? hard ^ pick_q : hard;
    assign dues_o[slot*PENALTY_BITS+:PENALTY_BITS] =
        is_repetition_i ? (ones_cheaper ? ones_cost : zeros_cost) : anchor_i && odd_q ? pick_cost_q : '0;
    assign flips_o[slot*WORD+:WORD] = pick_q | anchor_q;
    assign penalties_o[slot*PENALTY_BITS+:PENALTY_BITS] = odd_q ? pick_cost_q - anchor_cost : pick_cost_q + anchor_cost;

    always_ff @(posedge clk_i) begin
      if (weigh_i) begin
        origin_q <= SLOT_BITS'(slot);
        pick_q <= is_repetition_i ? WORD'(1) : weakest;
        pick_cost_q <= !is_repetition_i ? PENALTY_BITS'(weakest_cost) :
                       ones_cheaper ? zeros_cost - ones_cost : ones_cost - zeros_cost;
        anchor_q <= '0;
        anchor_cost_q <= '0;
        odd_q <= ^hard;
      end else if (anchor_i) begin
        pick_q <= weakest;
        pick_cost_q <= PENALTY_BITS'(weakest_cost);
        anchor_q <= pick_q;
        anchor_cost_q <= pick_cost_q[LLR_BITS-1:0];
      end else if (sort_i) begin
        origin_q <= parent_origin;
        pick_q <= parent_pick;
        pick_cost_q <= PENALTY_BITS'(parent_pick_cost);
        anchor_q <= parent_anchor;
        anchor_cost_q <= parent_anchor_cost;
        odd_q <= parent_odd ^ against_i[slot];
      end
    end
  end
endmodule
