// RAMs of channel LLRs that share one write port and one read address. Loading reads a row, changes it and writes it back.
module ppp_channel_memory #(
    parameter int BANKS = 2,
    parameter int WIDTH = 48,
    parameter int DEPTH = 8,
    parameter int REGISTERED_READS = 0,
    localparam int ADDR_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1
) (
    input  logic                   clk_i,
    input  logic [BANKS-1:0]       writes_i,      // the bank that is written, if any
    input  logic [ADDR_BITS-1:0]   write_addr_i,
    input  logic [WIDTH-1:0]       write_data_i,
    input  logic [ADDR_BITS-1:0]   read_addr_i,   // without REGISTERED_READS: the row of this cycle
    input  logic [ADDR_BITS-1:0]   next_addr_i,   // with them: the row of the next
    input  logic [BANKS-1:0]       next_reads_i,  // and the banks in which it is wanted; after a write, the others hold anything
    output logic [BANKS*WIDTH-1:0] rows_o
);
  if (REGISTERED_READS != 0) begin : g_ahead
    logic [WIDTH-1:0] written_q;
    logic [BANKS-1:0] collided_q;

    // A row that is read as it is written comes from one register, which serves all banks.
    always_ff @(posedge clk_i) begin
      if (writes_i != '0) written_q <= write_data_i;
      if (next_reads_i != '0) collided_q <= write_addr_i == next_addr_i ? writes_i : '0;
    end

    for (genvar bank = 0; bank < BANKS; bank++) begin : g_bank
      logic [WIDTH-1:0] row;

      ppp_memory #(.WIDTH(WIDTH), .DEPTH(DEPTH), .REGISTERED_READS(1)) u_memory (
          .clk_i, .write_i(writes_i[bank]), .write_addr_i, .write_data_i, .read_i(next_reads_i[bank]), .read_addr_i(next_addr_i),
          .read_data_o(row)
      );

      assign rows_o[bank*WIDTH+:WIDTH] = collided_q[bank] ? written_q : row;
    end
  end else begin : g_at_once
    for (genvar bank = 0; bank < BANKS; bank++) begin : g_bank
      ppp_ram #(.WIDTH(WIDTH), .DEPTH(DEPTH)) u_ram (
          .clk_i, .write_i(writes_i[bank]), .write_addr_i, .write_data_i, .read_addr_i, .read_data_o(rows_o[bank*WIDTH+:WIDTH])
      );
    end
  end
endmodule
