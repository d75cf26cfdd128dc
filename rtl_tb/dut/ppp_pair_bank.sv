// One path's LLRs for every second level, from TOP_LEVEL down. A pass writes its inner level, Q words a cycle, and reads
// the level two above that, as four quarters side by side. Quarters of Q words or more lie in four RAMs, the highest level first.
module ppp_pair_bank #(
    parameter int TOP_LEVEL = 6,
    parameter int Q = 16,
    parameter int LLR_BITS = 8,
    parameter int CHUNK_BITS = 4,
    parameter int REGISTERED_READS = 0,
    localparam int ROW = Q * LLR_BITS
) (
    input  logic                  clk_i,
    input  logic [3:0]            outer_level_i,  // the level between the one read and the one written
    input  logic [CHUNK_BITS-1:0] chunk_i,        // which Q lanes of the level written, and of each quarter
    input  logic                  write_i,        // llrs_i are stored
    input  logic [ROW-1:0]        llrs_i,         // a chunk of the inner level
    input  logic                  reads_i,        // the next cycle is a pass
    input  logic [3:0]            next_level_i,   // with this outer_level_i
    input  logic [CHUNK_BITS-1:0] next_chunk_i,   // and this chunk_i
    output logic [4*ROW-1:0]      quarters_o      // level 1 has its two words in quarters 0 and 2
);
  localparam int STORES = (TOP_LEVEL + 1) / 2, TOP_ROWS = 2 ** TOP_LEVEL / 4 / Q;
  // Each level in the RAMs has a quarter of the rows of the one before.
  localparam int IN_RAMS = TOP_ROWS > 0 ? $clog2(TOP_ROWS) / 2 + 1 : 0, DEPTH = 4 * TOP_ROWS / 3;
  localparam int ADDR_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1;

  logic [4*ROW-1:0] from_rams;
  // The last row that was stored. It holds the lowest level, or before that a row that a RAM cannot give yet.
  logic [ROW-1:0] newest_q;
  logic collides;

  always_ff @(posedge clk_i) if (collides || (write_i && outer_level_i <= 4'd3)) newest_q <= llrs_i;

  if (IN_RAMS > 0) begin : g_rams
    logic [ADDR_BITS-1:0] write_addr, read_addr;
    logic [4*ROW-1:0] rows;
    logic [3:0] writes;
    logic read, collided_q;

    always_comb begin
      {write_addr, read_addr, writes, read} = '0;
      for (int store = 0; store < IN_RAMS; store++) begin
        if (outer_level_i == 4'(TOP_LEVEL - 2 * store + 1)) begin
          write_addr = ADDR_BITS'(DEPTH & -(4 * TOP_ROWS >> 2 * store) | 32'(chunk_i) & (TOP_ROWS >> 2 * store) - 1);
          writes = 4'(write_i) << 2'(chunk_i >> $clog2(TOP_ROWS) - 2 * store);
        end
        if (next_level_i == 4'(TOP_LEVEL - 2 * store - 1)) begin
          read_addr = ADDR_BITS'(DEPTH & -(4 * TOP_ROWS >> 2 * store) | 32'(next_chunk_i));
          read = reads_i;
        end
      end
    end

    for (genvar quarter = 0; quarter < 4; quarter++) begin : g_quarter
      ppp_memory #(.WIDTH(ROW), .DEPTH(DEPTH), .REGISTERED_READS(REGISTERED_READS)) u_memory (
          .clk_i, .write_i(writes[quarter]), .write_addr_i(write_addr), .write_data_i(llrs_i), .read_i(read), .read_addr_i(read_addr),
          .read_data_o(rows[quarter*ROW+:ROW])
      );
    end

    // A level of one row is read as its last quarter is written.
    assign collides = REGISTERED_READS != 0 && DEPTH % 2 == 1 && writes[3] && write_addr == ADDR_BITS'(DEPTH - 1);
    assign from_rams = {collided_q ? newest_q : rows[3*ROW+:ROW], rows[0+:3*ROW]};

    always_ff @(posedge clk_i) collided_q <= collides;
  end else begin : g_no_rams
    assign {from_rams, collides} = '0;
  end

  // The lower levels lie in registers. Each link of this chain gives its own words if they are being read, and else those
  // of the link before.
  for (genvar store = IN_RAMS; store <= STORES; store++) begin : g_link
    logic [4*ROW-1:0] quarters;

    if (store == IN_RAMS) begin : g_first
      assign quarters = from_rams;
    end else begin : g_registers
      localparam int LEVEL = TOP_LEVEL - 2 * (store - 1), SIZE = 2 ** LEVEL, CHUNK = (SIZE < Q ? SIZE : Q) * LLR_BITS;
      localparam int WIDTH = (SIZE >= 4 ? SIZE / 4 : 1) * LLR_BITS;
      localparam logic [ROW-1:0] OWN_LANES = ROW'({WIDTH{1'b1}});
      logic [SIZE*LLR_BITS-1:0] llrs;

      if (store == STORES && SIZE <= Q) begin : g_lowest
        assign llrs = newest_q[CHUNK-1:0];
      end else begin : g_own
        always_ff @(posedge clk_i) begin
          for (int chunk = 0; chunk < SIZE * LLR_BITS / CHUNK; chunk++) begin
            if (write_i && outer_level_i == 4'(LEVEL + 1) && chunk_i[0] == 1'(chunk)) llrs[chunk*CHUNK+:CHUNK] <= llrs_i[CHUNK-1:0];
          end
        end
      end

      for (genvar quarter = 0; quarter < 4; quarter++) begin : g_read
        logic [ROW-1:0] earlier;

        assign earlier = g_link[store-1].quarters[quarter*ROW+:ROW];
        assign quarters[quarter*ROW+:ROW] = store == 1 || outer_level_i == 4'(LEVEL - 1) ?
            (earlier & ~OWN_LANES) | ROW'(llrs[quarter*SIZE/4*LLR_BITS+:WIDTH]) : earlier;
      end
    end
  end

  assign quarters_o = g_link[STORES].quarters;
endmodule
