// An example of a scoreboard that calls the model live: it makes its own noisy frames and checks ppp_decoder on them.
// The parameters are those of the built-in example `small`. +set=KEY=VALUE changes the model alone.
module ppp_scoreboard (
    input logic clk
);
  import pppolar_pkg::*;

  localparam int N = 64, PAYLOAD_BITS = 20, P = 4, WORD_BITS = 6, FRAMES = 300;
  // A further result, or a failed assertion, would show in these cycles after the last frame.
  localparam int CLOSING_CYCLES = 2;

  /* verilator lint_off SYNCASYNCNET */
  logic rst_n;
  /* verilator lint_on SYNCASYNCNET */
  logic code_ready, llr_ready, result_valid, result_ready, result_last, is_held;
  logic [31:0] result_data;
  logic [P*WORD_BITS-1:0] beats[N/P];
  pppolar_packet_t packet;
  int packet_length, code_index, llr_index, result_index, frame, cycles, quiet_cycles;

  ppp_decoder #(.N(N), .PAYLOAD_BITS(PAYLOAD_BITS), .CRC_BITS(6), .L(4), .P(P)) u_decoder (
      .clk_i(clk), .rst_ni(rst_n),
      .code_tvalid_i(rst_n && code_index < packet_length), .code_tready_o(code_ready),
      .code_tdata_i(packet[code_index]), .code_tlast_i(code_index == packet_length - 1),
      .llr_tvalid_i(llr_index < N / P), .llr_tready_o(llr_ready),
      .llr_tdata_i(beats[llr_index%(N/P)]), .llr_tlast_i(llr_index == N / P - 1),
      .result_tvalid_o(result_valid), .result_tready_i(result_ready), .result_tdata_o(result_data),
      .result_tlast_o(result_last)
  );

  chandle model;
  string overrides;
  pppolar_bits_t sent, codeword, decoded;
  pppolar_words_t words;

  initial begin
    {rst_n, result_ready, is_held, code_index, result_index, frame, cycles, quiet_cycles} = '0;
    llr_index = N / P;
    if (!$value$plusargs("set=%s", overrides)) overrides = "";
    model = pppolar_open("small", overrides);
    if (model == null) $fatal(1, "pppolar: %s", pppolar_error());
    packet_length = pppolar_checked(pppolar_code_packet(model, packet, PPPOLAR_MAX_PACKET));
  end

  /* verilator lint_off BLKSEQ */
  task automatic start_frame;
    int word;
    for (int index = 0; index < PAYLOAD_BITS; index++) sent[index] = 8'($urandom_range(1));
    void'(pppolar_checked(pppolar_encode(model, sent, PAYLOAD_BITS, codeword, PPPOLAR_MAX_N)));
    for (int index = 0; index < N; index++) begin
      void'(pppolar_checked(pppolar_quantise(model, (codeword[index] != 0 ? -2.0 : 2.0) + $urandom_range(700) / 100.0 - 3.5, word)));
      words[index] = word;
      beats[index/P][index%P*WORD_BITS+:WORD_BITS] = WORD_BITS'(word);
    end
    void'(pppolar_checked(pppolar_decode(model, words, N, decoded, PPPOLAR_MAX_N)));
    llr_index <= 0;
  endtask
  /* verilator lint_on BLKSEQ */

  task automatic expect_field(input string field, input int observed);
    int expected = pppolar_checked(pppolar_result(model, field));
    if (observed != expected) $fatal(1, "frame %0d: %s: expected %0d, observed %0d", frame, field, expected, observed);
  endtask

  // The flags, two metrics, and the payload in one word.
  task automatic check_beat;
    if (code_index < packet_length || llr_index < N / P || frame == FRAMES) $fatal(1, "frame %0d: a result is not due", frame);
    if (result_last != (result_index == 3)) $fatal(1, "frame %0d: tlast is %b on beat %0d of 4", frame, result_last, result_index + 1);
    case (result_index)
      0: begin
        if (!is_held) expect_field("cycles", cycles);
        expect_field("crc_first", int'(result_data[0]));
        expect_field("crc_second", int'(result_data[1]));
        expect_field("stopped_early", int'(result_data[31:2]));
      end
      1: expect_field("metric_first", result_data);
      2: expect_field("metric_second", result_data);
      default: begin
        for (int index = 0; index < 32; index++) begin
          if (result_data[index] != (index < PAYLOAD_BITS && decoded[index] != 0)) $fatal(1, "frame %0d: payload bit %0d differs", frame, index);
        end
      end
    endcase
  endtask

  always @(posedge clk) begin
    rst_n <= 1'b1;
    cycles <= llr_index < N / P ? 0 : cycles + 1;
    quiet_cycles <= result_valid ? 0 : quiet_cycles + 1;
    if (quiet_cycles > 100 * N) $fatal(1, "frame %0d: no result", frame);
    if (code_index < packet_length && code_ready && rst_n) begin
      code_index <= code_index + 1;
      if (code_index == packet_length - 1) start_frame();
    end
    if (llr_index < N / P && llr_ready) llr_index <= llr_index + 1;
    // A beat is checked in each cycle in which it is on offer, and the receiver may wait for that.
    result_ready <= $urandom_range(3) != 0 && (result_valid || frame % 2 == 0);
    is_held <= rst_n && result_valid && !result_ready;
    if (is_held && !result_valid) $fatal(1, "frame %0d: a beat is withdrawn before it is taken", frame);
    if (rst_n && result_valid) check_beat();
    if (rst_n && result_valid && result_ready) begin
      result_index <= result_last ? 0 : result_index + 1;
      frame <= frame + int'(result_last);
      if (result_last && frame + 1 < FRAMES) start_frame();
    end
    if (frame == FRAMES && quiet_cycles == CLOSING_CYCLES && !result_valid) begin
      $display("PASS: %0d frames match the model", frame);
      pppolar_close(model);
      $finish;
    end
  end

  // The DUT too can end the simulation.
  final if (frame != FRAMES || quiet_cycles <= CLOSING_CYCLES) $fatal(1, "the run ended early, after %0d frames", frame);
endmodule
