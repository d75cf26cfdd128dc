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
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1, LANES = P < NODE ? P : NODE, BITS = LLR_BITS
) (
    input  logic                      clk_i,
    input  ppp_step_t                 step_i,
    input  ppp_code_t                 code_i,
    input  logic [M-1:0]              mask_i,      // the last layer's XORs that are kept
    input  ppp_write_t                write_i,     // a row of the channel memory
    input  logic [P*CHANNEL_BITS-1:0] row_i,       // what is written there
    output logic [P*CHANNEL_BITS-1:0] row_o,       // what it held
    input  logic [L-1:0]              live_i,      // the slots that hold a path
    input  logic [L*SLOT_BITS-1:0]    parents_i,   // for each slot, the slot that its path comes from
    input  logic [L*WORD-1:0]         words_i,     // with a node's last sort: each slot's codeword
    output logic [L*LANES*BITS-1:0]   node_llrs_o  // with a pass to a node: each slot's LLRs
);
  localparam int LEVELS = $clog2(M), CHUNK_BITS = $clog2(M / P), ROW = P * BITS;
  localparam int HALF = SEGMENTS * M / 2, ADDR_BITS = $clog2(HALF / P);
  // The slots that have a tau stage.
  localparam int ROOTS = SEGMENTS == 1 ? 0 : LIST_HANDOFF != 0 ? L : 1;

  logic [P*CHANNEL_BITS-1:0] channel_upper, channel_lower;
  logic [ROW-1:0] wide_upper, wide_lower;
  logic [L*ROW-1:0] upper, lower, stored;
  logic [L*SLOT_BITS-1:0] pointers, banks;
  logic [L*P-1:0] partial_sums;
  logic [LEVELS-1:0] position, level_bit;
  logic [CHUNK_BITS-1:0] chunk;
  logic store, use_g, from_channel;

  assign {position, chunk} = {LEVELS'(step_i.position), CHUNK_BITS'(step_i.chunk)};
  assign store = step_i.tau || (step_i.pass && !step_i.to_node);
  assign from_channel = ONE_SEGMENT != 0 && code_i.one_segment && step_i.level + 4'd1 == code_i.root_level;
  assign banks = from_channel ? '0 : pointers;
  // A right child takes g, with the sums of its left sibling. In the tau stage that reads c1, since the level is the root's.
  assign level_bit = LEVELS'(1) << step_i.level;
  assign use_g = (position & level_bit) != '0;

  ppp_channel_memory #(.M(HALF), .P(P), .CHANNEL_BITS(CHANNEL_BITS)) u_channel_memory (
      .clk_i, .write_i(write_i.enable), .lower_half_i(write_i.lower_half),
      .chunk_i(ADDR_BITS'(step_i.load ? write_i.chunk : step_i.chunk)), .llrs_i(row_i), .upper_o(channel_upper), .lower_o(channel_lower)
  );

  assign row_o = RATE_MATCHING == 0 ? '0 : write_i.lower_half ? channel_lower : channel_upper;

  for (genvar lane = 0; lane < P; lane++) begin : g_widen
    assign wide_upper[lane*BITS+:BITS] = BITS'($signed(channel_upper[lane*CHANNEL_BITS+:CHANNEL_BITS]));
    assign wide_lower[lane*BITS+:BITS] = BITS'($signed(channel_lower[lane*CHANNEL_BITS+:CHANNEL_BITS]));
  end

  ppp_pointer_memory #(.M(M), .L(L)) u_pointer_memory (
      .clk_i, .level_i(step_i.level), .write_i(store), .permute_i(step_i.permute), .parents_i, .banks_o(pointers)
  );

  ppp_llr_memory #(.M(M), .L(L), .P(P), .LLR_BITS(BITS), .ROOTS(ROOTS), .ONE_SEGMENT(ONE_SEGMENT)) u_llr_memory (
      .clk_i, .level_i(step_i.level), .chunk_i(chunk), .write_i(store ? live_i : '0), .llrs_i(stored), .banks_i(banks),
      .upper_o(upper), .lower_o(lower), .from_channel_i(from_channel), .channel_upper_i(wide_upper), .channel_lower_i(wide_lower)
  );

  ppp_partial_sums #(.M(M), .L(L), .P(P), .WORD(WORD)) u_partial_sums (
      .clk_i, .clear_i((step_i.tau && step_i.last_chunk) || (ONE_SEGMENT != 0 && step_i.load)), .permute_i(step_i.permute),
      .parents_i, .add_i(step_i.decides), .position_i(position), .node_level_i(step_i.level), .word_level_i(step_i.word_level),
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

      ppp_tau_stage #(.P(P), .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(BITS), .SYMMETRIC(SYMMETRIC)) u_tau_stage (
          .post_i(1'(step_i.segment)), .mask_i(mask_i[P*chunk+:P]), .upper_i(channel_upper), .lower_i(channel_lower),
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
