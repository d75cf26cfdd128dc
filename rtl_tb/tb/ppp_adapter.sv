// Stands between the bench's three streams and a decoder with one of the usual port styles. It holds one frame at a
// time, so the cycles that the bench counts are not the decoder's. `pppolar wrapper` writes a module around it, and
// docs/reference/wrappers.md describes it. It is for simulation only.
// For an encoder's set, the LLRs here are the payload's bits, and the answer and the result are the sent bits.
`include "design.svh"

module ppp_adapter #(
    // The longest code, the longest frame, and the width of an LLR.
    parameter int N = `PPP_N,
    parameter int FRAME_LLRS = N,
    parameter int LLR_BITS = `PPP_INPUT_BITS,
    // Whether the LLRs come through in_valid_o, and not only through llrs_o and read_llrs_o; and whether that may pause.
    parameter bit STREAMS_IN = 0,
    parameter bit STALLS_IN = 0,
    // The LLRs in a beat or a memory row, and the cycles that a read takes: 0 or 1.
    parameter int LANES = 1,
    parameter int READ_LATENCY = 1,
    // How long start_o is high; 0 is until the answer comes.
    parameter int START_CYCLES = 1,
    parameter bit SIGN_MAGNITUDE = 0,
    // Whether a positive LLR means 1.
    parameter bit NEGATE = 0,
    // Whether index 0 is in a port's highest bits: for LLRs and masks, and for the answer.
    parameter bit MSB_FIRST = 0,
    parameter bit ANSWER_MSB_FIRST = MSB_FIRST,
    // Whether an encoder takes N bits, with the payload at the unfrozen positions.
    parameter bit TAKES_U = 0,
    // "payload", "message" (all the unfrozen bits), "u" or "codeword"; for an encoder, "sent".
    parameter logic [63:0] ANSWER = "payload",
    // "parallel", "serial", "stream" or "memory", and the width of bits_i.
    parameter logic [63:0] OUTPUT = "parallel",
    parameter int OUT_BITS = N,
    // Whether the CRC flags come from crc_passed_i, even if they could be worked out from the answer.
    parameter bit GIVES_CRC = 0,
    // Whether the message stands in the codeword, and whether u or the codeword comes in bit-reversed order.
    parameter bit SYSTEMATIC = 0,
    parameter bit BIT_REVERSED = 0,
    // The most segments of a code.
    parameter int SEGMENTS = 2,
    localparam int JOIN_ROWS = $clog2(SEGMENTS), MASK_BITS = N / 2 * JOIN_ROWS
) (
    input  logic                           clk_i,
    input  logic                           rst_ni,
    input  logic                           code_tvalid_i,
    output logic                           code_tready_o,
    input  logic [31:0]                    code_tdata_i,
    input  logic                           code_tlast_i,
    input  logic                           llr_tvalid_i,
    output logic                           llr_tready_o,
    input  logic [`PPP_BEAT_BITS-1:0]      llr_tdata_i,
    input  logic                           llr_tlast_i,
    output logic                           result_tvalid_o,
    input  logic                           result_tready_i,
    output logic [31:0]                    result_tdata_o,
    output logic                           result_tlast_o,
    // The code, steady from before start_o until the answer has come. Of a value for each segment, the first's is in [31:0].
    output logic [2:0]                     family_o,              // as in the code packet
    output logic [15:0]                    rnti_o,
    output logic [JOIN_ROWS:0]             segments_o,
    output logic [31:0]                    n_o,                   // of all segments
    output logic [31:0]                    k_o,                   // the unfrozen bits: the payload and the CRCs
    output logic [31:0]                    sent_bits_o,           // E, or n_o without rate matching
    output logic [31:0]                    payload_bits_o,
    output logic [31:0]                    first_payload_bits_o,
    output logic [N-1:0]                   frozen_o,              // also set from n_o on
    output logic [N-1:0]                   parity_checks_o,       // these count as frozen too
    output logic [MASK_BITS-1:0]           tau_mask_o,            // each join's, the top one's first
    output logic                           early_stop_o,
    output logic                           covers_payload_o,
    output logic [32*SEGMENTS-1:0]         crc_widths_o,
    output logic [32*SEGMENTS-1:0]         crc_polys_o,
    output logic [32*SEGMENTS-1:0]         crc_inits_o,
    output logic [32*SEGMENTS-1:0]         crc_masks_o,           // the RNTIs
    output logic                           scrambled_o,           // the LLRs are still to be descrambled
    output logic [30:0]                    c_init_o,
    output logic [15:0]                    scrambling_id_o,       // the two parts of c_init_o
    output logic [15:0]                    scrambling_rnti_o,
    // The frame: all at once, as a stream, and as a memory. LLRs beyond its end are 0.
    input  logic                           ready_i,               // start_o waits for it
    output logic                           start_o,
    output logic [FRAME_LLRS*LLR_BITS-1:0] llrs_o,
    output logic                           in_valid_o,
    input  logic                           in_ready_i,
    output logic                           in_first_o,
    output logic                           in_last_o,
    output logic [LANES*LLR_BITS-1:0]      in_llrs_o,
    output logic [LANES-1:0]               in_frozen_o,
    input  logic [31:0]                    read_address_i,
    output logic [LANES*LLR_BITS-1:0]      read_llrs_o,
    // The answer. A "parallel" or "memory" one is whole when done_i rises, and the others after their last beat.
    input  logic                           done_i,
    input  logic [OUT_BITS-1:0]            bits_i,
    input  logic                           out_valid_i,           // a beat, or a write
    output logic                           out_ready_o,
    output logic                           out_last_o,            // the next beat should be the last
    input  logic [31:0]                    write_address_i,
    // These are taken when the answer is whole.
    input  logic [SEGMENTS-1:0]            crc_passed_i,
    input  logic                           stopped_early_i,
    input  logic [63:0]                    metrics_i
);
  localparam bit ENCODER = ANSWER == "sent";
