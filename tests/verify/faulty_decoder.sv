
// Our decoder, renamed `sound`, with the fault that a plusarg names.
module ppp_decoder #(parameter int N = 0, PAYLOAD_BITS = 0, CRC_BITS = 0, L = 0, P = 0) (
    input  logic clk_i, rst_ni, code_tvalid_i, code_tlast_i, llr_tvalid_i, llr_tlast_i, result_tready_i,
    input  logic [31:0] code_tdata_i,
    input  logic [6*P-1:0] llr_tdata_i,
    output logic code_tready_o, llr_tready_o, result_tvalid_o, result_tlast_o,
    output logic [31:0] result_tdata_o
);
  logic valid, last;
  int beat = 0;
  wire is_early = $test$plusargs("early") != 0;

  sound #(.N(N), .PAYLOAD_BITS(PAYLOAD_BITS), .CRC_BITS(CRC_BITS), .L(L), .P(P)) u_sound (
      .result_tvalid_o(valid), .result_tlast_o(last), .*
  );
  assign result_tvalid_o = valid && !(is_early && last);
  assign result_tlast_o = is_early ? beat == 2 : last;

  always @(posedge clk_i) if (rst_ni && valid) begin
    beat <= last ? 0 : beat + 1;
    if ($test$plusargs("asserts")) assert (!last) else $error("unsound");
    if ($test$plusargs("ends")) $finish;
  end
endmodule
