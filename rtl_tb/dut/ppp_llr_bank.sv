// One path's LLRs for levels 1 to TOP_LEVEL; level k has 2^k. A pass writes level_i and reads the level above it,
// as two halves side by side. Levels of more than P words lie in two RAMs, a half in each; the others in registers.
module ppp_llr_bank #(
    parameter int TOP_LEVEL = 9,
    parameter int P = 64,
    parameter int LLR_BITS = 8,
    parameter int CHUNK_BITS = 3,
    parameter int REGISTERED_READS = 0,
    localparam int ROW = P * LLR_BITS
) (
    input  logic                  clk_i,
    input  logic [3:0]            level_i,       // the level being written, of 2^level LLRs
    input  logic [CHUNK_BITS-1:0] chunk_i,       // which P LLRs of that level
    input  logic                  write_i,       // llrs_i are stored
    input  logic [ROW-1:0]        llrs_i,        // a chunk of level_i
    input  logic                  reads_i,       // the next cycle is a pass
    input  logic [3:0]            next_level_i,  // with this level_i
    input  logic [CHUNK_BITS-1:0] next_chunk_i,  // and this chunk_i
    output logic [ROW-1:0]        upper_o,       // that chunk of the first half of the level above
    output logic [ROW-1:0]        lower_o        // and of its second half
);
  localparam int LOG_P = $clog2(P);
  localparam int DEPTH = 2 ** TOP_LEVEL / P - 1;
  localparam int ADDR_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1;

  // Stage k of this chain is as wide as half of level k. It gives that level if it is the one being read, and else what
  // the wider stage above it gives. The widest has the RAMs' words. A lane leaves from the narrowest stage that has it.
  for (genvar level = LOG_P + 1; level > 0; level--) begin : g_level
    localparam int HALF = 2 ** (level - 1) * LLR_BITS, FIRST = level > 1 ? HALF / 2 : 0;
    logic [HALF-1:0] upper, lower;

    assign upper_o[HALF-1:FIRST] = upper[HALF-1:FIRST];
    assign lower_o[HALF-1:FIRST] = lower[HALF-1:FIRST];

    if (level <= LOG_P) begin : g_registers
      logic [2*HALF-1:0] llrs_q;
      logic is_read;

      always_ff @(posedge clk_i) begin
        if (write_i && level_i == 4'(level)) llrs_q <= llrs_i[2*HALF-1:0];
      end

      assign is_read = level_i == 4'(level - 1);
      assign upper = is_read ? llrs_q[0+:HALF] : g_level[level+1].upper[0+:HALF];
      assign lower = is_read ? llrs_q[HALF+:HALF] : g_level[level+1].lower[0+:HALF];
    end else if (DEPTH > 0) begin : g_rams
      // A level whose halves have r rows starts at row r - 1.
      logic [CHUNK_BITS:0] read_rows, write_rows, chunk;
      logic [ADDR_BITS-1:0] read_addr, write_addr;
      logic read, write, to_lower;

      assign chunk = {1'b0, chunk_i};
      assign read_rows = (CHUNK_BITS + 1)'((32'd1 << next_level_i) >> LOG_P);
      assign write_rows = (CHUNK_BITS + 1)'((32'd1 << level_i) >> (LOG_P + 1));
      assign read_addr = ADDR_BITS'(read_rows - 1'b1 + {1'b0, next_chunk_i});
      assign read = reads_i && read_rows != '0;
      assign write_addr = ADDR_BITS'(write_rows - 1'b1 + (chunk & ~write_rows));
      assign write = write_i && write_rows != '0;
      assign to_lower = (chunk & write_rows) != '0;

      ppp_memory #(.WIDTH(ROW), .DEPTH(DEPTH), .REGISTERED_READS(REGISTERED_READS)) u_upper (
          .clk_i, .write_i(write && !to_lower), .write_addr_i(write_addr), .write_data_i(llrs_i),
          .read_i(read), .read_addr_i(read_addr), .read_data_o(upper)
      );
      // A level of two rows is read as its second is written.
      ppp_memory #(.WIDTH(ROW), .DEPTH(DEPTH), .REGISTERED_READS(REGISTERED_READS), .FORWARDS(1)) u_lower (
          .clk_i, .write_i(write && to_lower), .write_addr_i(write_addr), .write_data_i(llrs_i),
          .read_i(read), .read_addr_i(read_addr), .read_data_o(lower)
      );
    end else begin : g_no_rams
      assign {upper, lower} = '0;
    end
  end
endmodule
