// Sends the vector set in the working folder to the DUT, and checks or records its answer to every frame.
// Its plusargs and the lines that it prints are described in docs/reference/bench.md.
`include "design.svh"
`ifndef PPP_DUT
`define PPP_DUT ppp_wrapper
`endif

// Under Verilator the C++ main drives the clock. Both benches start alike, since a port list cannot be shared.
module ppp_tb (
`ifdef VERILATOR
    input logic clk
`endif
);
`ifndef VERILATOR
  logic clk = 1'b0;
`endif

  localparam int N = `PPP_N, PAYLOAD_BITS = `PPP_PAYLOAD_BITS;
`ifdef PPP_ENCODER
  // An encoder's payload bits take the place of the LLRs, and its sent bits that of the result.
  localparam bit ENCODER = 1;
  localparam int P = 32, INPUT_BITS = 1, L = 1, METRIC_BITS = 0, ANSWER_BITS = `PPP_SENT_BITS;
  string input_name = "a payload", output_name = "sent", answer_name = "sent";
`else
  localparam bit ENCODER = 0;
  localparam int P = `PPP_P, INPUT_BITS = `PPP_CHANNEL_BITS + `PPP_GUARD_BITS;
  localparam int L = `PPP_L, METRIC_BITS = `PPP_METRIC_BITS, ANSWER_BITS = PAYLOAD_BITS;
  string input_name = "an LLR", output_name = "result", answer_name = "payload";
`endif
`ifdef PPP_PAD_LLRS
  localparam int BEAT_BITS = (P * INPUT_BITS + 7) / 8 * 8;
