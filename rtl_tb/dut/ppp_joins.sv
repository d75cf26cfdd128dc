`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The joins above a pair of segments. From the channel LLRs of all segments it computes, in the same cycle, what a code
// of just that pair would have received. Row r joins halves of 2^r segments, and row 0 is left to the tree's own tau stage.
module ppp_joins #(
    parameter int SEGMENTS = 4,
    parameter int LANES = 64,  // a chunk: the same positions of every segment
    parameter int CHUNKS = 8,
    parameter int CHANNEL_BITS = 6,
    parameter int LLR_BITS = 8,
    parameter int SYMMETRIC = 1,
    parameter int REGISTERED_READS = 0,
    localparam int ROWS = $clog2(SEGMENTS), ADDR_BITS = $clog2(CHUNKS), MASK_ROW = SEGMENTS / 2 * LANES,
    localparam int BITS = CHANNEL_BITS + ROWS - 1 < LLR_BITS ? CHANNEL_BITS + ROWS - 1 : LLR_BITS
) (
    input  logic                                   clk_i,
    input  ppp_step_t                              step_i,
    input  ppp_code_t                              code_i,
    input  logic [ADDR_BITS-1:0]                   chunk_i,
    input  logic                                   reads_i,     // another chunk is next
    input  logic [ADDR_BITS-1:0]                   next_i,      // which
    input  logic                                   fresh_i,     // the last stage's codeword is still there
    input  logic [LANES-1:0]                       codeword_i,  // and this is its chunk, which is kept for later
    input  logic [ROWS*MASK_ROW-1:0]               masks_i,     // the chunk of each table of kept XORs
    input  logic [SEGMENTS*LANES*CHANNEL_BITS-1:0] llrs_i,      // and of each segment's channel LLRs
    output logic [2*LANES*BITS-1:0]                llrs_o,      // the pair's, its first segment lowest
    output logic [LANES-1:0]                       mask_o       // the XORs that its own join keeps
);
  logic [ROWS-1:0] segment;
  logic [SEGMENTS*LANES-1:0] codewords;

  assign segment = ROWS'(step_i.segment);
  assign mask_o = masks_i[LANES*(32'(segment)/2)+:LANES];

  // The last pair lies in no left half. A pair's second codeword is needed in the very stage in which it is stored.
  assign codewords[(SEGMENTS-2)*LANES+:2*LANES] = '0;

  for (genvar index = 0; index < SEGMENTS - 2; index++) begin : g_codeword
    logic [LANES-1:0] kept;
    logic arrives;

    assign arrives = fresh_i && segment == ROWS'(index + 1);
    assign codewords[index*LANES+:LANES] = index % 2 == 1 && arrives ? codeword_i : kept;

    ppp_memory #(.WIDTH(LANES), .DEPTH(CHUNKS), .REGISTERED_READS(REGISTERED_READS)) u_memory (
        .clk_i, .write_i(arrives), .write_addr_i(chunk_i), .write_data_i(codeword_i), .read_i(reads_i), .read_addr_i(next_i),
        .read_data_o(kept)
    );
  end

  // Codewords are joined on the way up, and LLRs on the way down, where each row adds a bit at most.
  for (genvar row = 1; row < ROWS; row++) begin : g_row
    localparam int HALF = LANES << row, ABOVE = ROWS - 1 - row;
    localparam int IN_BITS = CHANNEL_BITS + ABOVE < LLR_BITS ? CHANNEL_BITS + ABOVE : LLR_BITS;
    localparam int OUT_BITS = IN_BITS < LLR_BITS ? IN_BITS + 1 : LLR_BITS;
    logic [SEGMENTS*LANES-1:0] below, words;
    logic [2*HALF*IN_BITS-1:0] above;
    logic [HALF*OUT_BITS-1:0] llrs;
    logic [HALF-1:0] mask;
    logic [31:0] place;  // of the join that holds the segment, within the row

    if (row == 1) begin : g_lowest
      assign below = codewords;
    end else begin : g_higher
      assign below = g_row[row-1].words;
    end

    if (ABOVE == 0) begin : g_top
      assign above = llrs_i;
    end else begin : g_lower
      assign above = g_row[row+1].llrs;
    end

    ppp_partial_layer #(.BITS(SEGMENTS * LANES), .HALF(HALF / 2)) u_layer (
        .words_i(below), .mask_i(masks_i[(row-1)*MASK_ROW+:MASK_ROW]), .words_o(words)
    );

    // A code of fewer segments lies at the start, and the rows above it pass it through.
    assign place = 32'(segment) >> (row + 1);
    assign mask = code_i.last_segment[row] ? masks_i[row*MASK_ROW+HALF*place+:HALF] : '0;

    // A sum of two symmetric words that has room needs no clamp.
    ppp_tau_stage #(.P(HALF), .CHANNEL_BITS(IN_BITS), .LLR_BITS(OUT_BITS), .SYMMETRIC(OUT_BITS > IN_BITS ? 0 : SYMMETRIC)) u_tau_stage (
        .post_i(segment[row]), .mask_i(mask), .upper_i(above[0+:HALF*IN_BITS]), .lower_i(above[HALF*IN_BITS+:HALF*IN_BITS]),
        .first_codeword_i(words[2*HALF*place+:HALF]), .llrs_o(llrs)
    );
  end

  assign llrs_o = g_row[1].llrs;

`ifndef SYNTHESIS
  always @(posedge clk_i) if (step_i.tau) assert (fresh_i) else $error("a stage starts without the last one's codeword");
`endif
endmodule
