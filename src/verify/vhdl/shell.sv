// Stands for a VHDL entity. Whenever an input changes it asks harness.vhd, which runs under GHDL, for the outputs.
module {module} ({ports});
  // Simulators limit the width that is printed at once.
  localparam int PIECE = 256, PIECES = ({input_bits} + PIECE - 1) / PIECE, PADDING = PIECES * PIECE - {input_bits};

  wire [PIECES*PIECE-1:0] ppp_inputs = (PIECES * PIECE)'({{inputs}}) << PADDING;
  logic [{output_bits}-1:0] ppp_outputs, ppp_answer;
  assign {{outputs}} = ppp_outputs;

  string ppp_path;
  int ppp_asks, ppp_answers, ppp_digit;
  bit ppp_is_open;

  initial begin
    if ($value$plusargs("vhdl_asks=%s", ppp_path)) ppp_asks = $fopen(ppp_path, "w");
    if ($value$plusargs("vhdl_answers=%s", ppp_path)) ppp_answers = $fopen(ppp_path, "r");
    $fdisplay(ppp_asks, "hello");
    ppp_is_open = 1'b1;
  end

  // The edge keeps Verilator from taking this for combinational logic, and the test of the handle from losing that.
  always @(posedge ppp_is_open or ppp_inputs) begin
    if (ppp_answers != 0 && ppp_digit >= 0) begin
      for (int piece = PIECES - 1; piece >= 0; piece--) $fwrite(ppp_asks, "%b", ppp_inputs[piece*PIECE+:PIECE]);
      $fwrite(ppp_asks, "\n");
      $fflush(ppp_asks);
      for (int place = {output_bits} - 1; place >= 0; place--) begin
        ppp_digit = $fgetc(ppp_answers);
        ppp_answer[place] = ppp_digit == 48 ? 1'b0 : ppp_digit == 49 ? 1'b1 : 1'bx;
      end
      ppp_digit = $fgetc(ppp_answers);
      ppp_outputs <= ppp_answer;
    end
    if (ppp_digit < 0) $fatal(1, "the VHDL has stopped");
  end
endmodule
