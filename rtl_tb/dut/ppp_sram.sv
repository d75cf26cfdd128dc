// A RAM with one write port and one registered read. FPGA tools infer a block RAM from it; for a chip, put an SRAM in its place.
// The decoder never uses what it reads from a row in the cycle in which it writes that row, or from a row that it never wrote.
module ppp_sram #(
    parameter int WIDTH = 32,
    parameter int DEPTH = 16,
    localparam int ADDR_BITS = $clog2(DEPTH)
) (
    input  logic                 clk_i,
    input  logic                 write_i,       // write enable
    input  logic [ADDR_BITS-1:0] write_addr_i,  // below DEPTH
    input  logic [WIDTH-1:0]     write_data_i,  // stored at the clock edge
    input  logic                 read_i,        // read enable
    input  logic [ADDR_BITS-1:0] read_addr_i,   // may be past DEPTH when the data is not used
    output logic [WIDTH-1:0]     read_data_o    // from the next cycle on, until the next read
);
  (* ram_style = "block", no_rw_check *) logic [WIDTH-1:0] rows_q[DEPTH];

  always_ff @(posedge clk_i) begin
    if (write_i) rows_q[write_addr_i] <= write_data_i;
    if (read_i) read_data_o <= rows_q[read_addr_i];
`ifndef SYNTHESIS
    // RAMs differ here, so give neither the old row nor the new.
    if (read_i && write_i && read_addr_i == write_addr_i) read_data_o <= ~write_data_i;
`endif
  end
endmodule
