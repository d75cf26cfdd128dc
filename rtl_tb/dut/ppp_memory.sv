// A memory that is told a cycle ahead which row to read. With REGISTERED_READS it is a ppp_sram, if it is deep enough
// to pay for one, and else a register file behind a registered address.
module ppp_memory #(
    parameter int WIDTH = 32,
    parameter int DEPTH = 16,
    parameter int REGISTERED_READS = 0,
    parameter int FORWARDS = 0,  // 1: a row may be read as it is written, and gives the new data
    localparam int ADDR_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1
) (
    input  logic                 clk_i,
    input  logic                 write_i,       // write enable
    input  logic [ADDR_BITS-1:0] write_addr_i,  // below DEPTH
    input  logic [WIDTH-1:0]     write_data_i,  // stored at the clock edge
    input  logic                 read_i,        // read enable
    input  logic [ADDR_BITS-1:0] read_addr_i,   // may be past DEPTH when the data is not used
    output logic [WIDTH-1:0]     read_data_o    // from the next cycle on, until the next read or a write of that row
);
  if (REGISTERED_READS != 0 && DEPTH >= 4) begin : g_sram
    logic [WIDTH-1:0] read;

    ppp_sram #(.WIDTH(WIDTH), .DEPTH(DEPTH)) u_sram (
        .clk_i, .write_i, .write_addr_i, .write_data_i, .read_i, .read_addr_i, .read_data_o(read)
    );

    if (FORWARDS != 0) begin : g_forward
      logic [WIDTH-1:0] written_q;
      logic collides, collided_q;

      assign collides = write_i && write_addr_i == read_addr_i;

      always_ff @(posedge clk_i) begin
        if (read_i) collided_q <= collides;
        if (read_i && collides) written_q <= write_data_i;
      end

      assign read_data_o = collided_q ? written_q : read;
    end else begin : g_direct
      assign read_data_o = read;
    end
  end else begin : g_registers
    logic [ADDR_BITS-1:0] read_addr_q;

    always_ff @(posedge clk_i) begin
      if (read_i) read_addr_q <= read_addr_i;
    end

    ppp_ram #(.WIDTH(WIDTH), .DEPTH(DEPTH)) u_ram (
        .clk_i, .write_i, .write_addr_i, .write_data_i, .read_addr_i(read_addr_q & {ADDR_BITS{DEPTH > 1}}), .read_data_o
    );
  end
endmodule
