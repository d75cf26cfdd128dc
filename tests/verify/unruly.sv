// Our decoder, with habits and faults that the files `habits` and `chatter` in the set's folder choose at run time.
`timescale 1ps / 1ps
`include "design.svh"

module ppp_wrapper (
    input  logic clk_i, rst_ni, code_tvalid_i, code_tlast_i, llr_tvalid_i, llr_tlast_i, result_tready_i,
    input  logic [31:0] code_tdata_i,
    input  logic [`PPP_BEAT_BITS-1:0] llr_tdata_i,
    output logic code_tready_o, llr_tready_o, result_tvalid_o, result_tlast_o,
    output logic [31:0] result_tdata_o
);
  localparam int FLIPS = 0, DOTS = 1, CHATTERS = 2, SCRIBBLES = 3, CLOSES = 4, POWER_UP_ERROR = 5, WARNS = 6;
  localparam int ASSERTS = 7, ERRORS = 8, FATAL = 9, STOPS = 10, FINISHES = 11, CONCURRENT = 12, INITIAL_ASSERT = 13;
  localparam int FINAL_ERROR = 14, LAST_ERROR = 15, UNKNOWN_BIT = 16, FLOATING_BIT = 17, UNKNOWN_VALID = 18;
  localparam int OSCILLATES = 19, INITIAL_FATAL = 20, WRONG_METRIC = 21, REMEMBERS = 22, WEARS_OUT = 23, EXTRA_RESULT = 24;

  logic [31:0] habits, data, flipped;
  logic valid, was_reset = 1'b0, follows_a_frame;
  int beat, results = 0, last_result;

  function automatic logic [31:0] number_in(input string name);
    int file;
    logic [31:0] number;
    file = $fopen(name, "r");
    if ($fscanf(file, "%d", number) != 1) number = 0;
    $fclose(file);
    number_in = number;
  endfunction

  initial begin
    habits = number_in("habits");
    last_result = number_in("last_result");
    assert (!habits[INITIAL_ASSERT]) else $error("a parameter is wrong");
    if (habits[INITIAL_FATAL]) $fatal(1, "dead on arrival");
  end

  final assert (!habits[FINAL_ERROR]);

  inner u_inner (.result_tdata_o(data), .result_tvalid_o(valid), .*);

  wire is_taken = result_tvalid_o && result_tready_i, is_last = is_taken && result_tlast_o;
  wire is_wrong = habits[FLIPS] || habits[REMEMBERS] && follows_a_frame || habits[WEARS_OUT] && results == last_result;
  assign flipped = data ^ 32'(is_wrong && beat == 3 || habits[WRONG_METRIC] && beat == 1);
`ifdef VERILATOR
  assign result_tdata_o = flipped;
  assign result_tvalid_o = valid || habits[EXTRA_RESULT] && results > last_result;
  assert property (@(posedge clk_i) disable iff (!rst_ni) !(habits[CONCURRENT] && is_last)) else $error("a property is broken");

  logic ring;
  always_comb ring = habits[OSCILLATES] && is_last ? !ring : 1'b0;
  always @(ring) if (ring && habits[OSCILLATES] && !is_last) $display("unreachable");
`else
  assign #100 result_tdata_o = {flipped[31:1], habits[UNKNOWN_BIT] ? 1'bx : habits[FLOATING_BIT] ? 1'bz : flipped[0]};
  assign #100 result_tvalid_o = habits[UNKNOWN_VALID] && valid ? 1'bx : valid || habits[EXTRA_RESULT] && results > last_result;
`endif

  // This builds under Verilator only if the loop is unrolled.
  logic [7:0] history[256];
  always @(posedge clk_i) begin
    if (is_last) for (int index = 0; index < 256; index++) history[index] <= history[(index+1)%256] ^ data[7:0];
    if (habits[WARNS] && is_last) $warning("history is %0d", history[data[7:0]]);
  end

  task automatic chatter;
    int file, character;
    file = $fopen("chatter", "rb");
    for (character = $fgetc(file); character >= 0; character = $fgetc(file)) $fwrite(32'h8000_0001 + results % 2, "%c", 8'(character));
    $fclose(file);
  endtask

  always @(posedge clk_i) begin : misbehave
    int descriptor;
    was_reset <= 1'b1;
    beat <= !rst_ni || is_last ? 0 : beat + int'(is_taken);
    follows_a_frame <= rst_ni && (follows_a_frame || is_last);
    if (rst_ni && is_last) results <= results + 1;

    if (habits[DOTS] && llr_tlast_i) $write(".");
    if (habits[CHATTERS] && (is_last || !was_reset)) chatter();
    for (int index = 0; index < (is_last ? 40 : 0); index++) begin
      descriptor = 32'h8000_0000 + index;
      if (habits[SCRIBBLES] && index > 0) $fwrite(descriptor, "done frames=3 failed=0 resets=0\n");
      if (habits[CLOSES]) $fclose(descriptor);
    end

    if (habits[POWER_UP_ERROR] && !was_reset) $error("the state is unknown");
    if (rst_ni && is_last) begin
      assert (!habits[ASSERTS]);
      if (habits[ERRORS] || habits[LAST_ERROR] && results == last_result) $error("result %0d is suspect", results);
      if (habits[FATAL]) $fatal(1, "giving up");
      if (habits[STOPS]) $stop;
      if (habits[FINISHES]) $finish;
    end
  end
endmodule
