// The length-M list decoder that both stages use. The controller drives it.
module ppp_core #(
    parameter int M = 512,
    parameter int L = 8,
    parameter int P = 64,
    parameter int PAYLOAD_BITS = 160,
    parameter int CRC_BITS = 16,
    parameter int LLR_BITS = 8,
    parameter int METRIC_BITS = 10,
    parameter int SYMMETRIC = 1,
    parameter int LIST_HANDOFF = 0,
    parameter int TIE_ORDER = 0,
    parameter int NORMALISE = 1,
    parameter int NODE = 1,
    parameter int WORD = 1,
    localparam int ROOTS = LIST_HANDOFF != 0 ? L : 1,
    localparam int LEVELS = $clog2(M),
    localparam int CHUNK_BITS = $clog2(M / P),
    localparam int COUNT_BITS = $clog2(PAYLOAD_BITS + 1),
    localparam int ROW = P * LLR_BITS
) (
    input  logic                    clk_i,
    // From the controller.
    input  logic                    clear_i,
    input  logic                    tau_i,
    input  logic                    pass_i,
    input  logic                    weigh_i,
    input  logic                    anchor_i,
    input  logic                    sort_i,
    input  logic                    check_i,
    input  logic                    pay_frozen_i,
    input  logic                    retire_i,
    input  logic                    to_node_i,
    input  logic                    last_chunk_i,
    input  logic                    last_sort_i,
    input  logic                    stage_i,
    input  logic [LEVELS-1:0]       position_i,
    input  logic [3:0]              level_i,
    input  logic [CHUNK_BITS-1:0]   chunk_i,
    input  logic                    node_is_bit_i,
    input  logic                    node_is_repetition_i,
    input  logic                    node_is_single_parity_i,
    input  logic [3:0]              word_level_i,
    // From the code registers.
    input  logic                    covers_payload_i,
    input  logic [COUNT_BITS-1:0]   payload_end_i,
    input  logic [2*CRC_BITS-1:0]   polys_i,
    input  logic [2*CRC_BITS-1:0]   inits_i,
    input  logic [2*CRC_BITS-1:0]   rntis_i,
    // To and from the tau stage.
    output logic [ROOTS*P-1:0]      first_codewords_o,
    input  logic [ROOTS*ROW-1:0]    root_llrs_i,
    // The winner: its verdict during a check, and its payload after it.
    output logic                    winner_passes_o,
    output logic [METRIC_BITS-1:0]  winner_metric_o,
    output logic [PAYLOAD_BITS-1:0] payload_o
);
  localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1;
  localparam int LANES = P < NODE ? P : NODE;
  localparam int PENALTY_BITS = LLR_BITS + $clog2(NODE);
  localparam int KEY_BITS = METRIC_BITS + 2;

  logic [L*SLOT_BITS-1:0] parents, banks;
  logic [L-1:0] against, live, first_passes, second_passes;
  logic [L*ROW-1:0] upper, lower, computed, stored;
  logic [L*LANES*LLR_BITS-1:0] node_llrs;
  logic [L*P-1:0] partial_sums;
  logic [L*PENALTY_BITS-1:0] dues, fork_penalties;
  logic [2*L*KEY_BITS-1:0] keys;
  logic [L*KEY_BITS-1:0] sorted_keys;
  logic [L*WORD-1:0] sorted_words, words, bits;
  logic [WORD-1:0] payload_lanes, parity_lanes;
  logic [COUNT_BITS-1:0] payload_offset;
  logic [LEVELS-1:0] level_bit, sums_offset;
  logic store, permute, use_g;

  assign store = tau_i || (pass_i && !to_node_i);
  assign permute = sort_i || check_i;
  // A right child takes g, with the sums of its left sibling. In the tau stage the position is 0.
  assign level_bit = LEVELS'(1) << level_i;
  assign use_g = (position_i & level_bit) != '0;
  assign sums_offset = (position_i & ~level_bit) | (LEVELS'(chunk_i) << $clog2(P));
  assign first_codewords_o = partial_sums[ROOTS*P-1:0];

  ppp_pointer_memory #(.M(M), .L(L)) u_pointer_memory (
      .clk_i, .level_i, .write_i(store), .permute_i(permute), .parents_i(parents), .banks_o(banks)
  );

  ppp_llr_memory #(.M(M), .L(L), .P(P), .LLR_BITS(LLR_BITS), .ROOTS(ROOTS)) u_llr_memory (
      .clk_i, .level_i, .chunk_i, .write_i(store ? live : '0), .llrs_i(stored), .banks_i(banks),
      .upper_o(upper), .lower_o(lower)
  );

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    ppp_pe_array #(.P(P), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_pe_array (
        .use_g_i(use_g), .a_i(upper[slot*ROW+:ROW]), .b_i(lower[slot*ROW+:ROW]),
        .partial_sums_i(partial_sums[slot*P+:P]), .llrs_o(computed[slot*ROW+:ROW])
    );

    assign node_llrs[slot*LANES*LLR_BITS+:LANES*LLR_BITS] = computed[slot*ROW+:LANES*LLR_BITS];
    assign stored[slot*ROW+:ROW] = slot < ROOTS && tau_i ? root_llrs_i[slot%ROOTS*ROW+:ROW] : computed[slot*ROW+:ROW];
  end

  ppp_node_unit #(
      .L(L), .NODE(NODE), .WORD(WORD), .LANES(LANES), .LLR_BITS(LLR_BITS), .CHUNK_BITS(CHUNK_BITS)
  ) u_node_unit (
      .clk_i, .write_i(to_node_i), .level_i, .chunk_i, .llrs_i(node_llrs), .weigh_i, .anchor_i, .sort_i,
      .is_bit_i(node_is_bit_i), .is_repetition_i(node_is_repetition_i), .parents_i(parents), .against_i(against),
      .dues_o(dues), .fork_penalties_o(fork_penalties), .sorted_words_o(sorted_words), .words_o(words)
  );

  ppp_path_metrics #(
      .L(L), .METRIC_BITS(METRIC_BITS), .PENALTY_BITS(PENALTY_BITS), .LIST_HANDOFF(LIST_HANDOFF), .NORMALISE(NORMALISE)
  ) u_path_metrics (
      .clk_i, .clear_i, .pay_i(pay_frozen_i || weigh_i || anchor_i), .dues_i(dues), .sort_i,
      .fork_penalties_i(fork_penalties), .check_i, .crc_passes_i(stage_i ? second_passes : first_passes),
      .keys_o(keys), .sorted_keys_i(sorted_keys), .live_o(live), .winner_passes_o, .winner_metric_o
  );

  ppp_sorter #(.L(L), .KEY_BITS(KEY_BITS), .TIE_ORDER(TIE_ORDER)) u_sorter (
      .keys_i(keys), .by_slot_i(check_i), .keys_o(sorted_keys), .parents_o(parents), .against_o(against)
  );

  ppp_partial_sums #(.M(M), .L(L), .P(P), .WORD(WORD)) u_partial_sums (
      .clk_i, .clear_i(tau_i && last_chunk_i), .permute_i(permute), .parents_i(parents), .add_i(last_sort_i),
      .position_i, .node_level_i(level_i), .word_level_i, .words_i(sorted_words), .read_offset_i(sums_offset),
      .sums_o(partial_sums)
  );

  ppp_retire #(.L(L), .PAYLOAD_BITS(PAYLOAD_BITS), .WORD(WORD)) u_retire (
      .clk_i, .clear_i, .retire_i, .word_level_i, .first_is_frozen_i(node_is_single_parity_i), .payload_end_i,
      .words_i(words), .bits_o(bits), .payload_lanes_o(payload_lanes), .parity_lanes_o(parity_lanes),
      .offset_o(payload_offset)
  );

  ppp_path_memory #(.L(L), .PAYLOAD_BITS(PAYLOAD_BITS), .WORD(WORD)) u_path_memory (
      .clk_i, .clear_i, .permute_i(permute), .parents_i(parents), .lanes_i(payload_lanes), .offset_i(payload_offset),
      .bits_i(bits), .winner_o(payload_o)
  );

  ppp_crc #(.L(L), .CRC_BITS(CRC_BITS), .WORD(WORD)) u_first_crc (
      .clk_i, .poly_i(polys_i[0+:CRC_BITS]), .init_i(inits_i[0+:CRC_BITS]), .rnti_i(rntis_i[0+:CRC_BITS]),
      .clear_i, .permute_i(permute), .parents_i(parents), .message_lanes_i(stage_i ? '0 : payload_lanes),
      .parity_lanes_i(stage_i ? '0 : parity_lanes), .bits_i(bits), .passes_o(first_passes)
  );

  ppp_crc #(.L(L), .CRC_BITS(CRC_BITS), .WORD(WORD)) u_second_crc (
      .clk_i, .poly_i(polys_i[CRC_BITS+:CRC_BITS]), .init_i(inits_i[CRC_BITS+:CRC_BITS]),
      .rnti_i(rntis_i[CRC_BITS+:CRC_BITS]), .clear_i, .permute_i(permute), .parents_i(parents),
      .message_lanes_i(stage_i || covers_payload_i ? payload_lanes : '0), .parity_lanes_i(stage_i ? parity_lanes : '0),
      .bits_i(bits), .passes_o(second_passes)
  );
endmodule
