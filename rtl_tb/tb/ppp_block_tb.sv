// Checks one block against the block vectors in the working folder: a vector a cycle, with the outputs compared after
// the clock edge. design.svh names the block, and says where each port lies in the two words.
`include "design.svh"

// Under Verilator the C++ main drives the clock. Both benches start alike, since a port list cannot be shared.
module ppp_block_tb (
`ifdef VERILATOR
    input logic clk
`endif
);
`ifndef VERILATOR
  logic clk = 1'b0;
`endif

  localparam int STIMULUS_BITS = `PPP_BLOCK_STIMULUS_BITS, RESPONSE_BITS = `PPP_BLOCK_RESPONSE_BITS;
  localparam int WIDEST = STIMULUS_BITS > RESPONSE_BITS ? STIMULUS_BITS : RESPONSE_BITS;

  /* verilator lint_off BLKSEQ */
  `include "ppp_run.svh"
  `include "ppp_hex_files.svh"

  logic [STIMULUS_BITS-1:0] stimulus;
  wire [RESPONSE_BITS-1:0] response;
  logic [RESPONSE_BITS-1:0] expected;
  int applied;

`ifndef PPP_BLOCK_SIZES
  wire is_busy = 1'b0;
`endif

`ifdef PPP_BLOCK_SIZES
  `include "ppp_sizes_driver.svh"
`elsif PPP_BLOCK_QUANTISER
  ppp_quantiser #(
      .P(1), .CHANNEL_BITS(`PPP_CHANNEL_BITS), .GUARD_BITS(`PPP_GUARD_BITS), .ROUNDING(`PPP_ROUNDING), .SYMMETRIC(`PPP_SYMMETRIC)
  ) u_dut (.words_i(`PPP_PORT_WORDS_I), .llrs_o(`PPP_PORT_LLRS_O));
`elsif PPP_BLOCK_PE_ARRAY
  ppp_pe_array #(.P(1), .LLR_BITS(`PPP_LLR_BITS), .SYMMETRIC(`PPP_SYMMETRIC)) u_dut (
      .use_g_i(`PPP_PORT_USE_G_I), .a_i(`PPP_PORT_A_I), .b_i(`PPP_PORT_B_I), .partial_sums_i(`PPP_PORT_PARTIAL_SUMS_I),
      .llrs_o(`PPP_PORT_LLRS_O)
  );
`elsif PPP_BLOCK_TAU_STAGE
  ppp_tau_stage #(.P(1), .CHANNEL_BITS(`PPP_CHANNEL_BITS), .LLR_BITS(`PPP_LLR_BITS), .SYMMETRIC(`PPP_SYMMETRIC)) u_dut (
      .post_i(`PPP_PORT_POST_I), .mask_i(`PPP_PORT_MASK_I), .upper_i(`PPP_PORT_UPPER_I), .lower_i(`PPP_PORT_LOWER_I),
      .first_codeword_i(`PPP_PORT_FIRST_CODEWORD_I), .llrs_o(`PPP_PORT_LLRS_O)
  );
`elsif PPP_BLOCK_METRIC_ADDER
  ppp_metric_adder #(.METRIC_BITS(`PPP_METRIC_BITS), .PENALTY_BITS(`PPP_PENALTY_BITS)) u_dut (
      .metric_i(`PPP_PORT_METRIC_I), .penalty_i(`PPP_PORT_PENALTY_I), .metric_o(`PPP_PORT_METRIC_O)
  );
