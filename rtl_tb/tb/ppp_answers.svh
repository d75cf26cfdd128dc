// What becomes of a frame's result: it is compared, or recorded for `pppolar verify` to compare. For inclusion in ppp_tb.

task automatic compare(input string field, input logic [31:0] expected, input logic [31:0] observed);
  if (expected !== observed) begin
    frame_failed = 1'b1;
    write_line($sformatf("mismatch frame=%0d field=%s expected=%0d observed=%0d", result_frame, field, expected, observed));
  end
endtask

// Bits are shown index 0 first, with the padding after them if it is not all zeros.
task automatic compare_bits(input logic [32*ANSWER_WORDS-1:0] expected, input logic [32*ANSWER_WORDS-1:0] observed);
  int shown;
  if (expected !== observed) begin
    frame_failed = 1'b1;
    shown = answer_lengths[result_frame%2];
    if ((expected | observed) >> shown !== '0) shown = 32 * ANSWER_WORDS;
    open_line();
    $fwrite(line_handle, "mismatch frame=%0d field=%s expected=", result_frame, answer_name);
    for (int index = 0; index < shown; index++) $fwrite(line_handle, "%b", expected[index]);
    $fwrite(line_handle, " observed=");
    for (int index = 0; index < shown; index++) $fwrite(line_handle, "%b", observed[index]);
    close_line();
  end
endtask

task automatic check_frame;
  logic [31:0] flags, segment_flags;
  flags = expected_flags[result_frame%2];
  // Only a code of more than two segments has a flag for each; in any other those bits are reserved.
  segment_flags = segment_counts[result_frame%2] > 2 ? 32'hff00 : '0;
  if (checked_fields[ENCODER ? HAS_SENT : HAS_PAYLOAD]) compare_bits(expected_bits[result_frame%2], result[32*HEADER_WORDS+:32*ANSWER_WORDS]);
  if (checked_fields[HAS_CRC]) begin
    compare("crc_first", flags & 15, 32'(result[0]));
    compare("crc_second", flags >> 4 & 15, 32'(result[1]));
    compare("segment_crc", flags >> 12, (result[31:0] & segment_flags) >> 8);
  end
  if (checked_fields[HAS_STOP]) begin
    compare("stopped_early", flags >> 8 & 15, 32'(result[2]));
    compare("reserved_flags", 0, (result[31:0] & ~segment_flags) >> 3);
  end
  if (checked_fields[HAS_METRICS]) begin
    compare("metric_first", expected_first_metrics[result_frame%2], result[63:32]);
    compare("metric_second", expected_second_metrics[result_frame%2], result[95:64]);
  end
  if (checked_fields[HAS_CYCLES]) compare("cycles", expected_cycles[result_frame%2], latency);
  write_line($sformatf("checked frame=%0d cycles=%0d", result_frame, latency));
  $fflush();
endtask

task automatic record_frame;
  open_line();
  $fwrite(line_handle, "answer frame=%0d cycles=%0d words=", result_frame, latency);
  for (int index = 0; index < result_index; index++) $fwrite(line_handle, "%b,", result[32*index+:32]);
  close_line();
endtask
