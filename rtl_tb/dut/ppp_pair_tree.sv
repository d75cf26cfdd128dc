// The LLRs of a decoder of two levels a pass, from the channel's to the nodes'.
//
// A pass reads a stored level and computes the two below it, the outer and the inner. Only inner levels are stored, the
// highest of them with M/8 LLRs, a block. The pass into a block, a top pass, reads the top levels, which are not stored.
// A shorter code lies at the start of the tree, with LLRs of 0 past its end, so the levels above it hand it down by g.
// Below the root, words are sign and magnitude; the most negative two's-complement word, if it is kept, takes a bit more.
module ppp_pair_tree #(
    parameter int M = 512,
    parameter int L = 8,
    parameter int P = 32,
    parameter int NODE = 32,
    parameter int CHANNEL_BITS = 6,
    parameter int LLR_BITS = 8,
    parameter int SYMMETRIC = 1,
    parameter int ROOTS = 1,
    parameter int FAMILY_PPP = 1,
    localparam int LEVELS = $clog2(M),
    localparam int CHUNK_BITS = $clog2(M / P),
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int BITS = LLR_BITS + 1 - SYMMETRIC,
    localparam int ROW = P * BITS
) (
    input  logic                        clk_i,
    // From the controller.
    input  logic                        restart_i,      // no stage is under way
    input  logic                        tau_i,          // a stage's first cycle, which fetches its first chunk
    input  logic                        pass_i,         // a chunk of two levels
    input  logic                        store_i,        // whose inner level is stored
    input  logic                        inner_i,        // the pass ends at its inner level
    input  logic                        last_chunk_i,   // it is the pass's last chunk
    input  logic                        stage_i,        // the segment being decoded
    input  logic [3:0]                  root_level_i,   // log2 of its length
    input  logic [LEVELS-1:0]           target_i,       // the position that the walk is making for
    input  logic [3:0]                  outer_level_i,  // of this pass
    input  logic [CHUNK_BITS-1:0]       chunk_i,        // which P/2 LLRs of its inner level
    // To and from the channel banks.
    output logic [CHUNK_BITS-1:0]       fetch_chunk_o,  // the chunk of the next top pass
    input  logic [4*P-1:0]              mask_i,         // its lanes whose XOR is kept
    input  logic [4*P*CHANNEL_BITS-1:0] upper_i,        // its channel LLRs in the first segment's place
    input  logic [4*P*CHANNEL_BITS-1:0] lower_i,        // and in the second's
    // To and from the rest of the core.
    input  logic [L-1:0]                live_i,         // the slots that hold a path
    input  logic                        permute_i,      // each slot takes its parent's state
    input  logic [L*SLOT_BITS-1:0]      parents_i,      // for each slot, the slot that its path comes from
    input  logic [L*M/8-1:0]            rows_i,         // each path's codeword of the newest block
    output logic                        new_block_o,    // those are kept here, and must now be cleared
    output logic [L*SLOT_BITS-1:0]      banks_o,        // the bank, or in a top pass the root, that each slot reads
    output logic [L*ROW-1:0]            llrs_o,         // each slot's results
    output logic [L*NODE*BITS-1:0]      node_llrs_o     // in a node's last chunk, all its LLRs
);
  if (P < 2 || P > M / 8 || NODE > P) begin : g_bad_p
    ppp_error_two_levels_a_pass_need_P_from_2_to_an_eighth_of_a_segment_and_no_node_above_P u_error ();
  end

  localparam int Q = P / 2, TOP_LEVEL = LEVELS - 3, STORES = (TOP_LEVEL + 1) / 2;
  localparam logic [CHUNK_BITS-1:0] LAST_CHUNK = CHUNK_BITS'(M / 8 / Q - 1);

  logic [CHUNK_BITS-1:0] sums_chunk;
  logic [L*4*P-1:0] first_codewords;
  logic [L*2*P-1:0] top_sums;
  logic [L*P-1:0] outer_sums;
  logic [L*Q-1:0] inner_sums;
  logic [L*2*ROW-1:0] by_bank, by_slot;
  logic [ROOTS*4*ROW-1:0] by_root;
  logic [LEVELS:0] takes_g;
  logic at_top, top, fetch, fetch_g, fresh_q, outer_g, inner_g;

  assign at_top = outer_level_i == 4'(TOP_LEVEL + 1);
  assign top = pass_i && at_top;
  assign new_block_o = top && last_chunk_i;
  assign takes_g = {target_i | ({LEVELS{1'b1}} << root_level_i), 1'b0};
  assign {outer_g, inner_g} = 2'(takes_g >> outer_level_i);

  // The fetch runs a chunk ahead, so a top pass's last chunk fetches for the next block.
  assign fetch = tau_i || top;
  assign fetch_g = takes_g[LEVELS] || (!tau_i && fetch_chunk_o == '0 && target_i[LEVELS-2-:2] == 2'b11);
  assign sums_chunk = fresh_q ? fetch_chunk_o : chunk_i;

  always_ff @(posedge clk_i) begin
    if (restart_i) fetch_chunk_o <= '0;
    else if (fetch) fetch_chunk_o <= (fetch_chunk_o + 1'b1) & LAST_CHUNK;
    fresh_q <= restart_i || (fresh_q && !new_block_o);
  end

  for (genvar root = 0; root < ROOTS; root++) begin : g_root
    ppp_top_levels #(
        .M(M), .P(P), .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC), .FAMILY_PPP(FAMILY_PPP)
    ) u_top_levels (
        .clk_i, .fetch_i(fetch), .chunk_i(fetch_chunk_o), .use_g_i(fetch_g), .root_level_i, .post_i(stage_i), .mask_i,
        .upper_i, .lower_i, .fresh_i(fresh_q), .first_codeword_i(first_codewords[root*4*P+:4*P]),
        .if_zero_o(by_root[root*4*ROW+:2*ROW]), .if_one_o(by_root[root*4*ROW+2*ROW+:2*ROW])
    );
  end

  // The pointer memory counts the stored levels from 1, and the root as the one above them.
  ppp_pointer_memory #(.M(2 ** (STORES + 1)), .L(L)) u_pointer_memory (
      .clk_i, .level_i(tau_i ? 4'(STORES + 1) : outer_level_i >> 1), .write_i(tau_i || store_i), .permute_i, .parents_i,
      .banks_o
  );

  ppp_crossbar #(.L(L), .WIDTH(2 * ROW)) u_quarters (.rows_i(by_bank), .select_i(banks_o), .rows_o(by_slot));

  logic [L*4*ROW-1:0] from_top;

  if (ROOTS > 1) begin : g_many_roots
    ppp_crossbar #(.L(L), .WIDTH(4 * ROW)) u_roots (.rows_i(by_root), .select_i(banks_o), .rows_o(from_top));
  end else begin : g_one_root
    assign from_top = {L{by_root}};
  end

  ppp_block_sums #(.M(M), .L(L), .Q(Q), .CHUNK_BITS(CHUNK_BITS)) u_block_sums (
      .clk_i, .target_i, .outer_level_i, .chunk_i(sums_chunk), .top_i(top), .last_chunk_i, .fresh_i(fresh_q), .permute_i,
      .parents_i, .rows_i, .first_codewords_o(first_codewords), .top_sums_o(top_sums), .outer_sums_o(outer_sums),
      .inner_sums_o(inner_sums)
  );

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [ROW/2-1:0] inner_llrs;

    ppp_pair_bank #(.TOP_LEVEL(TOP_LEVEL), .Q(Q), .LLR_BITS(BITS), .CHUNK_BITS(CHUNK_BITS)) u_bank (
        .clk_i, .outer_level_i, .chunk_i, .write_i(store_i && live_i[slot]), .llrs_i(inner_llrs),
        .quarters_o(by_bank[slot*2*ROW+:2*ROW])
    );

    ppp_pair_pes #(.TOP_LEVEL(TOP_LEVEL), .P(P), .NODE(NODE), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_pes (
        .clk_i, .outer_level_i, .inner_i, .from_top_i(at_top), .stored_i(by_slot[slot*2*ROW+:2*ROW]),
        .if_zero_i(from_top[slot*4*ROW+:2*ROW]), .if_one_i(from_top[slot*4*ROW+2*ROW+:2*ROW]),
        .top_sums_i(top_sums[slot*2*P+:2*P]), .outer_g_i(outer_g), .outer_sums_i(outer_sums[slot*P+:P]),
        .inner_g_i(inner_g), .inner_sums_i(inner_sums[slot*Q+:Q]), .inner_llrs_o(inner_llrs),
        .llrs_o(llrs_o[slot*ROW+:ROW]), .node_llrs_o(node_llrs_o[slot*NODE*BITS+:NODE*BITS])
    );
  end

  // Only the slots that can enter a stage hand their codeword on.
  logic unused_codewords;
  assign unused_codewords = ^first_codewords;
endmodule
