`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// A CRC-aided list decoder for PPP codes, plain polar codes and 5G's. docs/reference/interface.md has its packets.
//
// Three habits of these files come from the tools and flows that they must suit:
// - Icarus 11 aborts on structs from a package, so ours stand at file scope. A port with a value for each slot is one
//   vector, slot 0 lowest.
// - Icarus 11 has no $error at elaboration. An illegal parameter instantiates a module that does not exist, and whose
//   name is the message: ppp_error_<the rule>.
// - Icarus 11 and Yosys 0.23 have no concurrent or labelled assertions, so ours are immediate. Define SYNTHESIS to drop them.
module ppp_decoder #(
    // The largest code that can be loaded.
    parameter int N = 1024,
    parameter int PAYLOAD_BITS = 160,
    parameter int CRC_BITS = 16,
    // Paths, and PEs a path (1 to N/4, and half a segment); both powers of two.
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
    // The largest node of each kind (powers of two up to half a segment), and the most sorts in one.
    // All 1: the plain schedule.
    parameter int MAX_RATE0 = 1,
    parameter int MAX_REPETITION = 1,
    parameter int MAX_RATE1 = 1,
    parameter int MAX_SINGLE_PARITY = 1,
    parameter int FORKS = 1,
    // Each 0 or 1: the families that can be loaded, and whether a code can be rate-matched. DCIs always are.
    parameter int FAMILY_PPP = 1,
    parameter int FAMILY_POLAR = 0,
    parameter int FAMILY_PDCCH = 0,
    parameter int RATE_MATCHING = 0,
    parameter int RATE1_FORKS = FORKS,  // the most sorts in a rate-1 node, if that is another number
    parameter int SKIP_FROZEN = 0,      // 1: a lone path goes straight to the first unfrozen position
    parameter int LEVELS_PER_PASS = 1,  // or 2, with P + P/2 PEs a path and only every second level stored
    parameter int WEAKEST_PER_CYCLE = 1,  // or 2, which saves a cycle in each single-parity node
    parameter int PAD_LLRS = 0,         // 1: llr_tdata_i is whole bytes, as AXI4-Stream wants; the added bits are ignored
    parameter int MARGIN = 0,           // a path that ends a stage so far behind the best fails its CRC; 0 is no margin
    parameter int SCRAMBLING = 0,       // 1: a code can be scrambled
    parameter int FAMILY_PBCH = 0,      // two more families, which are always rate-matched
    parameter int FAMILY_UCI = 0,
    parameter int MAX_SEGMENTS = 2,     // or 4 or 8: the most that a PPP code can have, each of up to N / MAX_SEGMENTS
    parameter int REGISTERED_READS = 0,  // 1: the large memories are instances of ppp_sram
    parameter int FIRST_CRC_BITS = CRC_BITS,  // the widest CRC of any segment but a PPP code's last
    localparam int WORDS_BITS = P * (CHANNEL_BITS + GUARD_BITS),
    localparam int BEAT_BITS = PAD_LLRS != 0 ? (WORDS_BITS + 7) / 8 * 8 : WORDS_BITS
) (
    input  logic                 clk_i,
    input  logic                 rst_ni,           // asynchronous, active low
    input  logic                 code_tvalid_i,    // AXI4-Stream: the code, which holds until the next
    output logic                 code_tready_o,    // high between frames
    input  logic [31:0]          code_tdata_i,     // a word of the code packet
    input  logic                 code_tlast_i,     // its last word
    input  logic                 llr_tvalid_i,     // AXI4-Stream: a frame
    output logic                 llr_tready_o,     // low until a code is loaded
    input  logic [BEAT_BITS-1:0] llr_tdata_i,      // P input words, the first lowest
    input  logic                 llr_tlast_i,      // the frame's last beat
    output logic                 result_tvalid_o,  // AXI4-Stream: a result for each frame
    input  logic                 result_tready_i,  // may wait for result_tvalid_o
    output logic [31:0]          result_tdata_o,   // flags, two metrics, then the payload
    output logic                 result_tlast_o    // the result's last word
);
  // The core's length. With FAMILY_PPP, a code of one segment is no longer than that.
  localparam int SEGMENTS = FAMILY_PPP != 0 ? MAX_SEGMENTS : 1, M = N / SEGMENTS;
  localparam int MASKS = SEGMENTS > 1 ? SEGMENTS / 2 * $clog2(SEGMENTS) : 1;
  // WORD is the widest node with several unfrozen bits, and NODE the widest of all.
  localparam int WORD = MAX_RATE1 > MAX_SINGLE_PARITY ? MAX_RATE1 : MAX_SINGLE_PARITY;
  localparam int SUMMED = MAX_RATE0 > MAX_REPETITION ? MAX_RATE0 : MAX_REPETITION;
  localparam int NODE = WORD > SUMMED ? WORD : SUMMED;
  localparam int INFO_BITS = NODE > 32 ? NODE : M < 32 ? M : 32;
  // The broadcast channel is decoded as a DCI is, and an uplink block as a plain polar code.
  localparam int DISTRIBUTED = FAMILY_PDCCH | FAMILY_PBCH, APPENDED = FAMILY_POLAR | FAMILY_UCI;

  // The blocks check the parameters that are theirs alone.
  if (N < 16 || N > 32768 || (N & (N - 1)) != 0) begin : g_bad_n
    ppp_error_N_must_be_a_power_of_two_from_16_to_32768 u_error ();
  end
  if (P < 1 || P > N / 4 || (P & (P - 1)) != 0) begin : g_bad_p
    ppp_error_P_must_be_a_power_of_two_up_to_a_quarter_of_N u_error ();
  end
  if ((MAX_SEGMENTS != 2 && MAX_SEGMENTS != 4 && MAX_SEGMENTS != 8) || (SEGMENTS > 2 && (M < 8 || P > M / 2))) begin : g_bad_segments
    ppp_error_MAX_SEGMENTS_must_be_2_4_or_8_and_a_segment_at_least_8_and_twice_P u_error ();
  end
  if (SEGMENTS > 2 && LIST_HANDOFF != 0) begin : g_bad_handoff
    ppp_error_LIST_HANDOFF_takes_at_most_2_segments u_error ();
  end
  if (PAYLOAD_BITS < 1 || PAYLOAD_BITS > N << FAMILY_UCI) begin : g_bad_payload
    ppp_error_PAYLOAD_BITS_must_be_1_to_N_or_with_FAMILY_UCI_twice_that u_error ();
  end
  if (LLR_BITS < CHANNEL_BITS) begin : g_bad_llr
    ppp_error_LLR_BITS_must_be_at_least_CHANNEL_BITS u_error ();
  end
  if ((LIST_HANDOFF | NORMALISE | RATE_MATCHING | SKIP_FROZEN) >> 1 != 0) begin : g_bad_switch
    ppp_error_LIST_HANDOFF_NORMALISE_RATE_MATCHING_and_SKIP_FROZEN_must_be_0_or_1 u_error ();
  end
  if (SCRAMBLING >> 1 != 0) begin : g_bad_scrambling
    ppp_error_SCRAMBLING_must_be_0_or_1 u_error ();
  end
  if (REGISTERED_READS >> 1 != 0) begin : g_bad_reads
    ppp_error_REGISTERED_READS_must_be_0_or_1 u_error ();
  end
  if ((LEVELS_PER_PASS != 1 && LEVELS_PER_PASS != 2) || (WEAKEST_PER_CYCLE != 1 && WEAKEST_PER_CYCLE != 2)) begin : g_bad_levels
    ppp_error_LEVELS_PER_PASS_and_WEAKEST_PER_CYCLE_must_be_1_or_2 u_error ();
  end
  if ((FAMILY_PPP | APPENDED | DISTRIBUTED) != 1) begin : g_bad_families
    ppp_error_each_FAMILY_must_be_0_or_1_and_one_of_them_1 u_error ();
  end
  if (FAMILY_PDCCH != 0 && (RATE_MATCHING == 0 || CRC_BITS < 16)) begin : g_bad_pdcch
    ppp_error_FAMILY_PDCCH_needs_RATE_MATCHING_and_16_CRC_BITS_for_the_RNTI u_error ();
  end
  if (FAMILY_PBCH != 0 && (RATE_MATCHING == 0 || CRC_BITS < 16)) begin : g_bad_pbch
    ppp_error_FAMILY_PBCH_needs_RATE_MATCHING_and_16_CRC_BITS u_error ();
  end
  if (FAMILY_UCI != 0 && (RATE_MATCHING == 0 || M < 32)) begin : g_bad_uci
    ppp_error_FAMILY_UCI_needs_RATE_MATCHING_and_segments_of_32_or_more u_error ();
  end

  ppp_code_t code;
  ppp_step_t step;
  ppp_ahead_t ahead;
  ppp_write_t write;
  ppp_unload_t unload;
  logic [SEGMENTS*PPP_SEGMENT_BITS-1:0] segments;
  logic [INFO_BITS-1:0] info;
  logic [MASKS*M-1:0] mask;
  logic [P*CHANNEL_BITS-1:0] old_row, new_row;
  logic [METRIC_BITS-1:0] winner_metric;
  logic [31:0] payload;
  logic code_beat, llr_beat, block_ends, winner_passes, none_agree, stop, unloaded;

  ppp_code #(
      .M(M), .SEGMENTS(SEGMENTS), .PAYLOAD_BITS(PAYLOAD_BITS), .CRC_BITS(CRC_BITS), .FAMILY_POLAR(FAMILY_POLAR),
      .FAMILY_PDCCH(FAMILY_PDCCH), .FAMILY_PBCH(FAMILY_PBCH), .FAMILY_UCI(FAMILY_UCI), .RATE_MATCHING(RATE_MATCHING),
      .SCRAMBLING(SCRAMBLING), .SKIP_FROZEN(SKIP_FROZEN), .LIST_HANDOFF(LIST_HANDOFF), .REGISTERED_READS(REGISTERED_READS),
      .INFO_BITS(INFO_BITS)
  ) u_code (
      .clk_i, .rst_ni, .step_i(step), .ahead_i(ahead), .code_tvalid_i, .code_tready_o, .code_tdata_i, .code_tlast_i,
      .beat_o(code_beat), .code_o(code), .segments_o(segments), .info_o(info), .mask_o(mask)
  );

  ppp_controller #(
      .M(M), .SEGMENTS(SEGMENTS), .P(P), .NODE(NODE), .INFO_BITS(INFO_BITS), .MAX_RATE0(MAX_RATE0), .MAX_REPETITION(MAX_REPETITION),
      .MAX_RATE1(MAX_RATE1), .MAX_SINGLE_PARITY(MAX_SINGLE_PARITY), .FORKS(FORKS), .RATE1_FORKS(RATE1_FORKS),
      .SKIP_FROZEN(SKIP_FROZEN), .LEVELS_PER_PASS(LEVELS_PER_PASS), .WEAKEST_PER_CYCLE(WEAKEST_PER_CYCLE), .FAMILY_UCI(FAMILY_UCI)
  ) u_controller (
      .clk_i, .rst_ni, .code_i(code), .segments_i(segments), .info_i(info), .llr_beat_i(llr_beat),
      .llr_last_i(llr_tlast_i), .block_ends_i(block_ends), .winner_passes_i(winner_passes), .none_agree_i(none_agree),
      .unloaded_i(unloaded), .step_o(step), .ahead_o(ahead), .stop_o(stop)
  );

  ppp_input #(
      .M(M), .SEGMENTS(SEGMENTS), .P(P), .CHANNEL_BITS(CHANNEL_BITS), .GUARD_BITS(GUARD_BITS), .ROUNDING(ROUNDING), .SYMMETRIC(SYMMETRIC),
      .RATE_MATCHING(RATE_MATCHING & (FAMILY_PPP | FAMILY_POLAR | DISTRIBUTED)), .FAMILY_UCI(FAMILY_UCI), .SCRAMBLING(SCRAMBLING),
      .LEVELS_PER_PASS(LEVELS_PER_PASS), .REGISTERED_READS(REGISTERED_READS)
  ) u_input (
      .clk_i, .rst_ni, .step_i(step), .code_i(code), .code_beat_i(code_beat), .llr_tvalid_i, .llr_tready_o,
      .llr_tdata_i(llr_tdata_i[WORDS_BITS-1:0]), .llr_tlast_i, .beat_o(llr_beat), .block_ends_o(block_ends), .write_o(write),
      .row_i(old_row), .row_o(new_row)
  );

  ppp_core #(
      .M(M), .SEGMENTS(SEGMENTS), .L(L), .P(P), .NODE(NODE), .WORD(WORD), .PAYLOAD_BITS(PAYLOAD_BITS), .CRC_BITS(CRC_BITS),
      .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(LLR_BITS), .METRIC_BITS(METRIC_BITS), .SYMMETRIC(SYMMETRIC),
      .LIST_HANDOFF(LIST_HANDOFF), .TIE_ORDER(TIE_ORDER), .NORMALISE(NORMALISE), .MARGIN(MARGIN), .FAMILY_POLAR(APPENDED),
      .FAMILY_PDCCH(DISTRIBUTED), .FAMILY_PBCH(FAMILY_PBCH), .FAMILY_UCI(FAMILY_UCI), .RATE_MATCHING(RATE_MATCHING),
      .LEVELS_PER_PASS(LEVELS_PER_PASS), .WEAKEST_PER_CYCLE(WEAKEST_PER_CYCLE), .REGISTERED_READS(REGISTERED_READS),
      .FIRST_CRC_BITS(FIRST_CRC_BITS), .NODE_CYCLES(2 + (FORKS < RATE1_FORKS ? FORKS : RATE1_FORKS))
  ) u_core (
      .clk_i, .step_i(step), .ahead_i(ahead), .code_i(code), .segments_i(segments), .mask_i(mask), .write_i(write), .row_i(new_row),
      .row_o(old_row), .winner_passes_o(winner_passes), .winner_metric_o(winner_metric), .none_agree_o(none_agree),
      .unload_i(unload), .payload_o(payload)
  );

  ppp_result #(
      .SEGMENTS(SEGMENTS), .PAYLOAD_BITS(PAYLOAD_BITS), .METRIC_BITS(METRIC_BITS), .FAMILY_PDCCH(DISTRIBUTED), .FAMILY_UCI(FAMILY_UCI)
  ) u_result (
      .clk_i, .step_i(step), .code_i(code), .stop_i(stop), .winner_passes_i(winner_passes), .winner_metric_i(winner_metric),
      .unload_o(unload), .payload_i(payload), .result_tvalid_o, .result_tready_i, .result_tdata_o, .result_tlast_o, .unloaded_o(unloaded)
  );
endmodule
