// What both benches include first: the clock, where their lines go, and how a run ends.

// With +record=FILE a bench's lines go to that file, and `pppolar verify` judges them. Without it they are printed.
// The file is open only while a line is written, so the DUT can neither write to it nor close it by a descriptor.
string record_path;
int line_handle;
// Set when the run cannot go on. A simulator may still finish the time step.
bit aborted;

function automatic logic start_record();
  int handle;
  start_record = $value$plusargs("record=%s", record_path) != 0;
  if (start_record) begin
    handle = $fopen(record_path, "w");
    $fdisplay(handle, "start");
    $fclose(handle);
  end
endfunction

// An initialiser runs before any initial block of the DUT can end the simulation.
logic has_record = start_record();

task automatic open_line;
  if (has_record) begin
    line_handle = $fopen(record_path, "a");
  end else begin
    line_handle = 32'h8000_0001;
    $fwrite(line_handle, "PPP ");
  end
endtask

task automatic close_line;
  $fwrite(line_handle, "\n");
  if (has_record) $fclose(line_handle);
endtask

task automatic write_line(input string line);
  open_line();
  $fwrite(line_handle, "%s", line);
  close_line();
endtask

// With a record, the exit status is left to tell of the DUT's own errors.
task automatic end_with(input string last_line, input logic failed);
  if (!aborted) begin
    aborted = 1'b1;
    write_line(last_line);
`ifdef PPP_FOLDER
    if (has_record) write_line($sformatf("seal %h", digest_of(record_path)));
`endif
    if (failed && !has_record) $fatal(1, "FAILED");
    else $finish;
  end
endtask

task automatic abort(input string reason);
  end_with(reason, 1'b1);
endtask

task automatic end_run(input int checked, input int failures, input int reset_count);
  end_with($sformatf("done frames=%0d failed=%0d resets=%0d", checked, failures, reset_count), failures > 0);
endtask

`ifdef PPP_FOLDER
`include "ppp_folder.svh"
`endif

`ifndef VERILATOR
// The clock is slow in whatever timescale the bench inherits, so that the DUT's delays settle.
initial begin : make_clock
  longint half_period;
  if (!$value$plusargs("half_period=%d", half_period)) half_period = 500;
  forever #(half_period) clk = !clk;
end

// Icarus only prints a failed assertion, so `pppolar verify` makes the compiled program set this too.
// It counts from the third rising edge: before that the DUT's state is whatever it powered up with.
bit ppp_dut_complained = 1'b0;
int rising_edges = 0;

always @(posedge clk) if (rising_edges < 3) rising_edges <= rising_edges + 1;

always @(negedge clk) begin
  if (ppp_dut_complained && rising_edges == 3) abort("assertion");
  ppp_dut_complained = 1'b0;
end
`endif
