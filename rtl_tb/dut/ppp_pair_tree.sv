`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The LLRs of a decoder of two levels a pass, from the channel's to the nodes'.
//
// A pass reads a stored level and computes the two below it, the outer and the inner. Only inner levels are stored, the
// highest of them with M/8 LLRs, a block. The pass into a block, a top pass, reads the top levels, which are not stored.
// A shorter code lies at the start of the tree, with LLRs of 0 past its end, so the levels above it hand it down by g.
// Below the root, words are sign and magnitude; the most negative two's-complement word, if it is kept, takes a bit more.
module ppp_pair_tree #(
    parameter int M = 512,
    parameter int SEGMENTS = 2,
    parameter int L = 8,
    parameter int P = 64,
    parameter int NODE = 1,
    parameter int WORD = 1,
    parameter int CHANNEL_BITS = 6,
    parameter int LLR_BITS = 8,
    parameter int SYMMETRIC = 1,
    parameter int LIST_HANDOFF = 0,
    parameter int ONE_SEGMENT = 0,  // 1: codes of one segment can be loaded
    parameter int RATE_MATCHING = 0,
    parameter int REGISTERED_READS = 0,
    localparam int MASKS = SEGMENTS > 1 ? SEGMENTS / 2 * $clog2(SEGMENTS) : 1,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1, LANES = NODE, BITS = LLR_BITS + 1 - SYMMETRIC
) (
    input  logic                      clk_i,
    input  ppp_step_t                 step_i,
    input  ppp_ahead_t                ahead_i,
    input  ppp_code_t                 code_i,
    input  logic [MASKS*M-1:0]        mask_i,      // the XORs that the joins keep
    input  ppp_write_t                write_i,     // a row of the channel memory
    input  logic [P*CHANNEL_BITS-1:0] row_i,       // what is written there
    output logic [P*CHANNEL_BITS-1:0] row_o,       // what it held
    input  logic [L-1:0]              live_i,      // the slots that hold a path
    input  logic [L*SLOT_BITS-1:0]    parents_i,   // for each slot, the slot that its path comes from
    input  logic [L*WORD-1:0]         words_i,     // with a node's last sort: each slot's codeword
    output logic [L*LANES*BITS-1:0]   node_llrs_o  // with a pass to a node: each slot's LLRs
);
  if (P < 2 || P > M / 8 || NODE > P) begin : g_bad_p
    ppp_error_two_levels_a_pass_need_P_from_2_to_an_eighth_of_a_segment_and_no_node_above_P u_error ();
  end

  localparam int LEVELS = $clog2(M), CHUNK_BITS = $clog2(M / P), ROW = P * BITS;
  localparam int Q = P / 2, BLOCK = M / 8, TOP_LEVEL = LEVELS - 3, STORES = (TOP_LEVEL + 1) / 2;
  // The slots that can enter a stage.
  localparam int ROOTS = SEGMENTS > 1 && LIST_HANDOFF != 0 ? L : 1;
  localparam int OFFERS = ROOTS > L / 2 ? ROOTS : L / 2, OFFER_BITS = OFFERS > 1 ? $clog2(OFFERS) : 1;
  localparam logic [CHUNK_BITS-1:0] LAST_CHUNK = CHUNK_BITS'(BLOCK / Q - 1);
  // Each pair of segments has its own channel memory. The joins above it add a bit for each row.
  localparam int PAIRS = (SEGMENTS + 1) / 2, GROWN_BITS = CHANNEL_BITS + $clog2(PAIRS);
  localparam int JOINED_BITS = GROWN_BITS < LLR_BITS ? GROWN_BITS : LLR_BITS, FETCHED = 4 * P * CHANNEL_BITS;

  wire [P*CHANNEL_BITS-1:0] rows[PAIRS];
  logic [2*PAIRS*FETCHED-1:0] channel;
  logic [4*P*JOINED_BITS-1:0] upper, lower;
  logic [MASKS*4*P-1:0] masks;
  logic [4*P-1:0] mask;
  logic [CHUNK_BITS-1:0] chunk, fetch_chunk_d, fetch_chunk_q, sums_chunk_q;
  logic [LEVELS-1:0] target;
  logic [LEVELS:0] takes_g;
  logic [L*SLOT_BITS-1:0] banks;
  logic [L-1:0] wanted;
  logic [L*BLOCK-1:0] newest_block;
  logic [L*4*P-1:0] first_codewords;
  logic [L*2*P-1:0] top_sums;
  logic [L*P-1:0] outer_sums;
  logic [L*Q-1:0] inner_sums;
  logic [2*OFFERS*2*ROW-1:0] by_bank;
  logic [ROOTS*4*ROW-1:0] by_root;
  logic [OFFERS*4*ROW-1:0] offers;
  logic [L*OFFER_BITS-1:0] choices;
  logic [L*4*ROW-1:0] chosen;
  logic one_segment, restart, store, at_top_q, top, new_block, fetch, fetch_g, fresh_d, fresh_q, outer_g, inner_g;

  assign {target, chunk} = {LEVELS'(step_i.target), CHUNK_BITS'(step_i.chunk)};
  assign one_segment = ONE_SEGMENT != 0 && code_i.one_segment;
  assign restart = step_i.load || step_i.check;
  assign store = step_i.pass && !step_i.to_node;
  assign top = step_i.pass && at_top_q;
  assign new_block = top && step_i.last_chunk;
  assign takes_g = {target | ({LEVELS{1'b1}} << code_i.root_level), 1'b0};
  assign {outer_g, inner_g} = 2'(takes_g >> step_i.outer_level);

  // The fetch runs a chunk ahead, so a top pass's last chunk fetches for the next block.
  assign fetch = step_i.tau || top;
  assign fetch_g = takes_g[LEVELS] || (!step_i.tau && fetch_chunk_q == '0 && target[LEVELS-2-:2] == 2'b11);
  assign fetch_chunk_d = restart ? '0 : (fetch_chunk_q + 1'b1) & LAST_CHUNK;
  assign fresh_d = restart || (fresh_q && !new_block);

  always_ff @(posedge clk_i) begin
    if (ahead_i.starts || fetch) fetch_chunk_q <= fetch_chunk_d;
    at_top_q <= ahead_i.outer_level == 4'(TOP_LEVEL + 1);
    fresh_q <= fresh_d;
    sums_chunk_q <= fresh_d ? fetch_chunk_d : CHUNK_BITS'(ahead_i.chunk);
  end

  for (genvar pair = 0; pair < PAIRS; pair++) begin : g_pair
    logic [P*CHANNEL_BITS-1:0] row;

    ppp_channel_banks #(
        .M(M), .P(P), .CHANNEL_BITS(CHANNEL_BITS), .SEGMENTS(SEGMENTS / PAIRS), .CHANGES_ROWS((pair == 0 ? ONE_SEGMENT : 0) | RATE_MATCHING),
        .PAIR(pair), .REGISTERED_READS(REGISTERED_READS)
    ) u_channel_banks (
        .clk_i, .loading_i(step_i.load), .write_i, .joined_i(one_segment), .root_level_i(code_i.root_level),
        .llrs_i(row_i), .row_o(row), .starts_i(ahead_i.starts), .fetch_i(fetch), .fetch_chunk_i(fetch_chunk_q),
        .upper_o(channel[2*pair*FETCHED+:FETCHED]), .lower_o(channel[(2*pair+1)*FETCHED+:FETCHED])
    );

    assign rows[pair] = row;
  end

  assign row_o = rows[32'(write_i.pair)%PAIRS];

  for (genvar block = 0; block < 8 * MASKS; block++) begin : g_mask
    logic [BLOCK-1:0] kept;

    assign kept = mask_i[block*BLOCK+:BLOCK];
    assign masks[block*Q+:Q] = block < 8 && one_segment ? '0 : kept[Q*fetch_chunk_q[CHUNK_BITS-3:0]+:Q];
  end

  if (SEGMENTS > 2) begin : g_joins
    ppp_joins #(
        .SEGMENTS(SEGMENTS), .LANES(4 * P), .CHUNKS(BLOCK / Q), .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC),
        .REGISTERED_READS(REGISTERED_READS)
    ) u_joins (
        .clk_i, .step_i, .code_i, .chunk_i(fetch_chunk_q[CHUNK_BITS-3:0]), .reads_i(ahead_i.starts || fetch),
        .next_i(fetch_chunk_d[CHUNK_BITS-3:0]), .fresh_i(fresh_q), .codeword_i(first_codewords[4*P-1:0]),
        .masks_i(masks), .llrs_i(channel), .llrs_o({lower, upper}), .mask_o(mask)
    );
  end else begin : g_one_pair
    assign {lower, upper, mask} = {channel, masks};
  end

  for (genvar root = 0; root < ROOTS; root++) begin : g_root
    ppp_top_levels #(
        .M(M), .P(P), .CHANNEL_BITS(JOINED_BITS), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC), .FAMILY_PPP(SEGMENTS > 1 ? 1 : 0),
        .REGISTERED_READS(REGISTERED_READS)
    ) u_top_levels (
        .clk_i, .fetch_i(fetch), .chunk_i(fetch_chunk_q), .use_g_i(fetch_g), .root_level_i(code_i.root_level),
        .post_i(1'(step_i.segment)), .mask_i(mask), .upper_i(upper), .lower_i(lower), .fresh_i(fresh_q),
        .first_codeword_i(first_codewords[root*4*P+:4*P]), .if_zero_o(by_root[root*4*ROW+:2*ROW]),
        .if_one_o(by_root[root*4*ROW+2*ROW+:2*ROW])
    );
  end

  // The pointer memory counts the stored levels from 1, and the root as the one above them. A lone root needs no pointer.
  ppp_pointer_memory #(.M(2 ** (ROOTS > 1 ? STORES + 1 : STORES)), .L(L)) u_pointer_memory (
      .clk_i, .level_i(step_i.tau ? 4'(STORES + 1) : step_i.outer_level >> 1), .write_i(step_i.tau || store),
      .permute_i(step_i.permute), .parents_i, .banks_o(banks), .live_i, .next_level_i(ahead_i.outer_level >> 1), .wanted_o(wanted)
  );

  // Each path chooses an offer, which is two banks, and picks one of them. In a top pass an offer is the two results of a
  // root, and the path picks in each lane. So one crossbar serves both.
  for (genvar offer = 0; offer < OFFERS; offer++) begin : g_offer
    assign offers[offer*4*ROW+:4*ROW] =
        offer < ROOTS && (at_top_q || 2 * offer >= L) ? by_root[offer%ROOTS*4*ROW+:4*ROW] : by_bank[offer*4*ROW+:4*ROW];
  end

  for (genvar bank = L; bank < 2 * OFFERS; bank++) begin : g_no_bank
    assign by_bank[bank*2*ROW+:2*ROW] = '0;
  end

  ppp_crossbar #(.L(L), .WIDTH(4 * ROW), .ROWS(OFFERS)) u_quarters (.rows_i(offers), .select_i(choices), .rows_o(chosen));

  ppp_partial_sums #(.M(BLOCK), .L(L), .P(BLOCK), .WORD(WORD)) u_partial_sums (
      .clk_i, .clear_i(new_block), .permute_i(step_i.permute), .parents_i, .add_i(step_i.decides),
      .position_i(TOP_LEVEL'(step_i.position)), .node_level_i(step_i.level), .words_i,
      .read_offset_i(TOP_LEVEL'(0)), .sums_o(newest_block)
  );

  ppp_block_sums #(.M(M), .L(L), .Q(Q), .CHUNK_BITS(CHUNK_BITS), .REGISTERED_READS(REGISTERED_READS)) u_block_sums (
      .clk_i, .target_i(target), .outer_level_i(step_i.outer_level), .chunk_i(sums_chunk_q), .fetch_i(fetch), .top_i(top),
      .last_chunk_i(step_i.last_chunk), .fresh_i(fresh_q), .permute_i(step_i.permute), .parents_i, .rows_i(newest_block),
      .first_codewords_o(first_codewords), .top_sums_o(top_sums), .outer_sums_o(outer_sums), .inner_sums_o(inner_sums)
  );

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [ROW/2-1:0] inner_llrs;
    logic [SLOT_BITS-1:0] bank;

    assign bank = banks[slot*SLOT_BITS+:SLOT_BITS];
    assign choices[slot*OFFER_BITS+:OFFER_BITS] = !at_top_q ? OFFER_BITS'(bank >> 1) : ROOTS > 1 ? OFFER_BITS'(bank) : '0;

    ppp_pair_bank #(.TOP_LEVEL(TOP_LEVEL), .Q(Q), .LLR_BITS(BITS), .CHUNK_BITS(CHUNK_BITS), .REGISTERED_READS(REGISTERED_READS)) u_bank (
        .clk_i, .outer_level_i(step_i.outer_level), .chunk_i(chunk), .write_i(store && live_i[slot]), .llrs_i(inner_llrs),
        .reads_i(ahead_i.pass && (REGISTERED_READS == 0 || wanted[slot])), .next_level_i(ahead_i.outer_level), .next_chunk_i(CHUNK_BITS'(ahead_i.chunk)),
        .quarters_o(by_bank[slot*2*ROW+:2*ROW])
    );

    ppp_pair_pes #(.TOP_LEVEL(TOP_LEVEL), .P(P), .NODE(NODE), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_pes (
        .clk_i, .outer_level_i(step_i.outer_level), .inner_i(step_i.inner), .offer_i(chosen[slot*4*ROW+:4*ROW]),
        .picks_i(at_top_q ? top_sums[slot*2*P+:2*P] : {2 * P{L > 1 && bank[0]}}), .outer_g_i(outer_g),
        .outer_sums_i(outer_sums[slot*P+:P]), .inner_g_i(inner_g), .inner_sums_i(inner_sums[slot*Q+:Q]),
        .inner_llrs_o(inner_llrs), .node_llrs_o(node_llrs_o[slot*NODE*BITS+:NODE*BITS])
    );
  end

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (step_i.load) was_cleared <= 1'b1;
    if (was_cleared) begin
      assert (!step_i.pass || 1'(step_i.outer_level) != 1'(TOP_LEVEL)) else $error("a pass reads a level that is not stored");
      assert (!step_i.tau || {1'b0, live_i} >> ROOTS == '0) else $error("a path enters a stage in a slot that has no top levels");
    end
  end
`endif
endmodule
