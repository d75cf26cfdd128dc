// A CRC-aided list decoder for PPP codes, plain polar codes and 5G DCIs. docs/reference/interface.md has its packets.
//
// Three habits of these files come from the tools and flows that they must suit:
// - There is no package and no include file, so the files compile in any order and any one can be replaced alone.
//   Types are therefore local to a module, and a port with a value for each slot is one vector, slot 0 lowest.
// - Icarus 11 has no $error at elaboration. An illegal parameter instantiates a module that does not exist, and whose
//   name is the message: ppp_error_<the rule>.
// - Icarus 11 and Yosys 0.23 have no concurrent or labelled assertions, so ours are immediate. Define SYNTHESIS to drop them.
//
// Some modules have more parameters or ports than in version 1. Define PPP_VERSION_1_PORTS to leave those unconnected, so
// that a version 1 replacement fits. The parameters from FAMILY_PPP to WEAKEST_PER_CYCLE must then keep their defaults.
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
  // The core's length. With FAMILY_PPP, a code of one segment can be only half as long as N.
  localparam int M = FAMILY_PPP != 0 ? N / 2 : N;
  localparam logic PAIRS = LEVELS_PER_PASS == 2;
  localparam int ONE_SEGMENT = FAMILY_POLAR | FAMILY_PDCCH;
  localparam int LEVELS = $clog2(M);
  localparam int ROOTS = LIST_HANDOFF != 0 ? L : 1;
  localparam int CHUNK_BITS = $clog2(M / P);
  localparam int COUNT_BITS = $clog2(PAYLOAD_BITS + 1);
  // A path stores a DCI's payload, of up to 140 bits, with 7 CRC bits among it.
  localparam int DCI_BITS = FAMILY_PDCCH * ((PAYLOAD_BITS < 140 ? PAYLOAD_BITS : 140) + 7);
  localparam int PATH_BITS = DCI_BITS > PAYLOAD_BITS ? DCI_BITS : PAYLOAD_BITS;
  localparam int PATH_COUNT_BITS = $clog2(PATH_BITS + 1);
  // WORD is the widest node with several unfrozen bits, and NODE the widest of all.
  localparam int WORD = MAX_RATE1 > MAX_SINGLE_PARITY ? MAX_RATE1 : MAX_SINGLE_PARITY;
  localparam int SUMMED = MAX_RATE0 > MAX_REPETITION ? MAX_RATE0 : MAX_REPETITION;
  localparam int NODE = WORD > SUMMED ? WORD : SUMMED;

  // The blocks check the parameters that are theirs alone.
  if (N < 16 || N > 32768 || (N & (N - 1)) != 0) begin : g_bad_n
    ppp_error_N_must_be_a_power_of_two_from_16_to_32768 u_error ();
  end
  if (P < 1 || P > N / 4 || (P & (P - 1)) != 0) begin : g_bad_p
    ppp_error_P_must_be_a_power_of_two_up_to_a_quarter_of_N u_error ();
  end
  if (PAYLOAD_BITS < 1 || PAYLOAD_BITS > N) begin : g_bad_payload
    ppp_error_PAYLOAD_BITS_must_be_1_to_N u_error ();
  end
  if (LLR_BITS < CHANNEL_BITS) begin : g_bad_llr
    ppp_error_LLR_BITS_must_be_at_least_CHANNEL_BITS u_error ();
  end
  if ((LIST_HANDOFF | NORMALISE | RATE_MATCHING | SKIP_FROZEN) >> 1 != 0) begin : g_bad_switch
    ppp_error_LIST_HANDOFF_NORMALISE_RATE_MATCHING_and_SKIP_FROZEN_must_be_0_or_1 u_error ();
  end
  if ((LEVELS_PER_PASS != 1 && !PAIRS) || (WEAKEST_PER_CYCLE != 1 && WEAKEST_PER_CYCLE != 2)) begin : g_bad_levels
    ppp_error_LEVELS_PER_PASS_and_WEAKEST_PER_CYCLE_must_be_1_or_2 u_error ();
  end
  if ((FAMILY_PPP | ONE_SEGMENT) != 1) begin : g_bad_families
    ppp_error_each_FAMILY_must_be_0_or_1_and_one_of_them_1 u_error ();
  end
  if (FAMILY_PDCCH != 0 && (RATE_MATCHING == 0 || CRC_BITS < 16)) begin : g_bad_pdcch
    ppp_error_FAMILY_PDCCH_needs_RATE_MATCHING_and_16_CRC_BITS_for_the_RNTI u_error ();
  end
