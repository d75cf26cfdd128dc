`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The LLRs of a decoder of one level a pass, from the channel's to the nodes'. Every level is stored, in two's complement.
module ppp_level_tree #(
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
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1, LANES = P < NODE ? P : NODE, BITS = LLR_BITS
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
  localparam int LEVELS = $clog2(M), CHUNK_BITS = $clog2(M / P), ROW = P * BITS;
  localparam int HALF = SEGMENTS > 1 ? M : M / 2, ADDR_BITS = $clog2(HALF / P);
  // Each pair of segments has its own channel memory. The joins above it add a bit for each row.
  localparam int PAIRS = (SEGMENTS + 1) / 2, GROWN_BITS = CHANNEL_BITS + $clog2(PAIRS);
  localparam int JOINED_BITS = GROWN_BITS < LLR_BITS ? GROWN_BITS : LLR_BITS, CHANNEL_ROW = P * CHANNEL_BITS;
  // The slots that have a tau stage.
  localparam int ROOTS = SEGMENTS == 1 ? 0 : LIST_HANDOFF != 0 ? L : 1;

  wire [CHANNEL_ROW-1:0] rows[PAIRS];
  logic [2*PAIRS*CHANNEL_ROW-1:0] channel;
  logic [2*P*JOINED_BITS-1:0] joined;
  logic [MASKS*P-1:0] masks;
  logic [P-1:0] mask;
  logic [ROW-1:0] wide_upper, wide_lower;
  logic [L*ROW-1:0] upper, lower, stored;
  logic [L*SLOT_BITS-1:0] pointers, banks;
  logic [L-1:0] wanted;
  logic [L*P-1:0] partial_sums;
  logic [LEVELS-1:0] position, level_bit;
  logic [CHUNK_BITS-1:0] chunk, next_chunk;
  logic store, use_g, from_channel, reads_channel;

  assign {position, chunk} = {LEVELS'(step_i.position), CHUNK_BITS'(step_i.chunk)};
  assign store = step_i.tau || (step_i.pass && !step_i.to_node);
  assign from_channel = ONE_SEGMENT != 0 && code_i.one_segment && step_i.level + 4'd1 == code_i.root_level;
  assign next_chunk = CHUNK_BITS'(ahead_i.chunk);
  assign reads_channel = ahead_i.tau || (ONE_SEGMENT != 0 && code_i.one_segment && ahead_i.pass && ahead_i.outer_level + 4'd1 == code_i.root_level);
  assign banks = from_channel ? '0 : pointers;
  // A right child takes g, with the sums of its left sibling. In the tau stage that reads c1, since the level is the root's.
  assign level_bit = LEVELS'(1) << step_i.level;
  assign use_g = (position & level_bit) != '0;

  for (genvar pair = 0; pair < PAIRS; pair++) begin : g_pair
    logic [CHANNEL_ROW-1:0] upper_row, lower_row;
    logic write;

    assign write = write_i.enable && 32'(write_i.pair) % PAIRS == pair;

    ppp_channel_memory #(.BANKS(2), .WIDTH(CHANNEL_ROW), .DEPTH(HALF / P), .REGISTERED_READS(REGISTERED_READS)) u_channel_memory (
        .clk_i, .writes_i(2'(write) << write_i.lower_half), .write_addr_i(ADDR_BITS'(write_i.chunk)), .write_data_i(row_i),
        .read_addr_i(ADDR_BITS'(step_i.load ? write_i.chunk : step_i.chunk)),
        .next_addr_i(ADDR_BITS'(reads_channel ? ahead_i.chunk : write_i.next_chunk)),
        .next_reads_i(reads_channel ? 2'b11 : 2'(write) << write_i.next_lower_half), .rows_o({lower_row, upper_row})
    );

    assign channel[2*pair*CHANNEL_ROW+:2*CHANNEL_ROW] = {lower_row, upper_row};
    assign rows[pair] = write_i.lower_half ? lower_row : upper_row;
  end

  assign row_o = RATE_MATCHING == 0 ? '0 : rows[32'(write_i.pair)%PAIRS];

  for (genvar place = 0; place < MASKS; place++) begin : g_mask
    logic [M-1:0] kept;

    assign kept = mask_i[place*M+:M];
    assign masks[place*P+:P] = kept[P*chunk+:P];
  end

  if (SEGMENTS > 2) begin : g_joins
    ppp_joins #(
        .SEGMENTS(SEGMENTS), .LANES(P), .CHUNKS(M / P), .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC),
        .REGISTERED_READS(REGISTERED_READS)
    ) u_joins (
        .clk_i, .step_i, .code_i, .chunk_i(chunk), .reads_i(ahead_i.tau), .next_i(next_chunk), .fresh_i(step_i.tau),
        .codeword_i(partial_sums[P-1:0]), .masks_i(masks), .llrs_i(channel), .llrs_o(joined), .mask_o(mask)
    );
  end else begin : g_one_pair
    assign {joined, mask} = {channel, masks};
  end

  for (genvar lane = 0; lane < P; lane++) begin : g_widen
    assign wide_upper[lane*BITS+:BITS] = BITS'($signed(channel[lane*CHANNEL_BITS+:CHANNEL_BITS]));
    assign wide_lower[lane*BITS+:BITS] = BITS'($signed(channel[CHANNEL_ROW+lane*CHANNEL_BITS+:CHANNEL_BITS]));
  end

  ppp_pointer_memory #(.M(M), .L(L)) u_pointer_memory (
      .clk_i, .level_i(step_i.level), .write_i(store), .permute_i(step_i.permute), .parents_i, .banks_o(pointers),
      .live_i, .next_level_i(ahead_i.outer_level), .wanted_o(wanted)
  );

  ppp_llr_memory #(
      .M(M), .L(L), .P(P), .LLR_BITS(BITS), .ROOTS(ROOTS), .ONE_SEGMENT(ONE_SEGMENT), .REGISTERED_READS(REGISTERED_READS)
  ) u_llr_memory (
      .clk_i, .level_i(step_i.level), .chunk_i(chunk), .write_i(store ? live_i : '0), .llrs_i(stored), .banks_i(banks),
      .reads_i({L{ahead_i.pass}} & (wanted | {L{REGISTERED_READS == 0}})), .next_level_i(ahead_i.outer_level), .next_chunk_i(next_chunk),
      .upper_o(upper), .lower_o(lower), .from_channel_i(from_channel), .channel_upper_i(wide_upper), .channel_lower_i(wide_lower)
  );

  ppp_partial_sums #(.M(M), .L(L), .P(P), .WORD(WORD)) u_partial_sums (
      .clk_i, .clear_i((step_i.tau && step_i.last_chunk) || (ONE_SEGMENT != 0 && step_i.load)), .permute_i(step_i.permute),
      .parents_i, .add_i(step_i.decides), .position_i(position), .node_level_i(step_i.level),
      .words_i, .read_offset_i((position & ~level_bit) | (LEVELS'(chunk) << $clog2(P))), .sums_o(partial_sums)
  );

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [ROW-1:0] computed;

    ppp_pe_array #(.P(P), .LLR_BITS(BITS), .SYMMETRIC(SYMMETRIC)) u_pe_array (
        .use_g_i(use_g), .a_i(upper[slot*ROW+:ROW]), .b_i(lower[slot*ROW+:ROW]), .partial_sums_i(partial_sums[slot*P+:P]),
        .llrs_o(computed)
    );

    assign node_llrs_o[slot*LANES*BITS+:LANES*BITS] = computed[LANES*BITS-1:0];

    if (slot < ROOTS) begin : g_root
      logic [ROW-1:0] root;

      ppp_tau_stage #(.P(P), .CHANNEL_BITS(JOINED_BITS), .LLR_BITS(BITS), .SYMMETRIC(SYMMETRIC)) u_tau_stage (
          .post_i(1'(step_i.segment)), .mask_i(mask), .upper_i(joined[0+:P*JOINED_BITS]), .lower_i(joined[P*JOINED_BITS+:P*JOINED_BITS]),
          .first_codeword_i(partial_sums[slot*P+:P]), .llrs_o(root)
      );

      assign stored[slot*ROW+:ROW] = step_i.tau ? root : computed;
    end else begin : g_no_root
      assign stored[slot*ROW+:ROW] = computed;
    end
  end

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (step_i.load) was_cleared <= 1'b1;
    if (was_cleared) begin
      assert (!write_i.enable || step_i.load) else $error("the channel memory is written while it is being read");
      assert (!step_i.pass || step_i.level < code_i.root_level) else $error("a pass writes the root level, or one above it");
      assert (!step_i.tau || {1'b0, live_i} >> ROOTS == '0) else $error("a path enters a stage in a slot that has no tau stage");
    end
  end
`endif
endmodule
