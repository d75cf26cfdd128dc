// Gives each of L slots the row that it selects.
module ppp_crossbar #(
    parameter int L = 8,
    parameter int WIDTH = 8,
    parameter int ROWS = L,
    localparam int ROW_BITS = ROWS > 1 ? $clog2(ROWS) : 1
) (
    input  logic [ROWS*WIDTH-1:0] rows_i,    // by default, a row from each slot
    input  logic [L*ROW_BITS-1:0] select_i,  // for each slot, the row that it takes
    output logic [L*WIDTH-1:0]    rows_o     // the rows taken
);
  wire [WIDTH-1:0] rows[ROWS];

  for (genvar row = 0; row < ROWS; row++) begin : g_row
    assign rows[row] = rows_i[row*WIDTH+:WIDTH];
  end

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    assign rows_o[slot*WIDTH+:WIDTH] = rows[select_i[slot*ROW_BITS+:ROW_BITS]];
  end
endmodule
