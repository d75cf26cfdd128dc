// Finds the side T of the uplink's channel interleaver (3GPP TS 38.212, 5.4.1.3), the least with T(T + 1)/2 >= E. It
// takes 1, 2, 3 and so on from E, a number a cycle.
module ppp_triangle_side (
    input  logic        clk_i,
    input  logic        start_i,
    input  logic [13:0] sent_bits_i,   // with the start: E, from 1 to 8192
    output logic        done_o,
    output logic [6:0]  last_column_o  // then T - 1
);
  logic [13:0] left_q;
  logic [7:0] side;
  logic [6:0] column_q;

  assign side = 8'(column_q) + 1'b1;
  assign done_o = left_q <= 14'(side);
  assign last_column_o = column_q;

  always_ff @(posedge clk_i) begin
    if (start_i) {left_q, column_q} <= {sent_bits_i, 7'd0};
    else if (!done_o) {left_q, column_q} <= {left_q - 14'(side), side[6:0]};
  end
endmodule