`else
  localparam int BEAT_BITS = P * INPUT_BITS;
`endif
  localparam int RESET_CYCLES = 3;
  // The run goes on this long after the last result, in which a further result or a failed assertion would show.
  localparam int CLOSING_CYCLES = 2;
  localparam int CYCLES_BETWEEN_SIGNS_OF_LIFE = 1024;
  // Several times what a decoder takes that has one PE for all its paths.
  localparam int PATIENCE_WITH_ANY_DESIGN = 8 * L * N * $clog2(N) + (ENCODER ? 8 * ANSWER_BITS : 0);

  // The bench's own state is a program's variables; only the DUT's inputs are driven as flip-flops.
  /* verilator lint_off BLKSEQ */
  `include "ppp_run.svh"
  `include "ppp_hex_files.svh"
  `include "ppp_vector_set.svh"

  /* verilator lint_off SYNCASYNCNET */
  logic rst_n;  // ppp_trace samples it
  /* verilator lint_on SYNCASYNCNET */
  logic code_valid, code_ready, code_last, llr_valid, llr_ready, llr_last;
  logic result_valid, result_ready, result_last;
  logic [31:0] code_data, result_data;
  logic [BEAT_BITS-1:0] llr_data;

  `PPP_DUT u_dut (
      .clk_i(clk), .rst_ni(rst_n),
      .code_tvalid_i(code_valid), .code_tready_o(code_ready), .code_tdata_i(code_data), .code_tlast_i(code_last),
`ifdef PPP_ENCODER
      .payload_tvalid_i(llr_valid), .payload_tready_o(llr_ready), .payload_tdata_i(llr_data), .payload_tlast_i(llr_last),
      .sent_tvalid_o(result_valid), .sent_tready_i(result_ready), .sent_tdata_o(result_data), .sent_tlast_o(result_last)
`else
      .llr_tvalid_i(llr_valid), .llr_tready_o(llr_ready), .llr_tdata_i(llr_data), .llr_tlast_i(llr_last),
      .result_tvalid_o(result_valid), .result_tready_i(result_ready), .result_tdata_o(result_data),
      .result_tlast_o(result_last)
`endif
  );

  int first_frame, end_frame, stall_percent, reset_percent, timeout;
  logic [31:0] checked_fields;
  logic fail_fast;
  logic [31:0] random_state;

  // Frames are read, have their code sent, have their LLRs sent, and are checked, in that order.
  int read_frames, code_frame, llr_frame, result_frame, failed_frames;
  int code_index, llr_beat, result_index;
  logic code_on_offer, llrs_on_offer, result_on_offer, frame_failed;
  logic [31:0] held_code[CODE_WORDS];
  logic code_is_held;
  logic [32:0] offered_result;
  logic [32*RESULT_WORDS-1:0] result;
  int cycle, quiet_cycles, last_llr_cycles[2], latency, closing_cycles_left;
  // An encoder's cycles are those in which it does not wait for the bench.
  int working_cycles, working_cycles_at_start[2];

  // A reset in mid-frame comes after a random number of code beats, LLR beats, cycles of decoding or result beats.
  localparam int NO_RESET = -1, IN_CODE = 0, IN_LLRS = 1, IN_DECODING = 2, IN_RESULT = 3;
  int reset_cycles_left, reset_phase, reset_countdown, resets;

  initial begin : start_run
    logic is_placed;
    {rst_n, code_valid, llr_valid, result_ready} = '0;
    {latency, closing_cycles_left, reset_cycles_left, reset_phase} = {N, CLOSING_CYCLES, RESET_CYCLES, NO_RESET};
    if (!$value$plusargs("stall=%d", stall_percent)) stall_percent = 0;
    if (!$value$plusargs("resets=%d", reset_percent)) reset_percent = 0;
    if (!$value$plusargs("timeout=%d", timeout)) timeout = 0;
    if (!$value$plusargs("seed=%d", random_state)) random_state = 1;
    if (!$value$plusargs("check=%d", checked_fields)) checked_fields = '1;
    if ($test$plusargs("no_cycles") != 0) checked_fields[HAS_CYCLES] = 1'b0;
    fail_fast = $test$plusargs("fail_fast") != 0;
`ifdef PPP_DEBUG
    if ($test$plusargs("waveform") != 0) begin
      $dumpfile("waveform.vcd");
      $dumpvars(0, ppp_tb);
    end
`endif
    read_set_header(1'b0, frames, fields_of_set);
    abort_on_file_fault();
    checked_fields &= fields_of_set & KNOWN_FIELDS;
    if (checked_fields == '0 && !has_record) abort("file +check selects no field of this set");
    if (!$value$plusargs("first=%d", first_frame)) first_frame = 0;
    if (!$value$plusargs("end=%d", end_frame)) end_frame = frames;
    if (first_frame >= end_frame || end_frame > frames) abort("file +first and +end do not select frames of this set");
    rewind_frames();
    skip_to_given_places(is_placed);
    if (is_placed) begin
      read_frames = first_frame;
    end else begin
      // A damaged set fails before any cycle is simulated.
      for (int frame = 0; frame < frames && !aborted; frame++) read_frame(frame);
      rewind_frames();
    end
    result_frame = first_frame;
    random_state += 32'h9e37_79b9 * first_frame;
  end

  // The same sequence in every simulator, which $urandom is not.
  task automatic draw(input int below, output int value);
    random_state = random_state * 32'd1664525 + 32'd1013904223;
    value = int'(32'(({32'd0, random_state} * 64'(below)) >> 32));
  endtask

  task automatic chance(input int percent, output logic happens);
    int value;
    draw(100, value);
    happens = value < percent;
  endtask

  function automatic int beats_in_segment(input int frame);
    beats_in_segment = (segment_lengths[frame%2] + lane_counts[frame%2] - 1) / lane_counts[frame%2];
  endfunction

  function automatic int beats_in(input int frame);
    beats_in = segment_counts[frame%2] * beats_in_segment(frame);
  endfunction

  function automatic int result_words_in(input int frame);
    result_words_in = HEADER_WORDS + (answer_lengths[frame%2] + 31) / 32;
  endfunction

  task automatic break_protocol(input string rule);
    abort($sformatf("protocol frame=%0d %s", result_frame, rule));
  endtask

  task automatic plan_reset;
    logic happens;
    chance(reset_percent, happens);
    reset_phase = NO_RESET;
    // A run that starts within the set does so a frame early, so that its second frame follows one unbroken.
    if (happens && result_frame < end_frame && (first_frame == 0 || result_frame > first_frame + 1)) begin
      draw(4, reset_phase);
      case (reset_phase)
        IN_CODE: draw(code_lengths[result_frame%2], reset_countdown);
        IN_LLRS: draw(beats_in(result_frame), reset_countdown);
        IN_DECODING: draw(checked_fields[HAS_CYCLES] ? expected_cycles[result_frame%2] : latency, reset_countdown);
        default: draw(result_words_in(result_frame) - 1, reset_countdown);
      endcase
    end
  endtask

  // The frame after the last one of the run is offered too, as it would be in a longer run.
  task automatic read_ahead;
    while (read_frames < frames && read_frames <= end_frame && read_frames < result_frame + 2 && !aborted) begin
      read_frame(read_frames);
      read_frames++;
    end
  endtask

  `include "ppp_answers.svh"

  task automatic finish_frame;
    frame_failed = 1'b0;
    if (has_record) record_frame();
    else check_frame();
    failed_frames += int'(frame_failed);
    result_frame++;
    result_index = 0;
    if (frame_failed && fail_fast) end_frame = result_frame;
    plan_reset();
  endtask

  task automatic watch_result;
    if (result_on_offer && {result_valid, result_last, result_data} !== {1'b1, offered_result}) begin
      break_protocol($sformatf("the %s stream changed or withdrew a beat before it was taken", output_name));
    end
    if (result_valid) begin
      // An encoder may send bits while its payload is still arriving.
      if (result_frame >= llr_frame && !(ENCODER && llr_beat > 0 && !result_last)) begin
        break_protocol("a result is offered before its frame has been sent");
      end
      if (result_index == 0 && !result_on_offer) begin
        latency = cycle - last_llr_cycles[result_frame%2] - 1;
        result = '0;
      end
      if (result_last !== (result_index == result_words_in(result_frame) - 1)) begin
        break_protocol($sformatf("%s_tlast is %b on beat %0d of %0d", output_name, result_last, result_index + 1, result_words_in(result_frame)));
      end
    end
    result_on_offer = result_valid && !result_ready;
    offered_result = {result_last, result_data};
    if (result_valid && result_ready && !aborted) begin
      result[32*result_index+:32] = result_data;
      result_index++;
      if (ENCODER) latency = working_cycles - working_cycles_at_start[result_frame%2] + 1;
      if (result_last) finish_frame();
    end
  endtask

  task automatic watch_inputs;
    if (code_valid && code_ready) begin
      code_on_offer = 1'b0;
      held_code[code_index] = code_data;
      code_is_held = code_last;
      code_index = code_last ? 0 : code_index + 1;
      code_frame += int'(code_last);
    end
    if (llr_valid && llr_ready) begin
      if (code_frame <= llr_frame) break_protocol($sformatf("%s beat was taken before the code that was offered for it", input_name));
      if (llr_beat == 0) working_cycles_at_start[llr_frame%2] = working_cycles;
      llrs_on_offer = 1'b0;
      last_llr_cycles[llr_frame%2] = cycle;
      llr_beat = llr_last ? 0 : llr_beat + 1;
      llr_frame += int'(llr_last);
    end
  endtask

  // With stalls on, the bench also offers a code and a frame as early as the interface allows.
  task automatic drive_code;
    logic is_due, is_same, stalls;
    int noise;
    is_due = code_frame < read_frames && (code_frame <= llr_frame || (stall_percent > 0 && llr_beat > 0 && code_frame == llr_frame + 1));
    if (is_due && code_index == 0 && code_is_held && !code_on_offer) begin
      is_same = 1'b1;
      for (int index = 0; index < code_lengths[code_frame%2]; index++) begin
        is_same &= held_code[index] === code_words[code_frame%2*CODE_WORDS+index];
      end
      code_frame += int'(is_same);
      is_due = !is_same;
    end
    if (!code_on_offer) begin
      chance(stall_percent, stalls);
      draw(32'h7fff_ffff, noise);
      code_on_offer = is_due && !stalls;
      code_valid <= code_on_offer;
      code_data <= code_on_offer ? code_words[code_frame%2*CODE_WORDS+code_index] : noise;
      code_last <= code_on_offer ? code_index == code_lengths[code_frame%2] - 1 : noise[16];
    end
  endtask

  task automatic drive_llrs;
    logic [BEAT_BITS-1:0] beat;
    logic is_due, stalls;
    int noise, sent, start;
    is_due = llr_frame < code_frame || (stall_percent > 0 && llr_frame == code_frame && (code_on_offer || code_index > 0));
    if (!llrs_on_offer) begin
      chance(stall_percent, stalls);
      draw(32'h7fff_ffff, noise);
      llrs_on_offer = is_due && !stalls;
      beat = ENCODER ? BEAT_BITS'({noise[15:0], noise[30:15]}) : BEAT_BITS'({(P + 3) {INPUT_BITS'(noise >> 4)}});
      if (llrs_on_offer) begin
        // Lanes beyond the code's, and beyond the end of a segment, keep their noise.
        sent = llr_beat % beats_in_segment(llr_frame) * lane_counts[llr_frame%2];
        start = llr_frame % 2 * LONGEST_FRAME + llr_beat / beats_in_segment(llr_frame) * segment_lengths[llr_frame%2] + sent;
        for (int lane = 0; lane < lane_counts[llr_frame%2] && sent + lane < segment_lengths[llr_frame%2]; lane++) begin
          beat[lane*INPUT_BITS+:INPUT_BITS] = llr_words[start+lane];
        end
      end
      llr_valid <= llrs_on_offer;
      llr_data <= beat;
      llr_last <= llrs_on_offer ? llr_beat == beats_in(llr_frame) - 1 : noise[16];
    end
  endtask

  // A reset forgets the code and every frame not yet checked, so they are sent again.
  task automatic hold_reset;
    if (reset_cycles_left < RESET_CYCLES && result_valid !== 1'b0) begin
      break_protocol($sformatf("%s_tvalid is not low during reset", output_name));
    end
    reset_cycles_left--;
    rst_n <= reset_cycles_left == 0;
    code_frame = result_frame;
    llr_frame = result_frame;
    {code_index, llr_beat, result_index, quiet_cycles} = '0;
    {code_on_offer, llrs_on_offer, result_on_offer, code_is_held} = '0;
  endtask

  task automatic run_cycle;
    logic [3:0] progress;
    logic stalls;
    int patience;
    if (^{code_ready, llr_ready, result_valid} === 1'bx) break_protocol("a tready or tvalid output is unknown");
    progress[IN_CODE] = code_valid && code_ready;
    progress[IN_LLRS] = llr_valid && llr_ready;
    progress[IN_DECODING] = result_frame < llr_frame && !result_valid;
    progress[IN_RESULT] = result_valid && result_ready;
    quiet_cycles = progress[IN_CODE] || progress[IN_LLRS] || progress[IN_RESULT] ? 0 : quiet_cycles + 1;
    patience = 16 * int'(expected_cycles[result_frame%2] & 32'h00ff_ffff) + 1000;
    if (!checked_fields[HAS_CYCLES]) patience += PATIENCE_WITH_ANY_DESIGN;
    if (timeout > 0) patience = timeout;
    if (quiet_cycles > patience) abort($sformatf("timeout frame=%0d the DUT took and gave nothing for %0d cycles", result_frame, patience));

    if (reset_phase != NO_RESET && progress[reset_phase[1:0]]) reset_countdown--;
    working_cycles += int'(!(result_valid && !result_ready || llr_beat > 0 && llr_ready && !llr_valid));
    watch_result();
    watch_inputs();

    if (result_frame == end_frame) closing_cycles_left--;
    if (closing_cycles_left < 0) begin
      end_run(end_frame - first_frame, failed_frames, resets);
    end else if (reset_phase != NO_RESET && reset_countdown < 0) begin
      reset_phase = NO_RESET;
      reset_cycles_left = RESET_CYCLES;
      resets++;
      {rst_n, code_valid, llr_valid, result_ready} <= '0;
    end else begin
      drive_code();
      drive_llrs();
      chance(stall_percent, stalls);
      // A receiver may wait for tvalid before it raises tready, so a DUT must not wait the other way round.
      result_ready <= !stalls && (result_valid || stall_percent == 0 || result_frame % 2 == 0);
    end
  endtask

  always @(posedge clk) begin
    cycle++;
    read_ahead();
    if (!aborted) begin
      if (has_record && cycle % CYCLES_BETWEEN_SIGNS_OF_LIFE == 0) write_line("alive");
      if (reset_cycles_left > 0) hold_reset();
      else run_cycle();
    end
  end
  /* verilator lint_on BLKSEQ */
endmodule
