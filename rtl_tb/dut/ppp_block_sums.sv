// The partial sums of a decoder of two levels a pass. A segment is eight blocks. Only the newest block's codeword, in
// ppp_partial_sums, is copied at a sort. The top pass into the next block stores the codeword of the left child that has
// just ended, of one, two or four blocks, in the slot's own bank. There it stays, and is found by a pointer.
module ppp_block_sums #(
    parameter int M = 512,
    parameter int L = 8,
    parameter int Q = 16,
    parameter int CHUNK_BITS = 4,
    parameter int REGISTERED_READS = 0,
    localparam int LEVELS = $clog2(M),
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int BLOCK = M / 8
) (
    input  logic                   clk_i,
    input  logic [LEVELS-1:0]      target_i,           // the position that the walk is making for
    input  logic [3:0]             outer_level_i,      // of this pass
    input  logic [CHUNK_BITS-1:0]  chunk_i,            // which Q lanes are read
    input  logic                   fetch_i,            // the chunk after it is next
    input  logic                   top_i,              // it is a top pass
    input  logic                   last_chunk_i,       // and its last chunk
    input  logic                   fresh_i,            // the stage's first, so the blocks are still the last stage's
    input  logic                   permute_i,          // each slot takes its parent's pointers
    input  logic [L*SLOT_BITS-1:0] parents_i,          // for each slot, the slot that its path comes from
    input  logic [L*BLOCK-1:0]     rows_i,             // each path's codeword of the newest block
    output logic [L*8*Q-1:0]       first_codewords_o,  // these four as in ppp_pair_sums, for each slot
    output logic [L*4*Q-1:0]       top_sums_o,         // for the level below the root
    output logic [L*2*Q-1:0]       outer_sums_o,       // for the outer level
    output logic [L*Q-1:0]         inner_sums_o        // for the inner level
);
  localparam int CHUNKS = BLOCK / Q, ADDR_BITS = $clog2(CHUNKS);

  logic [2:0] block;
  logic [ADDR_BITS-1:0] read_addr;
  logic [L*7*Q-1:0] ended, stored;
  logic [L*3*SLOT_BITS-1:0] pointers, inherited;

  assign block = fresh_i ? 3'd0 : target_i[LEVELS-1-:3];
  assign read_addr = ADDR_BITS'(32'(chunk_i) + 1 + REGISTERED_READS);

  ppp_crossbar #(.L(L), .WIDTH(3 * SLOT_BITS)) u_inherit (.rows_i(pointers), .select_i(parents_i), .rows_o(inherited));

  // A row has a chunk of each of the child's blocks, for every slot.
  for (genvar level = 0; level < 3; level++) begin : g_level
    localparam int WIDTH = Q << level, FIRST = WIDTH - Q;
    logic [L*SLOT_BITS-1:0] banks_d, banks_q;
    logic [L*WIDTH-1:0] written, row, by_bank, by_slot;
    logic write, read, is_stored_q;  // else the walk skipped that child, or has not reached it, and it is all zeros

    assign write = top_i && 32'(block) % (2 << level) == 1 << level;
    assign read = fetch_i && (write ? 32'(read_addr) <= REGISTERED_READS : is_stored_q);

    ppp_memory #(.WIDTH(L * WIDTH), .DEPTH(CHUNKS), .REGISTERED_READS(REGISTERED_READS)) u_memory (
        .clk_i, .write_i(write), .write_addr_i(chunk_i[ADDR_BITS-1:0]), .write_data_i(written),
        .read_i(read), .read_addr_i(read_addr), .read_data_o(row)
    );

    // The way from here through the PEs is the decoder's longest, so a RAM is read two chunks ahead, into a register.
    if (REGISTERED_READS != 0) begin : g_register
      always_ff @(posedge clk_i) if (read) by_bank <= row;
    end else begin : g_direct
      assign by_bank = row;
    end

    ppp_crossbar #(.L(L), .WIDTH(WIDTH)) u_read (.rows_i(by_bank), .select_i(banks_q), .rows_o(by_slot));

    for (genvar slot = 0; slot < L; slot++) begin : g_slot
      assign written[slot*WIDTH+:WIDTH] = ended[slot*7*Q+FIRST+:WIDTH];
      assign stored[slot*7*Q+FIRST+:WIDTH] = is_stored_q ? by_slot[slot*WIDTH+:WIDTH] : '0;
      assign pointers[(slot*3+level)*SLOT_BITS+:SLOT_BITS] = banks_q[slot*SLOT_BITS+:SLOT_BITS];
      assign banks_d[slot*SLOT_BITS+:SLOT_BITS] = write ? SLOT_BITS'(slot) : inherited[(slot*3+level)*SLOT_BITS+:SLOT_BITS];
    end

    always_ff @(posedge clk_i) begin
      if (write || permute_i) banks_q <= banks_d;
      if (top_i && last_chunk_i) is_stored_q <= !fresh_i && (is_stored_q || write);
    end
  end

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    ppp_pair_sums #(.M(M), .Q(Q), .CHUNK_BITS(CHUNK_BITS)) u_sums (
        .target_i, .outer_level_i, .chunk_i, .top_i, .block_i(block), .row_i(rows_i[slot*BLOCK+:BLOCK]),
        .stored_i(stored[slot*7*Q+:7*Q]), .ended_o(ended[slot*7*Q+:7*Q]), .first_codeword_o(first_codewords_o[slot*8*Q+:8*Q]),
        .top_sums_o(top_sums_o[slot*4*Q+:4*Q]), .outer_sums_o(outer_sums_o[slot*2*Q+:2*Q]), .inner_sums_o(inner_sums_o[slot*Q+:Q])
    );
  end

`ifndef SYNTHESIS
  always @(posedge clk_i) if (top_i) assert (!permute_i) else $error("a block is stored while the paths move");
`endif
endmodule
