// The frame's channel LLRs, for a decoder of two levels a pass. Each segment's are cut into eight blocks, a RAM for
// each, and a read gives the same P/2 lanes of every block.
module ppp_channel_banks #(
    parameter int M = 512,
    parameter int P = 32,
    parameter int CHANNEL_BITS = 6,
    parameter int SEGMENTS = 2,
    parameter int CHANGES_ROWS = 0,  // 1: row_o and joined_i work
    localparam int CHUNK_BITS = $clog2(M / P),
    localparam int ROW = P * CHANNEL_BITS
) (
    input  logic                  clk_i,
    // Loading.
    input  logic                  loading_i,      // the RAMs are read at chunk_i, and not at fetch_chunk_i
    input  logic                  write_i,        // llrs_i are stored
    input  logic                  lower_half_i,   // in the frame's second half
    input  logic [CHUNK_BITS-1:0] chunk_i,        // as this row of it
    input  logic                  joined_i,       // the two halves are one segment, and are stored end to end
    input  logic [3:0]            root_level_i,   // log2 of that segment's length
    input  logic [ROW-1:0]        llrs_i,         // P channel LLRs
    output logic [ROW-1:0]        row_o,          // the row that they replace
    // Decoding.
    input  logic [CHUNK_BITS-1:0] fetch_chunk_i,  // which P/2 lanes of each block
    output logic [4*ROW-1:0]      upper_o,        // of the first segment's place, block 0 lowest
    output logic [4*ROW-1:0]      lower_o         // of the second's
);
  localparam int DEPTH = M / 8 / P, ADDR_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1, LOG_P = $clog2(P);
  localparam logic [CHUNK_BITS-1:0] WITHIN_BLOCK = CHUNK_BITS'(DEPTH - 1);

  wire [ROW-1:0] rows[16];
  logic [ROW-1:0] written;
  logic [CHUNK_BITS-1:0] row, half_rows;
  logic [ADDR_BITS-1:0] write_addr, read_addr;
  logic [3:0] bank;
  logic goes_on;

  assign goes_on = CHANGES_ROWS != 0 && joined_i && lower_half_i;
  assign half_rows = CHUNK_BITS'((32'd1 << root_level_i) >> (LOG_P + 1));
  assign row = goes_on ? chunk_i | half_rows : chunk_i;
  assign bank = {SEGMENTS > 1 && lower_half_i && !goes_on, row[CHUNK_BITS-1-:3]};
  assign write_addr = ADDR_BITS'({row & WITHIN_BLOCK});
  assign read_addr = CHANGES_ROWS != 0 && loading_i ? write_addr : ADDR_BITS'({(fetch_chunk_i >> 1) & WITHIN_BLOCK});
  assign row_o = rows[bank];

  // The halves of a segment of at most P share a row, so the second is put beside the first.
  always_comb begin
    written = llrs_i;
    for (int level = 4; level <= LOG_P; level++) begin
      if (goes_on && root_level_i == 4'(level)) begin
        written = (llrs_i << (CHANNEL_BITS << (level - 1))) | (row_o & ~({ROW{1'b1}} << (CHANNEL_BITS << (level - 1))));
      end
    end
  end

  for (genvar index = 0; index < 16; index++) begin : g_bank
    logic [ROW/2-1:0] lanes;

    if (index < 8 * SEGMENTS) begin : g_ram
      logic [ROW-1:0] read;

      ppp_ram #(.WIDTH(ROW), .DEPTH(DEPTH)) u_ram (
          .clk_i, .write_i(write_i && bank == 4'(index)), .write_addr_i(write_addr), .write_data_i(written),
          .read_addr_i(read_addr), .read_data_o(read)
      );

      assign rows[index] = read;
      assign lanes = fetch_chunk_i[0] ? read[ROW-1:ROW/2] : read[ROW/2-1:0];
    end else begin : g_absent
      assign rows[index] = '0;
      assign lanes = '0;
    end

    if (index < 8) begin : g_upper
      assign upper_o[index*ROW/2+:ROW/2] = lanes;
    end else begin : g_lower
      assign lower_o[(index-8)*ROW/2+:ROW/2] = lanes;
    end
  end

`ifndef SYNTHESIS
  always @(posedge clk_i) if (write_i) assert (loading_i) else $error("the banks are written while they are being read");
`endif
endmodule