`elsif PPP_BLOCK_SORTER
  ppp_sorter #(.L(`PPP_L), .KEY_BITS(`PPP_METRIC_BITS + 2), .TIE_ORDER(`PPP_TIE_ORDER)) u_dut (
      .keys_i(`PPP_PORT_KEYS_I), .by_slot_i(`PPP_PORT_BY_SLOT_I), .keys_o(`PPP_PORT_KEYS_O),
      .parents_o(`PPP_PORT_PARENTS_O), .against_o(`PPP_PORT_AGAINST_O)
  );
`elsif PPP_BLOCK_RATE_RECOVERY
`ifdef PPP_FAMILY_PPP
  localparam int M = `PPP_N / (1 + `PPP_FAMILY_PPP);
`elsif PPP_MAX_SEGMENTS
  localparam int M = `PPP_N / `PPP_MAX_SEGMENTS;
`else
  localparam int M = `PPP_N / 2;
`endif
  ppp_rate_recovery #(.M(M), .P(`PPP_P), .CHANNEL_BITS(`PPP_CHANNEL_BITS), .SYMMETRIC(`PPP_SYMMETRIC)) u_dut (
      .clk_i(clk), .root_level_i(`PPP_PORT_ROOT_LEVEL_I), .sent_bits_i(`PPP_PORT_SENT_BITS_I),
      .one_segment_i(`PPP_PORT_ONE_SEGMENT_I), .split_i(`PPP_PORT_SPLIT_I), .punctured_i(`PPP_PORT_PUNCTURED_I),
      .shortened_i(`PPP_PORT_SHORTENED_I), .restart_i(`PPP_PORT_RESTART_I), .step_i(`PPP_PORT_STEP_I),
      .llrs_i(`PPP_PORT_LLRS_I), .row_i(`PPP_PORT_ROW_I), .beat_ends_o(`PPP_PORT_BEAT_ENDS_O),
      .frame_ends_o(`PPP_PORT_FRAME_ENDS_O), .lower_half_o(`PPP_PORT_LOWER_HALF_O), .chunk_o(`PPP_PORT_CHUNK_O),
      .row_o(`PPP_PORT_ROW_O)
  );
`elsif PPP_BLOCK_DESCRAMBLER
  ppp_descrambler #(.P(`PPP_P), .CHANNEL_BITS(`PPP_CHANNEL_BITS), .SYMMETRIC(`PPP_SYMMETRIC)) u_dut (
      .clk_i(clk), .scrambled_i(`PPP_PORT_SCRAMBLED_I), .c_init_i(`PPP_PORT_C_INIT_I), .restart_i(`PPP_PORT_RESTART_I),
      .step_i(`PPP_PORT_STEP_I), .count_i(`PPP_PORT_COUNT_I), .llrs_i(`PPP_PORT_LLRS_I), .llrs_o(`PPP_PORT_LLRS_O)
  );
`elsif PPP_BLOCK_DISTRIBUTED_CRC
  ppp_distributed_crc #(.L(`PPP_L), .WORD(`PPP_WORD)) u_dut (
      .clk_i(clk), .payload_bits_i(`PPP_PORT_PAYLOAD_BITS_I), .rnti_i(`PPP_PORT_RNTI_I), .clear_i(`PPP_PORT_CLEAR_I),
      .permute_i(`PPP_PORT_PERMUTE_I), .parents_i(`PPP_PORT_PARENTS_I), .lanes_i(`PPP_PORT_LANES_I),
      .powers_i(`PPP_PORT_POWERS_I), .bits_i(`PPP_PORT_BITS_I), .agrees_o(`PPP_PORT_AGREES_O)
  );
`else
  ppp_crc #(.L(`PPP_L), .CRC_BITS(`PPP_CRC_BITS), .WORD(`PPP_WORD)) u_dut (
      .clk_i(clk), .poly_i(`PPP_PORT_POLY_I), .init_i(`PPP_PORT_INIT_I), .rnti_i(`PPP_PORT_RNTI_I),
      .clear_i(`PPP_PORT_CLEAR_I), .permute_i(`PPP_PORT_PERMUTE_I), .parents_i(`PPP_PORT_PARENTS_I),
      .message_lanes_i(`PPP_PORT_MESSAGE_LANES_I), .parity_lanes_i(`PPP_PORT_PARITY_LANES_I), .bits_i(`PPP_PORT_BITS_I),
      .passes_o(`PPP_PORT_PASSES_O)
  );
`endif

  // Vectors are read, and reported as checked, this many at a time.
  localparam int BATCH = 64;
  logic [STIMULUS_BITS-1:0] stimuli[BATCH];
  logic [RESPONSE_BITS-1:0] responses[BATCH];
  logic [31:0] digest, expected_digest;
  int vectors, failed;
  bit was_clocked, was_last;

  initial begin
    digest = DIGEST_START;
    read_set_header(1'b1, vectors, expected_digest);
    name_hex(STIMULUS, "stimulus.hex");
    name_hex(RESPONSE, "response.hex");
    abort_on_file_fault();
  end

  task automatic read_wide_word(input file_t file, input int bits, output logic [WIDEST-1:0] value);
    logic [WIDEST+3:0] word;
    logic [31:0] digit;
    word = '0;
    for (int left = (bits + 3) / 4; left > 0 && file_fault == NO_FAULT; left--) begin
      read_digits(file, 1, digit);
      word = {word[WIDEST-1:0], digit[3:0]};
      if (file == STIMULUS) digest = mix(digest, digit);
    end
    if (word >> bits != '0) note_fault(file, WIDE_WORD);
    end_line(file);
    value = word[WIDEST-1:0];
  endtask

  task automatic read_batch;
    logic [WIDEST-1:0] word;
    resume_hex(STIMULUS);
    resume_hex(RESPONSE);
    for (int index = 0; index < BATCH && applied + index < vectors; index++) begin
      read_wide_word(STIMULUS, STIMULUS_BITS, word);
      stimuli[index] = STIMULUS_BITS'(word);
      read_wide_word(RESPONSE, RESPONSE_BITS, word);
      responses[index] = RESPONSE_BITS'(word);
    end
    if (vectors - applied <= BATCH) begin
      expect_end(STIMULUS);
      expect_end(RESPONSE);
    end
    pause_hex(STIMULUS);
    pause_hex(RESPONSE);
    abort_on_file_fault();
    if (vectors - applied <= BATCH && digest != expected_digest) begin
      abort("file stimulus.hex has changed: it does not match the digest in set.hex");
    end
  endtask

  task automatic check_vector;
    if (response !== expected) begin
      failed++;
      write_line($sformatf("mismatch frame=%0d field=response expected=%b observed=%b", applied - 1, expected, response));
    end
    if (applied % BATCH == 0 || applied == vectors) write_line($sformatf("checked frame=%0d", applied - 1));
  endtask

  always @(posedge clk) was_clocked <= 1'b1;

  // The run ends a cycle after the last vector, which lets a failed assertion be noticed.
  always @(negedge clk) begin
    if (was_last) begin
      end_run(applied, failed, 0);
    end else if (was_clocked && !aborted && !is_busy) begin
      if (applied > 0) check_vector();
      was_last = applied == vectors || (failed > 0 && $test$plusargs("fail_fast") != 0);
      if (!was_last) begin
        if (applied % BATCH == 0) read_batch();
        stimulus <= stimuli[applied%BATCH];
        expected = responses[applied%BATCH];
        applied++;
      end
    end
  end
  /* verilator lint_on BLKSEQ */
endmodule
