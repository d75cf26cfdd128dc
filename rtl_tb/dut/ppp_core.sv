`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The list decoder of length M, which decodes each segment in turn.
module ppp_core #(
    parameter int M = 512,
    parameter int SEGMENTS = 2,
    parameter int L = 8,
    parameter int P = 64,
    parameter int NODE = 1,
    parameter int WORD = 1,
    parameter int PAYLOAD_BITS = 160,
    parameter int CRC_BITS = 16,
    parameter int CHANNEL_BITS = 6,
    parameter int LLR_BITS = 8,
    parameter int METRIC_BITS = 10,
    parameter int SYMMETRIC = 1,
    parameter int LIST_HANDOFF = 0,
    parameter int TIE_ORDER = 0,
    parameter int NORMALISE = 1,
    parameter int MARGIN = 0,
    parameter int FAMILY_POLAR = 0,  // or any other code of one segment with its CRC at the end
    parameter int FAMILY_PDCCH = 0,  // or any other with a distributed CRC
    parameter int FAMILY_PBCH = 0,
    parameter int FAMILY_UCI = 0,
    parameter int RATE_MATCHING = 0,
    parameter int LEVELS_PER_PASS = 1,
    parameter int WEAKEST_PER_CYCLE = 1,
    parameter int REGISTERED_READS = 0,
    parameter int FIRST_CRC_BITS = CRC_BITS,
    parameter int NODE_CYCLES = 3,  // a node takes at least so many, or as many as it has unfrozen bits
    localparam int MASKS = SEGMENTS > 1 ? SEGMENTS / 2 * $clog2(SEGMENTS) : 1
) (
    input  logic                                 clk_i,
    input  ppp_step_t                            step_i,
    input  ppp_ahead_t                           ahead_i,
    input  ppp_code_t                            code_i,
    input  logic [SEGMENTS*PPP_SEGMENT_BITS-1:0] segments_i,       // each segment's descriptor
    input  logic [MASKS*M-1:0]                   mask_i,           // the XORs that the joins keep
    input  ppp_write_t                           write_i,          // a row of the channel memory
    input  logic [P*CHANNEL_BITS-1:0]            row_i,            // what is written there
    output logic [P*CHANNEL_BITS-1:0]            row_o,            // what it held
    output logic                                 winner_passes_o,  // with a check: the best path passes its CRC
    output logic [METRIC_BITS-1:0]               winner_metric_o,  // with a check: its metric
    output logic                                 none_agree_o,     // every path has failed a distributed CRC
    input  ppp_unload_t                          unload_i,
    output logic [31:0]                          payload_o         // that word of the winner's payload
);
  localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1, LANES = P < NODE ? P : NODE, PENALTY_BITS = LLR_BITS + $clog2(NODE);
  // ppp_pair_tree gives a sign and a magnitude, and ppp_level_tree two's complement.
  localparam int SIGN_MAGNITUDE = LEVELS_PER_PASS - 1, MAGNITUDE_BITS = LLR_BITS - SIGN_MAGNITUDE * SYMMETRIC;
  // A path stores a DCI's payload, of up to 140 bits, with 7 CRC bits among it.
  localparam int DCI_BITS = FAMILY_PDCCH * ((PAYLOAD_BITS < 140 ? PAYLOAD_BITS : 140) + 7);
  localparam int PATH_BITS = DCI_BITS > PAYLOAD_BITS ? DCI_BITS : PAYLOAD_BITS;
  // Sharing needs a cycle for each bit. Other builds have ppp_crc and ppp_distributed_crc, which users may replace.
  localparam int SHARED = REGISTERED_READS * FAMILY_PDCCH * 32'(WORD <= NODE_CYCLES);

  logic [L*LANES*(MAGNITUDE_BITS+SIGN_MAGNITUDE)-1:0] node_llrs;
  logic [L*PENALTY_BITS-1:0] dues, fork_penalties;
  logic [L*SLOT_BITS-1:0] sorted_parents, parents, origins;
  logic [L-1:0] live, against, passes, parities;
  logic [L*WORD-1:0] sorted_words, words, bits, stored_bits;
  logic [WORD-1:0] payload_lanes, parity_lanes, stored_lanes;
  logic [$clog2(PATH_BITS+1)-1:0] offset;
  logic [146:0] message;
  logic [31:0] stored_word;

  if (LEVELS_PER_PASS == 2) begin : g_pairs
    ppp_pair_tree #(
        .M(M), .SEGMENTS(SEGMENTS), .L(L), .P(P), .NODE(NODE), .WORD(WORD), .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(LLR_BITS),
        .SYMMETRIC(SYMMETRIC), .LIST_HANDOFF(LIST_HANDOFF), .ONE_SEGMENT(FAMILY_POLAR | FAMILY_PDCCH), .RATE_MATCHING(RATE_MATCHING),
        .REGISTERED_READS(REGISTERED_READS)
    ) u_tree (
        .clk_i, .step_i, .ahead_i, .code_i, .mask_i, .write_i, .row_i, .row_o, .live_i(live), .parents_i(parents),
        .words_i(sorted_words), .node_llrs_o(node_llrs)
    );
  end else begin : g_levels
    ppp_level_tree #(
        .M(M), .SEGMENTS(SEGMENTS), .L(L), .P(P), .NODE(NODE), .WORD(WORD), .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(LLR_BITS),
        .SYMMETRIC(SYMMETRIC), .LIST_HANDOFF(LIST_HANDOFF), .ONE_SEGMENT(FAMILY_POLAR | FAMILY_PDCCH), .RATE_MATCHING(RATE_MATCHING),
        .REGISTERED_READS(REGISTERED_READS)
    ) u_tree (
        .clk_i, .step_i, .ahead_i, .code_i, .mask_i, .write_i, .row_i, .row_o, .live_i(live), .parents_i(parents),
        .words_i(sorted_words), .node_llrs_o(node_llrs)
    );
  end

  ppp_node_unit #(
      .L(L), .NODE(NODE), .WORD(WORD), .LANES(LANES), .LLR_BITS(LLR_BITS), .SIGN_MAGNITUDE(SIGN_MAGNITUDE),
      .MAGNITUDE_BITS(MAGNITUDE_BITS), .WEAKEST_PER_CYCLE(WEAKEST_PER_CYCLE), .FAMILY_UCI(FAMILY_UCI)
  ) u_node_unit (
      .clk_i, .step_i, .llrs_i(node_llrs), .parents_i(parents), .against_i(against), .parities_i(parities), .dues_o(dues),
      .fork_penalties_o(fork_penalties), .sorted_words_o(sorted_words), .words_o(words)
  );

  ppp_list #(
      .L(L), .WORD(WORD), .METRIC_BITS(METRIC_BITS), .PENALTY_BITS(PENALTY_BITS), .LIST_HANDOFF(LIST_HANDOFF),
      .TIE_ORDER(TIE_ORDER), .NORMALISE(NORMALISE), .MARGIN(MARGIN)
  ) u_list (
      .clk_i, .step_i, .start_i(ahead_i.after_load), .dues_i(dues), .fork_penalties_i(fork_penalties), .passes_i(passes), .parity_lanes_i(parity_lanes),
      .live_o(live), .parents_o(sorted_parents), .against_o(against), .winner_passes_o, .winner_metric_o
  );

  if (FAMILY_UCI != 0) begin : g_parity
    ppp_parity_checks #(.L(L), .WORD(WORD)) u_parity_checks (
        .clk_i, .step_i, .parents_i(sorted_parents), .bits_i(bits), .parents_o(parents), .values_o(parities)
    );
  end else begin : g_no_parity
    assign {parents, parities} = {sorted_parents, L'(0)};
  end

  ppp_retire #(.SEGMENTS(SEGMENTS), .L(L), .PAYLOAD_BITS(PATH_BITS), .DCI_END(DCI_BITS), .WORD(WORD), .FAMILY_UCI(FAMILY_UCI)) u_retire (
      .clk_i, .step_i, .code_i, .segments_i, .parents_i(parents), .origins_o(origins), .words_i(words), .bits_o(bits),
      .payload_lanes_o(payload_lanes), .parity_lanes_o(parity_lanes), .stored_bits_o(stored_bits), .stored_lanes_o(stored_lanes),
      .offset_o(offset)
  );

  ppp_path_memory #(.L(L), .PATH_BITS(PATH_BITS), .DCI_END(DCI_BITS), .WORD(WORD), .REGISTERED_READS(REGISTERED_READS)) u_path_memory (
      .clk_i, .step_i, .dci_i(code_i.dci), .origins_i(origins), .lanes_i(stored_lanes), .offset_i(offset), .bits_i(stored_bits),
      .unload_i, .word_o(stored_word), .message_o(message)
  );

  ppp_checks #(
      .SEGMENTS(SEGMENTS), .L(L), .WORD(WORD), .CRC_BITS(CRC_BITS), .FIRST_CRC_BITS(FIRST_CRC_BITS), .FAMILY_POLAR(FAMILY_POLAR),
      .FAMILY_PDCCH(FAMILY_PDCCH), .FAMILY_PBCH(FAMILY_PBCH), .SHARED(SHARED)
  ) u_checks (
      .clk_i, .step_i, .code_i, .segments_i, .start_i(ahead_i.after_load), .live_i(live), .parents_i(parents), .origins_i(origins), .bits_i(bits),
      .payload_lanes_i(payload_lanes), .parity_lanes_i(parity_lanes), .passes_o(passes), .none_agree_o, .unload_i,
      .word_i(stored_word), .message_i(message), .payload_o
  );
endmodule