`ifdef PPP_ENCODER
  localparam int ANSWER_BITS = `PPP_SENT_BITS;
`else
  localparam int ANSWER_BITS = N;
`endif
  localparam int INPUT_BITS = `PPP_INPUT_BITS, P = `PPP_BEAT_BITS / INPUT_BITS, MOST_POSITIVE = (1 << INPUT_BITS - 1) - 1;
  localparam int ROWS = (FRAME_LLRS + LANES - 1) / LANES, ROW_BITS = LANES * LLR_BITS;
  localparam bit STREAMS_OUT = OUTPUT == "serial" || OUTPUT == "stream";

  initial begin
    if (LLR_BITS < INPUT_BITS) $fatal(1, "LLR_BITS is %0d, but the set's words have %0d bits", LLR_BITS, INPUT_BITS);
    if (N < `PPP_N) $fatal(1, "N is %0d, but the set has a code of length %0d", N, `PPP_N);
`ifdef PPP_MAX_SEGMENTS
    if (SEGMENTS < `PPP_MAX_SEGMENTS) $fatal(1, "SEGMENTS is %0d, but the set has a code of %0d; write the wrapper again", SEGMENTS, `PPP_MAX_SEGMENTS);
`endif
    if (ANSWER != "payload" && ANSWER != "message" && ANSWER != "u" && ANSWER != "codeword" && !ENCODER) $fatal(1, "ANSWER is unknown");
    if (OUTPUT != "parallel" && OUTPUT != "memory" && !STREAMS_OUT) $fatal(1, "OUTPUT is unknown");
  end

  localparam logic [2:0] PPP = 0, NR_PDCCH = 2;
  localparam logic [2:0] LOAD = 0, OFFER = 1, DECODE = 2, PACK = 3, UNLOAD = 4;
  logic [2:0] state;
  logic has_code, has_filler, is_fed, is_answered, was_done, in_pauses, out_pauses, stopped_early;
  logic [SEGMENTS-1:0] crc_passed;
  logic [63:0] metrics;
  logic [N-1:0] unfrozen, parity_checks;
  logic [ANSWER_BITS-1:0] answer;
  logic [MASK_BITS-1:0] tau_mask;
  // A row of zeros follows the last, for every address beyond it.
  logic [(ROWS+1)*ROW_BITS-1:0] rows;
  logic [ROW_BITS-1:0] row_read_last;
  int loaded, age, in_row, out_row, stall_percent;
  logic [31:0] random_state;

  initial random_state = 1;
  initial if (!$value$plusargs("stall=%d", stall_percent)) stall_percent = 0;

  assign code_tready_o = state == LOAD && loaded == 0;
  assign llr_tready_o = state == LOAD && has_code && !(code_tready_o && code_tvalid_i);

  ppp_adapter_code #(.N(N), .SEGMENTS(SEGMENTS)) u_code (
      .clk_i, .rst_ni, .beat_i(code_tvalid_i && code_tready_o), .word_i(code_tdata_i), .last_i(code_tlast_i),
      .is_loaded_o(has_code), .family_o, .segments_o, .has_filler_o(has_filler), .parity_checks_o(parity_checks),
      .early_stop_o, .covers_payload_o, .n_o, .k_o, .sent_bits_o, .payload_bits_o,
      .first_payload_bits_o, .unfrozen_o(unfrozen), .tau_mask_o(tau_mask), .crc_widths_o, .crc_polys_o, .crc_inits_o, .crc_masks_o,
      .scrambled_o, .c_init_o
  );

  wire [31:0] answer_bits = ENCODER ? sent_bits_o : ANSWER == "payload" ? payload_bits_o : ANSWER == "message" ? k_o : n_o;
  wire [31:0] frame_length = TAKES_U ? n_o : ENCODER ? payload_bits_o : sent_bits_o;

