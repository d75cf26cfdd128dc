// ppp_crossbar on the multiplexers that join an ECP5's LUTs. Those need no routing, and Yosys does not find them well.
module ppp_crossbar #(
    parameter int L = 8,
    parameter int WIDTH = 8,
    parameter int ROWS = L,
    localparam int ROW_BITS = ROWS > 1 ? $clog2(ROWS) : 1
) (
    input  logic [ROWS*WIDTH-1:0] rows_i,
    input  logic [L*ROW_BITS-1:0] select_i,
    output logic [L*WIDTH-1:0]    rows_o
);
  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    // A tree, in which row `node` chooses between rows 2 * node and 2 * node + 1.
    wire [2*ROWS*WIDTH-1:WIDTH] tree;

    assign tree[ROWS*WIDTH+:ROWS*WIDTH] = rows_i;
    assign rows_o[slot*WIDTH+:WIDTH] = tree[WIDTH+:WIDTH];

    for (genvar node = 1; node < ROWS; node++) begin : g_node
      localparam int STEP = ROW_BITS - $clog2(node + 1);
      wire pick = select_i[slot*ROW_BITS+STEP];
      wire [WIDTH-1:0] low = tree[2*node*WIDTH+:WIDTH], high = tree[(2*node+1)*WIDTH+:WIDTH];
      wire [WIDTH-1:0] chosen;

      if (STEP == 0 && ROWS > 2) LUT4 #(.INIT(16'hCACA)) u_lut[WIDTH-1:0] (.A(low), .B(high), .C(pick), .D(1'b0), .Z(chosen));
      else if (STEP == 1) PFUMX u_mux[WIDTH-1:0] (.BLUT(low), .ALUT(high), .C0(pick), .Z(chosen));
      else if (STEP == 2) L6MUX21 u_mux[WIDTH-1:0] (.D0(low), .D1(high), .SD(pick), .Z(chosen));
      else assign chosen = pick ? high : low;

      assign tree[node*WIDTH+:WIDTH] = chosen;
    end
  end
endmodule