`ifdef PPP_VERSION_1_PORTS
  if (ONE_SEGMENT != 0 || RATE1_FORKS != FORKS || SKIP_FROZEN != 0 || PAIRS || WEAKEST_PER_CYCLE != 1) begin : g_bad_ports
    ppp_error_this_design_needs_the_ports_that_PPP_VERSION_1_PORTS_leaves_out u_error ();
  end
`endif

  // What the controller does in this cycle; ppp_controller's ports say what each means.
  typedef struct packed {
    logic load, tau, pass, weigh, anchor, sort, check;
    logic pay_frozen, retire, to_node, last_chunk, last_sort;
  } step_t;

  // The kind of the subtree that this cycle's pass computes.
  typedef struct packed {logic rate0, single_bit, repetition, rate1, single_parity;} kind_t;

  // The node that is being decided.
  typedef struct packed {
    logic       is_bit, is_repetition, is_single_parity;
    logic [3:0] word_level;
  } node_t;

  // The code's family and its rate matching.
  typedef struct packed {
    logic        one_segment, dci, matched, punctured, shortened;
    logic [17:0] sent_bits;
  } format_t;

  // A row of the channel memory, and what happens to it.
  typedef struct packed {
    logic                  write, lower_half;
    logic [CHUNK_BITS-1:0] chunk;
  } access_t;

  format_t format;
  access_t access, run;  // run is for g_recovery, but Yosys 0.23 has no structs in a generate block
  step_t step;
  kind_t kind;
  node_t node;
  logic stage, second_stage, one_segment, dci, none_agree, give_up;
  logic inner, stop;  // stop follows from a check's verdict, so in step_t it would make a loop for Verilator
  logic [LEVELS-1:0] start, target, position;
  logic [3:0] outer_level, level;
  logic [CHUNK_BITS-1:0] chunk, fetch_chunk;

  logic code_loaded, early_stop, covers_payload;
  logic [31:0] code_word;
  logic [3:0] root_level;
  logic [COUNT_BITS-1:0] first_share, payload_bits;
  logic [2*CRC_BITS-1:0] polys, inits, rntis;
  logic [M-1:0] first_info, second_info, info, mask;

  logic [P*CHANNEL_BITS-1:0] quantised, written, replaced;
  logic [(PAIRS ? 4 * P : P)*CHANNEL_BITS-1:0] upper, lower;
  logic [4*P-1:0] fetched_mask;
  logic [ROOTS*P-1:0] first_codewords;
  logic [ROOTS*P*LLR_BITS-1:0] root_llrs;
  logic winner_passes, code_beat, takes_llrs, beat_ends, frame_ends, llr_beat, result_beat;
  logic [METRIC_BITS-1:0] winner_metric;
  logic [PATH_COUNT_BITS-1:0] payload_end;
  logic [PATH_BITS-1:0] payload;
  logic [31:0] result_word;
  logic blank_payload;

  // A code is taken between frames, and goes before a frame that is offered with it.
  assign code_tready_o = step.load && !stage && chunk == '0;
  assign takes_llrs = step.load && code_loaded && !code_beat;
  assign llr_tready_o = takes_llrs && beat_ends;
  assign code_beat = code_tvalid_i && code_tready_o;
  assign llr_beat = llr_tvalid_i && llr_tready_o;
  assign result_beat = result_tvalid_o && result_tready_i;

  // The families that are not built are ruled out here, so that synthesis drops what only they use.
  assign second_stage = FAMILY_PPP != 0 && stage;
  assign one_segment = ONE_SEGMENT != 0 && (FAMILY_PPP == 0 || format.one_segment);
  assign dci = FAMILY_PDCCH != 0 && format.dci;
  assign give_up = dci && early_stop && none_agree;
  assign payload_end = PATH_COUNT_BITS'({second_stage ? payload_bits : first_share}) + PATH_COUNT_BITS'({3{dci}});

  if (ONE_SEGMENT != 0 || RATE_MATCHING != 0) begin : g_format
    ppp_code_format #(
        .FAMILY_PPP(FAMILY_PPP), .FAMILY_POLAR(FAMILY_POLAR), .FAMILY_PDCCH(FAMILY_PDCCH), .RATE_MATCHING(RATE_MATCHING)
    ) u_code_format (
        .clk_i, .rst_ni, .write_i(code_beat), .word_i(code_tdata_i), .last_i(code_tlast_i), .word_o(code_word),
        .one_segment_o(format.one_segment), .dci_o(format.dci), .matched_o(format.matched),
        .punctured_o(format.punctured), .shortened_o(format.shortened), .sent_bits_o(format.sent_bits)
    );
  end else begin : g_no_format
    assign code_word = code_tdata_i;
    assign format = '0;
  end

  ppp_code_registers #(.M(M), .PAYLOAD_BITS(PAYLOAD_BITS), .CRC_BITS(CRC_BITS)) u_code_registers (
      .clk_i, .rst_ni, .write_i(code_beat), .word_i(code_word), .last_i(code_tlast_i),
      .loaded_o(code_loaded), .root_level_o(root_level), .early_stop_o(early_stop), .covers_payload_o(covers_payload),
      .first_share_o(first_share), .payload_bits_o(payload_bits), .polys_o(polys), .inits_o(inits), .rntis_o(rntis),
      .first_info_o(first_info), .second_info_o(second_info), .mask_o(mask)
  );

  assign info = second_stage ? second_info : first_info;

  if (PAIRS) begin : g_two_subtrees
    ppp_pair_classifier #(
        .M(M), .NODE(NODE), .MAX_RATE0(MAX_RATE0), .MAX_REPETITION(MAX_REPETITION), .MAX_RATE1(MAX_RATE1),
        .MAX_SINGLE_PARITY(MAX_SINGLE_PARITY)
    ) u_pair_classifier (
        .info_i(info), .root_level_i(root_level), .target_i(target), .outer_level_i(outer_level), .inner_o(inner),
        .is_rate0_o(kind.rate0), .is_bit_o(kind.single_bit), .is_repetition_o(kind.repetition), .is_rate1_o(kind.rate1),
        .is_single_parity_o(kind.single_parity)
    );
  end else begin : g_one_subtree
    ppp_node_classifier #(
        .M(M), .NODE(NODE), .MAX_RATE0(MAX_RATE0), .MAX_REPETITION(MAX_REPETITION), .MAX_RATE1(MAX_RATE1),
        .MAX_SINGLE_PARITY(MAX_SINGLE_PARITY)
    ) u_node_classifier (
        .info_i(info), .position_i(position), .level_i(level), .is_rate0_o(kind.rate0), .is_bit_o(kind.single_bit),
        .is_repetition_o(kind.repetition), .is_rate1_o(kind.rate1), .is_single_parity_o(kind.single_parity)
    );

    assign inner = 1'b0;
  end

  if (SKIP_FROZEN != 0) begin : g_skip
    logic [LEVELS-1:0] first_start, second_start;

    ppp_first_unfrozen #(.M(M)) u_first (.clk_i, .root_level_i(root_level), .info_i(first_info), .position_o(first_start));
    ppp_first_unfrozen #(.M(M)) u_second (.clk_i, .root_level_i(root_level), .info_i(second_info), .position_o(second_start));

    // Paths that are handed over together pay for frozen bits, so they skip none.
    assign start = step.load ? first_start : FAMILY_PPP != 0 && LIST_HANDOFF == 0 ? second_start : '0;
  end else begin : g_no_skip
    assign start = '0;
  end

  ppp_controller #(
