// What the bench of a written folder adds to its record: which folder, settings and modules ran, and a seal.

// Each module of the folder sets its bit.
bit [{modules}:0] {witness};
bit has_testified;

// It leaves out carriage returns, which a copy to another system may add.
function automatic logic [31:0] digest_of(input string path);
  int handle, character;
  digest_of = 32'h811c_9dc5;
  handle = $fopen(path, "rb");
  if (handle != 0) begin
    for (character = $fgetc(handle); character >= 0; character = $fgetc(handle)) begin
      if (character != 13) digest_of = (digest_of ^ character) * 32'h0100_0193;
    end
    $fclose(handle);
  end
endfunction

string changed_file, script_simulator;

task automatic expect_file(input string path, input logic [31:0] digest);
  if (digest_of(path) != digest) changed_file = path;
endtask

initial begin : name_folder
  int unsigned stall, reset_share, seed;
  if (!$value$plusargs("script=%s", script_simulator)) script_simulator = "-";
  if (!$value$plusargs("stall=%d", stall)) stall = 0;
  if (!$value$plusargs("resets=%d", reset_share)) reset_share = 0;
  if (!$value$plusargs("seed=%d", seed)) seed = 1;
  write_line($sformatf("folder version=1 sources={digest} release={release} script=%s stalls=%0d resets=%0d seed=%0d no_cycles=%0d",
                       script_simulator, stall, reset_share, seed, $test$plusargs("no_cycles") != 0));
  changed_file = "-";
{files}
  if (changed_file != "-") abort($sformatf("file %s has changed since the folder was written", changed_file));
end

always @(posedge clk) begin
  if (!has_testified && !aborted) begin
    has_testified = 1'b1;
    open_line();
    $fwrite(line_handle, "ran ours={ours} modules=");
    for (int index = 0; index < {modules}; index++) $fwrite(line_handle, "%b", {witness}[index]);
    close_line();
  end
end

`ifndef VERILATOR
// The script passes over what the DUT reports between these lines, while its state is whatever it powered up with.
initial begin
  #1 $display("PPP powers up");
  repeat (2) @(negedge clk);
  $display("PPP is reset");
end
`endif
