// The bits from an offset to the end of its WIDTH-bit row. WIDTH and BITS are powers of two.
module ppp_window #(
    parameter int BITS = 512,
    parameter int WIDTH = 64,
    localparam int OFFSET_BITS = $clog2(BITS)
) (
    input  logic [BITS-1:0]        bits_i,    // rows of WIDTH bits
    input  logic [OFFSET_BITS-1:0] offset_i,  // the first bit wanted
    output logic [WIDTH-1:0]       window_o   // filled with zeros past the row's end
);
  if (WIDTH > BITS || (WIDTH & (WIDTH - 1)) != 0 || (BITS & (BITS - 1)) != 0) begin : g_bad_width
    ppp_error_WIDTH_and_BITS_must_be_powers_of_two_and_WIDTH_the_lesser u_error ();
  end

  localparam logic [OFFSET_BITS-1:0] WITHIN_ROW = OFFSET_BITS'(WIDTH - 1);

  logic [OFFSET_BITS-1:0] row_start;

  assign row_start = OFFSET_BITS'({1'b0, offset_i} >> $clog2(WIDTH) << $clog2(WIDTH));
  assign window_o  = bits_i[row_start+:WIDTH] >> (offset_i & WITHIN_ROW);
endmodule
