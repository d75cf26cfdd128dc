// The uplink's channel interleaver (3GPP TS 38.212, 5.4.1.3). A block's rate-matched bits fill a triangle row by row,
// each row one shorter than the last, and are sent column by column. This walks the columns, a bit a step. The empty
// cells all lie at the columns' ends, so they cost no step.
module ppp_triangle (
    input  logic        clk_i,
    input  logic [6:0]  last_column_i,  // the triangle's side, less one
    input  logic [13:0] sent_bits_i,    // of a block, up to 8192
    input  logic        restart_i,      // the next bit is a block's first
    input  logic        step_i,         // this bit is taken; after a block's last comes the next one's first
    output logic [9:0]  index_o,        // which rate-matched bit this is, modulo the longest block
    output logic        last_o          // it is the block's last
);
  logic [13:0] below;
  logic [12:0] index_q;
  logic [6:0] column_q, row_end_q;  // this cell's column, and the last of its row

  assign below = 14'(index_q) + 14'(row_end_q) + 1'b1;
  assign index_o = index_q[9:0];
  assign last_o = column_q == last_column_i;

  always_ff @(posedge clk_i) begin
    if (restart_i || (step_i && last_o)) begin
      {index_q, column_q, row_end_q} <= {13'd0, 7'd0, last_column_i};
    end else if (step_i && (column_q == row_end_q || below >= sent_bits_i)) begin
      {index_q, column_q, row_end_q} <= {6'd0, {2{column_q + 1'b1}}, last_column_i};
    end else if (step_i) begin
      {index_q, row_end_q} <= {below[12:0], row_end_q - 1'b1};
    end
  end
endmodule
