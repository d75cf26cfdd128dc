// One path's LLRs for every second level, from TOP_LEVEL down. A pass writes its inner level, Q words a cycle, and reads
// the level two above that, as four quarters side by side. A quarter of Q words or more is a RAM.
module ppp_pair_bank #(
    parameter int TOP_LEVEL = 6,
    parameter int Q = 16,
    parameter int LLR_BITS = 8,
    parameter int CHUNK_BITS = 4,
    localparam int ROW = Q * LLR_BITS
) (
    input  logic                  clk_i,
    input  logic [3:0]            outer_level_i,  // the level between the one read and the one written
    input  logic [CHUNK_BITS-1:0] chunk_i,        // which Q lanes of the level written, and of each quarter
    input  logic                  write_i,        // llrs_i are stored
    input  logic [ROW-1:0]        llrs_i,         // a chunk of the inner level
    output logic [4*ROW-1:0]      quarters_o      // level 1 has its two words in quarters 0 and 2
);
  localparam int STORES = (TOP_LEVEL + 1) / 2;

  // Each link of this chain gives its own words if they are being read, and else those of the link before.
  for (genvar store = 0; store < STORES; store++) begin : g_store
    localparam int LEVEL = TOP_LEVEL - 2 * store, SIZE = 2 ** LEVEL;
    localparam int LANES = SIZE >= 4 * Q ? Q : SIZE >= 4 ? SIZE / 4 : 1, WIDTH = LANES * LLR_BITS;
    logic [4*WIDTH-1:0] own;
    logic [4*ROW-1:0] quarters;
    logic write;

    assign write = write_i && outer_level_i == 4'(LEVEL + 1);

    if (SIZE >= 4 * Q) begin : g_rams
      localparam int DEPTH = SIZE / 4 / Q, ADDR_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1;
      logic [ADDR_BITS-1:0] address;

      assign address = DEPTH > 1 ? chunk_i[ADDR_BITS-1:0] : '0;

      for (genvar quarter = 0; quarter < 4; quarter++) begin : g_quarter
        ppp_ram #(.WIDTH(ROW), .DEPTH(DEPTH)) u_ram (
            .clk_i, .write_i(write && chunk_i[$clog2(DEPTH)+:2] == 2'(quarter)), .write_addr_i(address),
            .write_data_i(llrs_i), .read_addr_i(address), .read_data_o(own[quarter*ROW+:ROW])
        );
      end
    end else begin : g_registers
      localparam int CHUNK = (SIZE < Q ? SIZE : Q) * LLR_BITS;
      logic [SIZE*LLR_BITS-1:0] llrs_q;

      always_ff @(posedge clk_i) begin
        for (int chunk = 0; chunk * Q < SIZE; chunk++) begin
          if (write && chunk_i[0] == 1'(chunk)) llrs_q[chunk*CHUNK+:CHUNK] <= llrs_i[CHUNK-1:0];
        end
      end

      for (genvar quarter = 0; quarter < 4; quarter++) begin : g_quarter
        assign own[quarter*WIDTH+:WIDTH] = llrs_q[quarter*SIZE/4*LLR_BITS+:WIDTH];
      end
    end

    for (genvar quarter = 0; quarter < 4; quarter++) begin : g_read
      if (store == 0) begin : g_first
        assign quarters[quarter*ROW+:ROW] = ROW'(own[quarter*WIDTH+:WIDTH]);
      end else begin : g_next
        localparam logic [ROW-1:0] OWN_LANES = ROW'({WIDTH{1'b1}});
        logic [ROW-1:0] earlier;

        assign earlier = g_store[store-1].quarters[quarter*ROW+:ROW];
        assign quarters[quarter*ROW+:ROW] =
            outer_level_i == 4'(LEVEL - 1) ? (earlier & ~OWN_LANES) | ROW'(own[quarter*WIDTH+:WIDTH]) : earlier;
      end
    end
  end

  assign quarters_o = g_store[STORES-1].quarters;
endmodule
