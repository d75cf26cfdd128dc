// The top of the UVM test. As in ppp_tb, the macro PPP_DUT names a wrapper of your own.
`include "design.svh"
`ifndef PPP_DUT
`define PPP_DUT ppp_wrapper
`endif

module ppp_uvm_tb;
  import uvm_pkg::*;
  import ppp_uvm_pkg::*;

`ifdef PPP_PAD_LLRS
  localparam int BEAT_BITS = (`PPP_BEAT_BITS + 7) / 8 * 8;
`else
  localparam int BEAT_BITS = `PPP_BEAT_BITS;
`endif

  logic clk = 1'b0, rst_n = 1'b0, code_ready, llr_ready, result_valid, result_last;
  logic [31:0] result_data;
  int edges = 0;

  initial forever #500 clk = !clk;

  always @(posedge clk) begin
    if (edges < 2) edges <= edges + 1;
    else rst_n <= 1'b1;
  end

  ppp_stream_if code (.clk, .rst_n, .valid(code.own_valid), .ready(code_ready), .last(code.own_last), .data(code.own_data));
  ppp_stream_if llr (.clk, .rst_n, .valid(llr.own_valid), .ready(llr_ready), .last(llr.own_last), .data(llr.own_data));
  ppp_stream_if result (.clk, .rst_n, .valid(result_valid), .ready(result.own_ready), .last(result_last), .data(ppp_beat_t'(result_data)));

  `PPP_DUT u_dut (
      .clk_i(clk), .rst_ni(rst_n),
      .code_tvalid_i(code.valid), .code_tready_o(code_ready), .code_tdata_i(code.data[31:0]), .code_tlast_i(code.last),
      .llr_tvalid_i(llr.valid), .llr_tready_o(llr_ready), .llr_tdata_i(llr.data[BEAT_BITS-1:0]), .llr_tlast_i(llr.last),
      .result_tvalid_o(result_valid), .result_tready_i(result.ready), .result_tdata_o(result_data), .result_tlast_o(result_last)
  );

  initial begin
    uvm_config_db#(ppp_stream_t)::set(null, "*.code", "stream", code);
    uvm_config_db#(ppp_stream_t)::set(null, "*.llr", "stream", llr);
    uvm_config_db#(ppp_stream_t)::set(null, "*.result", "stream", result);
    run_test("ppp_test");
  end

  // UVM itself ends with $finish whatever happened, and so may the DUT.
  final if (!ppp_passed) $fatal(1, "FAIL");
endmodule
