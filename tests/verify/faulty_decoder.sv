// Our decoder, renamed `ppp_sound`, with the fault that a plusarg names.
module ppp_decoder #(parameter int N = 0, PAYLOAD_BITS = 0, CRC_BITS = 0, L = 0, P = 0) (
    input  logic clk_i, rst_ni, code_tvalid_i, code_tlast_i, llr_tvalid_i, llr_tlast_i, result_tready_i,
    input  logic [31:0] code_tdata_i,
    input  logic [6*P-1:0] llr_tdata_i,
    output logic code_tready_o, llr_tready_o, result_tvalid_o, result_tlast_o,
    output logic [31:0] result_tdata_o
);
  logic [31:0] data;
  logic valid, ready, last;
  bit is_early, is_hasty, is_tied;
  int beat;

  initial {is_early, is_hasty, is_tied} = {$test$plusargs("early") != 0, $test$plusargs("hasty") != 0, $test$plusargs("tied") != 0};

  ppp_sound #(.N(N), .PAYLOAD_BITS(PAYLOAD_BITS), .CRC_BITS(CRC_BITS), .L(L), .P(P)) u_sound (
      .result_tvalid_o(valid), .result_tready_i(ready), .result_tdata_o(data), .result_tlast_o(last), .*
  );
  assign ready = result_tready_i || is_hasty;
  assign result_tvalid_o = valid && !(is_early && last);
  assign result_tlast_o = is_early ? beat == 2 : last;
  assign result_tdata_o = is_tied && beat == 0 ? data | 32'd3 : data;

  always @(posedge clk_i) if (valid && ready) begin
    beat <= last ? 0 : beat + 1;
    if ($test$plusargs("asserts")) assert (!last) else $error("unsound");
    if ($test$plusargs("ends")) $finish;
  end
endmodule