`ifndef PPP_VERSION_1_PORTS
      .ONE_SEGMENT(ONE_SEGMENT), .RATE1_FORKS(RATE1_FORKS), .SKIP_FROZEN(SKIP_FROZEN), .LEVELS_PER_PASS(LEVELS_PER_PASS),
      .WEAKEST_PER_CYCLE(WEAKEST_PER_CYCLE),
`endif
      .M(M), .P(P), .FORKS(FORKS)
  ) u_controller (
`ifndef PPP_VERSION_1_PORTS
      .one_segment_i(one_segment), .give_up_i(give_up), .start_i(start), .inner_i(inner), .target_o(target),
      .outer_level_o(outer_level),
`endif
      .clk_i, .rst_ni, .root_level_i(root_level), .early_stop_i(early_stop), .llr_beat_i(llr_beat),
      .llr_last_i(llr_tlast_i), .winner_passes_i(winner_passes), .unloaded_i(result_beat && result_tlast_o),
      .is_rate0_i(kind.rate0), .is_bit_i(kind.single_bit), .is_repetition_i(kind.repetition), .is_rate1_i(kind.rate1),
      .is_single_parity_i(kind.single_parity), .load_o(step.load), .tau_o(step.tau), .pass_o(step.pass),
      .weigh_o(step.weigh), .anchor_o(step.anchor), .sort_o(step.sort), .check_o(step.check),
      .unload_o(result_tvalid_o), .pay_frozen_o(step.pay_frozen), .retire_o(step.retire), .to_node_o(step.to_node),
      .last_chunk_o(step.last_chunk), .last_sort_o(step.last_sort), .stop_o(stop), .stage_o(stage),
      .position_o(position), .level_o(level), .chunk_o(chunk), .node_is_bit_o(node.is_bit),
      .node_is_repetition_o(node.is_repetition), .node_is_single_parity_o(node.is_single_parity),
      .word_level_o(node.word_level)
  );

  ppp_quantiser #(
      .P(P), .CHANNEL_BITS(CHANNEL_BITS), .GUARD_BITS(GUARD_BITS), .ROUNDING(ROUNDING), .SYMMETRIC(SYMMETRIC)
  ) u_quantiser (.words_i(llr_tdata_i[WORDS_BITS-1:0]), .llrs_o(quantised));

  if (RATE_MATCHING != 0) begin : g_recovery
    logic [P*CHANNEL_BITS-1:0] row;
    logic run_ends_beat, run_ends_frame, recovers;

    ppp_rate_recovery #(.M(M), .P(P), .CHANNEL_BITS(CHANNEL_BITS), .SYMMETRIC(SYMMETRIC)) u_rate_recovery (
        .clk_i, .root_level_i(root_level), .one_segment_i(one_segment), .split_i(one_segment && !PAIRS),
        .punctured_i(format.punctured), .shortened_i(format.shortened), .sent_bits_i(format.sent_bits),
        .restart_i(code_beat), .step_i(run.write), .llrs_i(quantised), .beat_ends_o(run_ends_beat),
        .frame_ends_o(run_ends_frame), .lower_half_o(run.lower_half), .chunk_o(run.chunk),
        .row_i(replaced), .row_o(row)
    );

    assign recovers = step.load && code_loaded && format.matched;
    assign run.write = recovers && takes_llrs && llr_tvalid_i;
    assign access = recovers ? run : {llr_beat, stage, chunk};
    assign written = recovers ? row : quantised;
    assign beat_ends = !recovers || run_ends_beat;
    assign frame_ends = recovers ? run_ends_frame : stage && step.last_chunk;
  end else begin : g_no_recovery
    assign run = '0;
    assign access = {llr_beat, stage, chunk};
    assign written = quantised;
    assign beat_ends = 1'b1;
    assign frame_ends = stage && step.last_chunk;
  end

  if (PAIRS) begin : g_banks
    ppp_channel_banks #(
        .M(M), .P(P), .CHANNEL_BITS(CHANNEL_BITS), .SEGMENTS(1 + FAMILY_PPP), .CHANGES_ROWS(FAMILY_POLAR | RATE_MATCHING)
    ) u_channel_banks (
        .clk_i, .loading_i(step.load), .write_i(access.write), .lower_half_i(access.lower_half), .chunk_i(access.chunk),
        .joined_i(FAMILY_POLAR != 0 && one_segment), .root_level_i(root_level), .llrs_i(written), .row_o(replaced),
        .fetch_chunk_i(fetch_chunk), .upper_o(upper), .lower_o(lower)
    );

    for (genvar block = 0; block < 8; block++) begin : g_mask
      logic [M/8-1:0] kept;

      assign kept = mask[block*M/8+:M/8];
      assign fetched_mask[block*P/2+:P/2] = one_segment ? '0 : kept[P/2*fetch_chunk[CHUNK_BITS-3:0]+:P/2];
    end

    assign root_llrs = '0;
  end else begin : g_rows
    ppp_channel_memory #(.M(N / 2), .P(P), .CHANNEL_BITS(CHANNEL_BITS)) u_channel_memory (
        .clk_i, .write_i(access.write), .lower_half_i(access.lower_half), .chunk_i(access.chunk[$clog2(N/2/P)-1:0]),
        .llrs_i(written), .upper_o(upper), .lower_o(lower)
    );

    for (genvar slot = 0; slot < ROOTS; slot++) begin : g_root
      ppp_tau_stage #(.P(P), .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_tau_stage (
          .post_i(stage), .mask_i(mask[P*chunk+:P]), .upper_i(upper), .lower_i(lower),
          .first_codeword_i(first_codewords[slot*P+:P]), .llrs_o(root_llrs[slot*P*LLR_BITS+:P*LLR_BITS])
      );
    end

    assign replaced = access.lower_half ? lower : upper;
    assign fetched_mask = '0;
  end

  ppp_core #(