`ifdef PPP_ENCODER
  int sent_beat;
  always @(posedge clk_i) sent_beat <= state != UNLOAD ? 0 : sent_beat + int'(result_tready_i);
  assign result_tvalid_o = state == UNLOAD;
  assign result_tlast_o = 32 * (sent_beat + 1) >= sent_bits_o;
  assign result_tdata_o = 32'({32'd0, answer} >> 32 * sent_beat) & ~(32'hffff_ffff << sent_bits_o - 32 * sent_beat);
`else
  ppp_adapter_result #(
      .N(N), .PAYLOAD_BITS(`PPP_PAYLOAD_BITS), .ANSWER(ANSWER), .GIVES_CRC(GIVES_CRC), .SYSTEMATIC(SYSTEMATIC),
      .BIT_REVERSED(BIT_REVERSED), .SEGMENTS(SEGMENTS)
  ) u_result (
      .clk_i, .rst_ni, .family_i(family_o), .segments_i(segments_o), .has_filler_i(has_filler), .parity_checks_i(parity_checks),
      .early_stop_i(early_stop_o), .covers_payload_i(covers_payload_o), .n_i(n_o), .k_i(k_o),
      .payload_bits_i(payload_bits_o), .unfrozen_i(unfrozen), .tau_mask_i(tau_mask),
      .crc_widths_i(crc_widths_o), .crc_polys_i(crc_polys_o), .crc_inits_i(crc_inits_o), .crc_masks_i(crc_masks_o),
      .take_i(state == PACK), .bits_i(answer), .crc_passed_i(crc_passed), .stopped_early_i(stopped_early), .metrics_i(metrics),
      .tvalid_o(result_tvalid_o), .tready_i(result_tready_i), .tdata_o(result_tdata_o), .tlast_o(result_tlast_o)
  );
`endif

  wire is_due = state == DECODE && !is_answered;
  wire [ROW_BITS-1:0] row_read = rows[(read_address_i<ROWS ? read_address_i : ROWS)*ROW_BITS+:ROW_BITS];
  wire [LANES-1:0] frozen_in_row = ~LANES'({{LANES{1'b0}}, unfrozen} >> in_row * LANES);

  assign rnti_o = crc_masks_o[15:0];
  assign scrambling_id_o = 16'(c_init_o % (family_o == NR_PDCCH ? 31'h1_0000 : 31'h8000));
  assign scrambling_rnti_o = 16'(c_init_o >> (family_o == NR_PDCCH ? 16 : 15));
  assign start_o = state == DECODE && (START_CYCLES == 0 ? !is_answered : age < START_CYCLES);
  assign in_valid_o = state == DECODE && age > 0 && !is_fed && !in_pauses;
  assign in_first_o = in_valid_o && in_row == 0;
  assign in_last_o = in_valid_o && (in_row + 1) * LANES >= frame_length;
  assign in_llrs_o = in_valid_o ? rows[in_row*ROW_BITS+:ROW_BITS] : '0;
  assign read_llrs_o = READ_LATENCY == 0 ? row_read : row_read_last;
  assign out_ready_o = is_due && !out_pauses;
  assign out_last_o = (out_row + 1) * OUT_BITS >= answer_bits;

  for (genvar lane = 0; lane < LANES; lane++) begin : g_lane
    assign in_frozen_o[lane] = frozen_in_row[MSB_FIRST ? LANES-1-lane : lane];
  end

  // Neither a negated word nor one in sign and magnitude can be the most negative one, so that is clamped.
  function automatic logic [LLR_BITS-1:0] converted(input logic [INPUT_BITS-1:0] word);
    int value;
    value = int'($signed(word));
    if (LLR_BITS == INPUT_BITS && (NEGATE || SIGN_MAGNITUDE) && value < -MOST_POSITIVE) value = -MOST_POSITIVE;
    if (NEGATE) value = -value;
    converted = LLR_BITS'(SIGN_MAGNITUDE && value < 0 ? (1 << LLR_BITS - 1) - value : value);
  endfunction

  // The place in a port of `count` items at which item `index` stands.
  function automatic int place(input int index, input int count, input bit msb_first);
    place = msb_first ? count - 1 - index : index;
  endfunction

  function automatic int unfrozen_position(input int number);
    int position, seen;
    seen = 0;
    for (position = 0; seen <= number; position++) seen += int'(unfrozen[position]);
    unfrozen_position = position - 1;
  endfunction

  task automatic take_llrs;
    logic [LLR_BITS-1:0] llr;
    int run_length, lanes, index, to;
    // Only a PPP code's later segments start a new beat.
    run_length = ENCODER ? payload_bits_o : family_o == PPP ? sent_bits_o / 32'(segments_o) : sent_bits_o;
    lanes = ENCODER ? P : n_o / 32'(segments_o) / (family_o == PPP ? 1 : 2);
    if (lanes > P) lanes = P;
    if (lanes > run_length - loaded % run_length) lanes = run_length - loaded % run_length;
    if (loaded == 0) begin
      if (n_o > N) $fatal(1, "N is %0d, but a code has length %0d", N, n_o);
      if (frame_length > FRAME_LLRS) $fatal(1, "FRAME_LLRS is %0d, but a frame has %0d", FRAME_LLRS, frame_length);
      if (TAKES_U && k_o != payload_bits_o) $fatal(1, "an encoder that takes u needs codes with crc: none");
      if (OUTPUT == "parallel" && answer_bits > OUT_BITS) $fatal(1, "OUT_BITS is %0d, but an answer has %0d", OUT_BITS, answer_bits);
      llrs_o <= 0;
      rows <= 0;
      frozen_o <= ~(N'(0));
      {parity_checks_o, tau_mask_o} <= 0;
      for (index = 0; index < n_o; index++) frozen_o[place(index, N, MSB_FIRST)] <= !unfrozen[index];
      for (index = 0; index < n_o; index++) parity_checks_o[place(index, N, MSB_FIRST)] <= parity_checks[index];
      for (index = 0; index < MASK_BITS; index++) tau_mask_o[place(index, MASK_BITS, MSB_FIRST)] <= tau_mask[index];
    end
    for (index = loaded; index < loaded + lanes; index++) begin
      llr = converted(llr_tdata_i[(index-loaded)*INPUT_BITS+:INPUT_BITS]);
      to = TAKES_U ? unfrozen_position(index) : index;
      llrs_o[place(to, FRAME_LLRS, MSB_FIRST)*LLR_BITS+:LLR_BITS] <= llr;
      rows[to/LANES*ROW_BITS+place(to%LANES, LANES, MSB_FIRST)*LLR_BITS+:LLR_BITS] <= llr;
    end
    loaded <= llr_tlast_i ? 0 : loaded + lanes;
  endtask

  task automatic take_bits(input int row);
    for (int index = row * OUT_BITS; index < (row + 1) * OUT_BITS && index < answer_bits; index++) begin
      answer[index] <= bits_i[place(index%OUT_BITS, OUT_BITS, ANSWER_MSB_FIRST)];
    end
  endtask

  task automatic watch_answer;
    logic has_beat;
    has_beat = STREAMS_OUT && out_valid_i && (out_ready_o || OUTPUT == "serial");
    if (has_beat) out_row <= out_row + 1;
    if (has_beat) take_bits(out_row);
    if (OUTPUT == "memory" && out_valid_i) take_bits(write_address_i);
    if (STREAMS_OUT ? has_beat && out_last_o : done_i && !was_done) begin
      if (OUTPUT == "parallel") take_bits(0);
      is_answered <= 1'b1;
      {crc_passed, stopped_early, metrics} <= {crc_passed_i, stopped_early_i, metrics_i};
    end
  endtask

  always @(posedge clk_i) begin
    was_done <= done_i;
    row_read_last <= row_read;
    random_state <= random_state * 32'd1664525 + 32'd1013904223;
    // A beat that is offered stays so until it is taken.
    in_pauses <= STALLS_IN && !(in_valid_o && !in_ready_i) && 32'(random_state[31:22]) * 100 < stall_percent * 1024;
    out_pauses <= OUTPUT == "stream" && 32'(random_state[21:12]) * 100 < stall_percent * 1024;
    if (!rst_ni) begin
      state <= LOAD;
      {loaded, age, in_row, out_row} <= '0;
      llrs_o <= 0;
      rows <= 0;
      frozen_o <= ~(N'(0));
      {parity_checks_o, tau_mask_o} <= 0;
    end else begin
      if (STREAMS_OUT && out_valid_i && !is_due) $error("the DUT gives more bits than its answer has");
      case (state)
        LOAD: begin
          if (llr_tvalid_i && llr_tready_o) take_llrs();
          if (llr_tvalid_i && llr_tready_o && llr_tlast_i) state <= OFFER;
        end
        OFFER: begin
          {age, in_row, out_row} <= '0;
          {is_fed, is_answered} <= {!STREAMS_IN, 1'b0};
          // A bit that is never written to the memory then differs from frame to frame, or is unknown.
          answer <= OUTPUT == "memory" ? ~answer : answer;
          if (ready_i) state <= DECODE;
        end
        DECODE: begin
          age <= age + 1;
          if (in_valid_o && in_ready_i) {in_row, is_fed} <= {in_row + 32'd1, in_last_o};
          if (is_due) watch_answer();
          if (is_answered && is_fed && !start_o) state <= PACK;
        end
        PACK: state <= UNLOAD;
        default: if (result_tvalid_o && result_tready_i && result_tlast_o) state <= LOAD;
      endcase
    end
  end
endmodule
