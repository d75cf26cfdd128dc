// Our wrapper, with the fault that a plusarg names.
`include "design.svh"

module faulty_wrapper (
    input  logic clk_i, rst_ni, code_tvalid_i, code_tlast_i, llr_tvalid_i, llr_tlast_i, result_tready_i,
    input  logic [31:0] code_tdata_i,
    input  logic [`PPP_BEAT_BITS-1:0] llr_tdata_i,
    output logic code_tready_o, llr_tready_o, result_tvalid_o, result_tlast_o,
    output logic [31:0] result_tdata_o
);
  logic [31:0] data;
  logic valid, last;
  string fault;
  int results, extra_after;

  initial if ($value$plusargs("fault=%s", fault) == 0 || $value$plusargs("after=%d", extra_after) == 0) extra_after = -1;

  ppp_wrapper u_sound (
      .result_tvalid_o(valid), .result_tready_i(result_tready_i || fault == "hasty"), .result_tdata_o(data), .result_tlast_o(last), .*
  );
  assign result_tvalid_o = valid && !(fault == "mute" && results == 5) || results == extra_after;
  assign result_tlast_o = last || fault == "early";
  assign result_tdata_o = data ^ 32'(fault == "payload" && last && results == 5);

  always @(posedge clk_i) if (rst_ni && valid && result_tready_i && last) begin
    results <= results + 1;
    if (fault == "asserts") assert (results < 5) else $error("unsound");
    if (fault == "ends") $finish;
  end
endmodule
