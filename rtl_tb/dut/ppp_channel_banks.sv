`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The channel LLRs of a pair of segments, for a decoder of two levels a pass. Each segment's are cut into eight blocks, a
// bank for each, and a fetch gives the same P/2 lanes of every block.
module ppp_channel_banks #(
    parameter int M = 512,
    parameter int P = 32,
    parameter int CHANNEL_BITS = 6,
    parameter int SEGMENTS = 2,
    parameter int CHANGES_ROWS = 0,  // 1: row_o and joined_i work
    parameter int PAIR = 0,
    parameter int REGISTERED_READS = 0,
    localparam int CHUNK_BITS = $clog2(M / P),
    localparam int ROW = P * CHANNEL_BITS
) (
    input  logic                  clk_i,
    // Loading.
    input  logic                  loading_i,      // the banks are read for write_i, and not at fetch_chunk_i
    input  ppp_write_t            write_i,
    input  logic                  joined_i,       // the two halves are one segment, and are stored end to end
    input  logic [3:0]            root_level_i,   // log2 of that segment's length
    input  logic [ROW-1:0]        llrs_i,         // P channel LLRs
    output logic [ROW-1:0]        row_o,          // the row that they replace
    // Decoding.
    input  logic                  starts_i,       // the next cycle fetches the first chunk
    input  logic                  fetch_i,        // this one fetches, so the chunk after is next
    input  logic [CHUNK_BITS-1:0] fetch_chunk_i,  // which P/2 lanes of each block
    output logic [4*ROW-1:0]      upper_o,        // of the first segment's place, block 0 lowest
    output logic [4*ROW-1:0]      lower_o         // of the second's
);
  localparam int BANKS = 8 * SEGMENTS, DEPTH = M / 8 / P, ADDR_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1, LOG_P = $clog2(P);

  wire [ROW-1:0] rows[16];
  logic [BANKS*ROW-1:0] read;
  logic [8*ROW-1:0] fetched;
  logic [ROW-1:0] written;
  logic [CHUNK_BITS-1:0] half_rows;
  logic [CHUNK_BITS:0] row, next_row;  // a bank, and below it an address
  logic [ADDR_BITS-1:0] address, fetch_address, next_address;
  logic [BANKS-1:0] next_reads;
  logic write, joined, fetches_row;

  function automatic logic [CHUNK_BITS:0] row_of(input logic lower_half, input logic [CHUNK_BITS-1:0] chunk, input logic is_joined,
                                                 input logic [CHUNK_BITS-1:0] first_half);
    row_of = {SEGMENTS > 1 && lower_half && !is_joined, is_joined && lower_half ? chunk | first_half : chunk};
  endfunction

  assign {write, joined} = {write_i.enable && write_i.pair == 2'(PAIR), CHANGES_ROWS != 0 && PAIR == 0 && joined_i};
  assign half_rows = CHUNK_BITS'((32'd1 << root_level_i) >> (LOG_P + 1));
  assign row = row_of(write_i.lower_half, CHUNK_BITS'(write_i.chunk), joined, half_rows);
  assign next_row = row_of(write_i.next_lower_half, CHUNK_BITS'(write_i.next_chunk), joined, half_rows);
  assign {address, fetch_address} = {ADDR_BITS'(32'(row) % DEPTH), ADDR_BITS'(32'(fetch_chunk_i) / 2 % DEPTH)};
  assign fetches_row = starts_i || (fetch_i && fetch_chunk_i[0]);
  assign next_address = starts_i ? '0 : ADDR_BITS'((loading_i ? 32'(next_row) : 32'(fetch_address) + 1) % DEPTH);
  assign next_reads = fetches_row ? BANKS'({{8{!joined}}, 8'hFF}) : BANKS'(CHANGES_ROWS != 0 && write) << next_row[CHUNK_BITS-:4];
  assign row_o = rows[row[CHUNK_BITS-:4]];

  // The halves of a segment of at most P share a row, so the second is put beside the first.
  always_comb begin
    written = llrs_i;
    for (int level = 4; level <= LOG_P; level++) begin
      if (joined && write_i.lower_half && root_level_i == 4'(level)) begin
        written = (llrs_i << (CHANNEL_BITS << (level - 1))) | (row_o & ~({ROW{1'b1}} << (CHANNEL_BITS << (level - 1))));
      end
    end
  end

  ppp_channel_memory #(.BANKS(BANKS), .WIDTH(ROW), .DEPTH(DEPTH), .REGISTERED_READS(REGISTERED_READS)) u_memory (
      .clk_i, .writes_i(BANKS'(write) << row[CHUNK_BITS-:4]), .write_addr_i(address), .write_data_i(written),
      .read_addr_i(CHANGES_ROWS != 0 && loading_i ? address : fetch_address), .next_addr_i(next_address), .next_reads_i(next_reads),
      .rows_o(read)
  );

  for (genvar bank = 0; bank < 16; bank++) begin : g_bank
    logic [ROW-1:0] own;

    assign own = bank < BANKS ? read[bank%BANKS*ROW+:ROW] : '0;
    assign rows[bank] = own;
    assign fetched[bank*ROW/2+:ROW/2] = fetch_chunk_i[0] ? own[ROW-1:ROW/2] : own[ROW/2-1:0];
  end

  assign {lower_o, upper_o} = fetched;

`ifndef SYNTHESIS
  always @(posedge clk_i) if (write) assert (loading_i) else $error("the banks are written while they are being read");
`endif
endmodule
