// For Yosys's techmap: a register of words of `BITS that forgets the sign of a zero, and gives any sign back. It can do
// all that the real register can, and lets prove_zero_signs find equal states by induction.
module \$dff (CLK, D, Q);
  parameter WIDTH = 512, CLK_POLARITY = 1;
  localparam BITS = `BITS;
  input CLK;
  input [WIDTH-1:0] D;
  output [WIDTH-1:0] Q;

  genvar low;
  for (low = 0; low < WIDTH; low = low + BITS) begin : g_word
    reg [BITS-1:0] word;
    wire any_sign = $anyseq;

    always @(posedge CLK) word <= D[low+:BITS-1] == 0 ? 0 : D[low+:BITS];
    assign Q[low+:BITS] = {word[BITS-2:0] == 0 ? any_sign : word[BITS-1], word[BITS-2:0]};
  end
endmodule
