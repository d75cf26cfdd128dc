`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Each segment's unfrozen positions, a row of which the walk reads at a time, and the position at which its walk starts.
module ppp_tables #(
    parameter int M = 512,
    parameter int SEGMENTS = 2,
    parameter int ROW = 32,  // a word of the code packet, or a node if that is wider
    parameter int SKIP_FROZEN = 0,
    parameter int LIST_HANDOFF = 0,
    parameter int REGISTERED_READS = 0,
    localparam int LEVELS = $clog2(M), WIDTH = M < 32 ? M : 32
) (
    input  logic                       clk_i,
    input  logic                       write_i,       // a word of a table is taken
    input  logic [2:0]                 segment_i,     // whose
    input  logic [LEVELS-1:0]          position_i,    // its first position
    input  logic [WIDTH-1:0]           word_i,
    input  logic [3:0]                 root_level_i,  // log2 of a segment's length, which may be less than a word's
    input  ppp_ahead_t                 ahead_i,
    output logic [ROW-1:0]             info_o,        // the row that ahead_i last asked for
    output logic [SEGMENTS*LEVELS-1:0] starts_o
);
  localparam int DEPTH = SEGMENTS * M / ROW, ADDR_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1;

  for (genvar part = 0; part < ROW / WIDTH; part++) begin : g_part
    logic write;

    assign write = write_i && 32'(position_i) % ROW / WIDTH == part;

    ppp_memory #(.WIDTH(WIDTH), .DEPTH(DEPTH), .REGISTERED_READS(REGISTERED_READS)) u_memory (
        .clk_i, .write_i(write), .write_data_i(word_i),
        .write_addr_i(ADDR_BITS'(32'({segment_i, position_i}) / ROW % DEPTH)), .read_i(ahead_i.moves),
        .read_addr_i(ADDR_BITS'(32'({ahead_i.segment, ahead_i.target[LEVELS-1:0]}) / ROW % DEPTH)), .read_data_o(info_o[part*WIDTH+:WIDTH])
    );
  end

  // A lone path starts at the first unfrozen position, or at the last position if all are frozen.
  if (SKIP_FROZEN != 0) begin : g_skip
    logic [LEVELS-1:0] first;
    logic found_q, searches;

    always_comb begin
      first = ~({LEVELS{1'b1}} << root_level_i) & LEVELS'(WIDTH - 1);
      for (int lane = WIDTH - 1; lane >= 0; lane--) begin
        if (word_i[lane] && lane >> root_level_i == 0) first = LEVELS'(lane);
      end
    end

    assign searches = write_i && (position_i == '0 || !found_q);

    always_ff @(posedge clk_i) if (searches) found_q <= word_i != '0;

    for (genvar index = 0; index < SEGMENTS; index++) begin : g_segment
      logic [LEVELS-1:0] start_q;

      always_ff @(posedge clk_i) if (searches && segment_i == 3'(index)) start_q <= position_i | first;

      // Paths that are handed over together pay for frozen bits, so they skip none.
      assign starts_o[index*LEVELS+:LEVELS] = index == 0 || LIST_HANDOFF == 0 ? start_q : '0;
    end
  end else begin : g_no_skip
    assign starts_o = '0;
  end
endmodule
