// A register file: one write port, and one read port that answers in the same cycle.
module ppp_ram #(
    parameter int WIDTH = 8,
    parameter int DEPTH = 4,
    localparam int ADDR_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1
) (
    input  logic                 clk_i,
    input  logic                 write_i,       // write enable
    input  logic [ADDR_BITS-1:0] write_addr_i,  // below DEPTH
    input  logic [WIDTH-1:0]     write_data_i,  // stored at the clock edge
    input  logic [ADDR_BITS-1:0] read_addr_i,   // may be past DEPTH when the data is not used
    output logic [WIDTH-1:0]     read_data_o    // before this cycle's write
);
  logic [WIDTH-1:0] rows_q[DEPTH];

  always_ff @(posedge clk_i) begin
    if (write_i) rows_q[write_addr_i] <= write_data_i;
  end

  assign read_data_o = rows_q[read_addr_i];
endmodule
