// A two-stage CRC-aided list decoder for PPP codes. The ports and packets are described in docs/interface.md.
module ppp_decoder #(
    // The largest code that can be loaded.
    parameter int N = 1024,
    parameter int PAYLOAD_BITS = 160,
    parameter int CRC_BITS = 16,
    // Paths, and PEs a path (1 to N/4); both powers of two.
    parameter int L = 8,
    parameter int P = 64,
    parameter int CHANNEL_BITS = 6,
    parameter int GUARD_BITS = 0,
    parameter int LLR_BITS = 8,
    parameter int METRIC_BITS = 10,
    parameter int ROUNDING = 0,      // 0 ties to even, 1 ties away from zero, 2 truncate
    parameter int SYMMETRIC = 1,     // 0: saturation keeps the most negative word
    parameter int LIST_HANDOFF = 0,  // 1: every path that passes the first CRC goes on
    parameter int TIE_ORDER = 0,     // 0 by path, 1 by decision, 2 reversed
    parameter int NORMALISE = 1,
    // The largest node of each kind (powers of two up to N/4), and the most sorts in one. All 1: the plain schedule.
    parameter int MAX_RATE0 = 1,
    parameter int MAX_REPETITION = 1,
    parameter int MAX_RATE1 = 1,
    parameter int MAX_SINGLE_PARITY = 1,
    parameter int FORKS = 1
) (
    input  logic                                   clk_i,
    input  logic                                   rst_ni,
    input  logic                                   code_tvalid_i,
    output logic                                   code_tready_o,
    input  logic [31:0]                            code_tdata_i,
    input  logic                                   code_tlast_i,
    input  logic                                   llr_tvalid_i,
    output logic                                   llr_tready_o,
    input  logic [P*(CHANNEL_BITS+GUARD_BITS)-1:0] llr_tdata_i,
    input  logic                                   llr_tlast_i,
    output logic                                   result_tvalid_o,
    input  logic                                   result_tready_i,
    output logic [31:0]                            result_tdata_o,
    output logic                                   result_tlast_o
);
  localparam int M = N / 2;
  localparam int ROOTS = LIST_HANDOFF != 0 ? L : 1;
  localparam int CHUNK_BITS = $clog2(M / P);
  localparam int COUNT_BITS = $clog2(PAYLOAD_BITS + 1);
  // WORD is the widest node with several unfrozen bits, and NODE the widest of all.
  localparam int WORD = MAX_RATE1 > MAX_SINGLE_PARITY ? MAX_RATE1 : MAX_SINGLE_PARITY;
  localparam int SUMMED = MAX_RATE0 > MAX_REPETITION ? MAX_RATE0 : MAX_REPETITION;
  localparam int NODE = WORD > SUMMED ? WORD : SUMMED;

  logic code_loaded, early_stop, covers_payload;
  logic [3:0] root_level, level, word_level;
  logic [COUNT_BITS-1:0] first_share, payload_bits;
  logic [2*CRC_BITS-1:0] polys, inits, rntis;
  logic [M-1:0] first_info, second_info, mask;

  logic load, tau, pass, weigh, anchor, sort, check, pay_frozen, retire, to_node, last_chunk, last_sort, stop, stage;
  logic is_rate0, is_bit, is_repetition, is_rate1, is_single_parity;
  logic node_is_bit, node_is_repetition, node_is_single_parity;
  logic [$clog2(M)-1:0] position;
  logic [CHUNK_BITS-1:0] chunk;

  logic [P*CHANNEL_BITS-1:0] quantised, upper, lower;
  logic [ROOTS*P-1:0] first_codewords;
  logic [ROOTS*P*LLR_BITS-1:0] root_llrs;
  logic winner_passes, llr_beat, result_beat;
  logic [METRIC_BITS-1:0] winner_metric;
  logic [PAYLOAD_BITS-1:0] payload;

  // A code is taken between frames, and goes before a frame that is offered with it.
  assign code_tready_o = load && !stage && chunk == '0;
  assign llr_tready_o = load && code_loaded && !(code_tready_o && code_tvalid_i);
  assign llr_beat = llr_tvalid_i && llr_tready_o;
  assign result_beat = result_tvalid_o && result_tready_i;

  ppp_code_registers #(.M(M), .PAYLOAD_BITS(PAYLOAD_BITS), .CRC_BITS(CRC_BITS)) u_code_registers (
      .clk_i, .rst_ni, .write_i(code_tvalid_i && code_tready_o), .word_i(code_tdata_i), .last_i(code_tlast_i),
      .loaded_o(code_loaded), .root_level_o(root_level), .early_stop_o(early_stop), .covers_payload_o(covers_payload),
      .first_share_o(first_share), .payload_bits_o(payload_bits), .polys_o(polys), .inits_o(inits), .rntis_o(rntis),
      .first_info_o(first_info), .second_info_o(second_info), .mask_o(mask)
  );

  ppp_node_classifier #(
      .M(M), .NODE(NODE), .MAX_RATE0(MAX_RATE0), .MAX_REPETITION(MAX_REPETITION), .MAX_RATE1(MAX_RATE1),
      .MAX_SINGLE_PARITY(MAX_SINGLE_PARITY)
  ) u_node_classifier (
      .info_i(stage ? second_info : first_info), .position_i(position), .level_i(level), .is_rate0_o(is_rate0),
      .is_bit_o(is_bit), .is_repetition_o(is_repetition), .is_rate1_o(is_rate1), .is_single_parity_o(is_single_parity)
  );

  ppp_controller #(.M(M), .P(P), .FORKS(FORKS)) u_controller (
      .clk_i, .rst_ni, .root_level_i(root_level), .early_stop_i(early_stop), .llr_beat_i(llr_beat),
      .llr_last_i(llr_tlast_i), .winner_passes_i(winner_passes), .unloaded_i(result_beat && result_tlast_o),
      .is_rate0_i(is_rate0), .is_bit_i(is_bit), .is_repetition_i(is_repetition), .is_rate1_i(is_rate1),
      .is_single_parity_i(is_single_parity), .load_o(load), .tau_o(tau), .pass_o(pass), .weigh_o(weigh),
      .anchor_o(anchor), .sort_o(sort), .check_o(check), .unload_o(result_tvalid_o), .pay_frozen_o(pay_frozen),
      .retire_o(retire), .to_node_o(to_node), .last_chunk_o(last_chunk), .last_sort_o(last_sort), .stop_o(stop),
      .stage_o(stage), .position_o(position), .level_o(level), .chunk_o(chunk), .node_is_bit_o(node_is_bit),
      .node_is_repetition_o(node_is_repetition), .node_is_single_parity_o(node_is_single_parity),
      .word_level_o(word_level)
  );

  ppp_quantiser #(
      .P(P), .CHANNEL_BITS(CHANNEL_BITS), .GUARD_BITS(GUARD_BITS), .ROUNDING(ROUNDING), .SYMMETRIC(SYMMETRIC)
  ) u_quantiser (.words_i(llr_tdata_i), .llrs_o(quantised));

  ppp_channel_memory #(.M(M), .P(P), .CHANNEL_BITS(CHANNEL_BITS)) u_channel_memory (
      .clk_i, .write_i(llr_beat), .lower_half_i(stage), .chunk_i(chunk), .llrs_i(quantised), .upper_o(upper), .lower_o(lower)
  );

  for (genvar slot = 0; slot < ROOTS; slot++) begin : g_root
    ppp_tau_stage #(.P(P), .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_tau_stage (
        .post_i(stage), .mask_i(mask[P*chunk+:P]), .upper_i(upper), .lower_i(lower),
        .first_codeword_i(first_codewords[slot*P+:P]), .llrs_o(root_llrs[slot*P*LLR_BITS+:P*LLR_BITS])
    );
  end

  ppp_core #(
      .M(M), .L(L), .P(P), .PAYLOAD_BITS(PAYLOAD_BITS), .CRC_BITS(CRC_BITS), .LLR_BITS(LLR_BITS),
      .METRIC_BITS(METRIC_BITS), .SYMMETRIC(SYMMETRIC), .LIST_HANDOFF(LIST_HANDOFF), .TIE_ORDER(TIE_ORDER),
      .NORMALISE(NORMALISE), .NODE(NODE), .WORD(WORD)
  ) u_core (
      .clk_i, .clear_i(load), .tau_i(tau), .pass_i(pass), .weigh_i(weigh), .anchor_i(anchor), .sort_i(sort),
      .check_i(check), .pay_frozen_i(pay_frozen), .retire_i(retire), .to_node_i(to_node), .last_chunk_i(last_chunk),
      .last_sort_i(last_sort), .stage_i(stage), .position_i(position), .level_i(level), .chunk_i(chunk),
      .node_is_bit_i(node_is_bit), .node_is_repetition_i(node_is_repetition),
      .node_is_single_parity_i(node_is_single_parity), .word_level_i(word_level), .covers_payload_i(covers_payload),
      .payload_end_i(stage ? payload_bits : first_share), .polys_i(polys), .inits_i(inits), .rntis_i(rntis),
      .first_codewords_o(first_codewords), .root_llrs_i(root_llrs), .winner_passes_o(winner_passes),
      .winner_metric_o(winner_metric), .payload_o(payload)
  );

  ppp_result #(.PAYLOAD_BITS(PAYLOAD_BITS), .METRIC_BITS(METRIC_BITS)) u_result (
      .clk_i, .clear_i(load), .check_i(check), .stage_i(stage), .stop_i(stop), .winner_passes_i(winner_passes),
      .winner_metric_i(winner_metric), .payload_i(payload), .payload_bits_i(payload_bits), .beat_i(result_beat),
      .word_o(result_tdata_o), .last_o(result_tlast_o)
  );
endmodule
