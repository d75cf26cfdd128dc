// Gives each of L slots the row that it selects.
module ppp_crossbar #(
    parameter int L = 8,
    parameter int WIDTH = 8,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic [L*WIDTH-1:0]     rows_i,    // a row from each slot
    input  logic [L*SLOT_BITS-1:0] select_i,  // for each slot, the row that it takes
    output logic [L*WIDTH-1:0]     rows_o     // the rows taken
);
  wire [WIDTH-1:0] rows[L];

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    assign rows[slot] = rows_i[slot*WIDTH+:WIDTH];
    assign rows_o[slot*WIDTH+:WIDTH] = rows[select_i[slot*SLOT_BITS+:SLOT_BITS]];
  end
endmodule