`ifndef PPP_VERSION_1_PORTS
      .FAMILY_PPP(FAMILY_PPP), .FAMILY_POLAR(FAMILY_POLAR), .FAMILY_PDCCH(FAMILY_PDCCH), .CHANNEL_BITS(CHANNEL_BITS),
      .LEVELS_PER_PASS(LEVELS_PER_PASS), .WEAKEST_PER_CYCLE(WEAKEST_PER_CYCLE),
`endif
      .M(M), .L(L), .P(P), .PAYLOAD_BITS(PATH_BITS), .CRC_BITS(CRC_BITS), .LLR_BITS(LLR_BITS),
      .METRIC_BITS(METRIC_BITS), .SYMMETRIC(SYMMETRIC), .LIST_HANDOFF(LIST_HANDOFF), .TIE_ORDER(TIE_ORDER),
      .NORMALISE(NORMALISE), .NODE(NODE), .WORD(WORD)
  ) u_core (
`ifndef PPP_VERSION_1_PORTS
      .one_segment_i(one_segment), .root_level_i(root_level), .channel_upper_i(upper), .channel_lower_i(lower),
      .dci_i(dci), .none_agree_o(none_agree), .inner_i(inner), .target_i(target), .outer_level_i(outer_level),
      .fetch_chunk_o(fetch_chunk), .mask_i(fetched_mask),
`endif
      .clk_i, .clear_i(step.load), .tau_i(step.tau), .pass_i(step.pass), .weigh_i(step.weigh), .anchor_i(step.anchor),
      .sort_i(step.sort), .check_i(step.check), .pay_frozen_i(step.pay_frozen), .retire_i(step.retire),
      .to_node_i(step.to_node), .last_chunk_i(step.last_chunk), .last_sort_i(step.last_sort), .stage_i(stage),
      .position_i(position), .level_i(level), .chunk_i(chunk), .node_is_bit_i(node.is_bit),
      .node_is_repetition_i(node.is_repetition), .node_is_single_parity_i(node.is_single_parity),
      .word_level_i(node.word_level), .covers_payload_i(covers_payload),
      .payload_end_i(payload_end), .polys_i(polys), .inits_i(inits), .rntis_i(rntis),
      .first_codewords_o(first_codewords), .root_llrs_i(root_llrs), .winner_passes_o(winner_passes),
      .winner_metric_o(winner_metric), .payload_o(payload)
  );

  ppp_result #(.PAYLOAD_BITS(PAYLOAD_BITS), .METRIC_BITS(METRIC_BITS)) u_result (
      .clk_i, .clear_i(step.load), .check_i(step.check || give_up), .stage_i(second_stage), .stop_i(stop),
      .winner_passes_i(winner_passes && !give_up), .winner_metric_i(give_up ? '0 : winner_metric),
      .payload_i(blank_payload ? '0 : payload[PAYLOAD_BITS-1:0]), .payload_bits_i(payload_bits), .beat_i(result_beat),
      .word_o(result_word), .last_o(result_tlast_o)
  );

  // The second CRC of a code of one segment is `none`, which passes; but a DCI that stops early says only that it stopped.
  if (ONE_SEGMENT != 0) begin : g_one_segment
    logic at_flags_q, gave_up_q;

    always_ff @(posedge clk_i) begin
      at_flags_q <= step.load || (at_flags_q && !result_beat);
      gave_up_q <= !step.load && (gave_up_q || give_up);
    end

    assign result_tdata_o = result_word | {30'd0, one_segment && at_flags_q && !gave_up_q, 1'b0};
    assign blank_payload = gave_up_q;
  end else begin : g_two_segments
    assign result_tdata_o = result_word;
    assign blank_payload = 1'b0;
  end

  // Which of these are read depends on the parameters, and frame_ends only by the assertion.
  logic unused_wires;
  assign unused_wires = ^{llr_tdata_i, format, access, run, replaced, fetch_chunk, first_codewords, payload, frame_ends};

`ifndef SYNTHESIS
  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert (!llr_beat || llr_tlast_i == frame_ends)
      else $error("llr_tlast_i must be high on a frame's last beat, and on no other");
    end
  end
`endif
endmodule
