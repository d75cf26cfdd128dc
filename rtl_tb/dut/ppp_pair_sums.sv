// One path's partial sums for a pass of two levels, from the codewords of its blocks.
module ppp_pair_sums #(
    parameter int M = 512,
    parameter int Q = 16,
    parameter int CHUNK_BITS = 4,
    localparam int LEVELS = $clog2(M),
    localparam int BLOCK = M / 8
) (
    input  logic [LEVELS-1:0]     target_i,          // the position that the walk is making for
    input  logic [3:0]            outer_level_i,     // of this pass
    input  logic [CHUNK_BITS-1:0] chunk_i,           // which Q lanes
    input  logic                  top_i,             // it is a top pass
    input  logic [2:0]            block_i,           // into this block, or 0 if it is the stage's first
    input  logic [BLOCK-1:0]      row_i,             // the newest block's codeword, with undecided bits taken as 0
    input  logic [7*Q-1:0]        stored_i,          // this chunk of the last left children of one, two and four blocks
    output logic [7*Q-1:0]        ended_o,           // and of the subtrees of those sizes that end with the newest block
    output logic [8*Q-1:0]        first_codeword_o,  // at the end of a stage, this chunk of each eighth of its codeword
    output logic [4*Q-1:0]        top_sums_o,        // for the level below the root
    output logic [2*Q-1:0]        outer_sums_o,      // for the outer level; 0 unless it is a right half
    output logic [Q-1:0]          inner_sums_o       // for the inner level, likewise
);
  localparam int TOP_LEVEL = LEVELS - 3, STORES = (TOP_LEVEL + 1) / 2, LOG_Q = $clog2(Q);

  logic [TOP_LEVEL-1:0] first_lane;
  logic [Q-1:0] one;
  logic [2*Q-1:0] two;
  logic [4*Q-1:0] four;

  // The polar transform's last three layers.
  assign first_lane = TOP_LEVEL'(LEVELS'(chunk_i) << LOG_Q);
  assign one = row_i[first_lane+:Q];
  assign two = {one, one ^ stored_i[0+:Q]};
  assign four = {two, two ^ stored_i[Q+:2*Q]};
  assign first_codeword_o = {four, four ^ stored_i[3*Q+:4*Q]};
  assign ended_o = {four, two, one};

  // Within the block: this chunk of each quarter of the level that is read. Each link is as in ppp_pair_bank.
  for (genvar store = 0; store < STORES; store++) begin : g_store
    localparam int LEVEL = TOP_LEVEL - 2 * store, SIZE = 2 ** LEVEL;
    localparam int LANES = SIZE >= 4 * Q ? Q : SIZE >= 4 ? SIZE / 4 : 1;
    localparam logic [TOP_LEVEL-1:0] WITHIN_QUARTER = TOP_LEVEL'(SIZE >= 4 * Q ? SIZE / 4 - 1 : 0);
    logic [TOP_LEVEL-1:0] start;
    logic [4*Q-1:0] quarters;

    assign start = (target_i[TOP_LEVEL-1:0] & TOP_LEVEL'(-SIZE)) | (first_lane & WITHIN_QUARTER);

    for (genvar quarter = 0; quarter < 4; quarter++) begin : g_read
      logic [Q-1:0] own;

      assign own = Q'(row_i[(start|TOP_LEVEL'(quarter*SIZE/4))+:LANES]);

      if (store == 0) begin : g_first
        assign quarters[quarter*Q+:Q] = own;
      end else begin : g_next
        logic [Q-1:0] earlier;

        assign earlier = g_store[store-1].quarters[quarter*Q+:Q];
        assign quarters[quarter*Q+:Q] = outer_level_i == 4'(LEVEL - 1) ? (earlier & ({Q{1'b1}} << LANES)) | own : earlier;
      end
    end
  end

  logic [2*Q-1:0] left, right;
  logic outer_is_right, inner_is_right;

  assign {right, left} = g_store[STORES-1].quarters;
  assign {outer_is_right, inner_is_right} = 2'({target_i, 1'b0} >> outer_level_i);

  // What has been decided in a right half is XORed into its left half too, and is taken out again here.
  assign top_sums_o = !block_i[2] ? '0 : block_i[1:0] == '0 ? four : stored_i[3*Q+:4*Q];
  assign outer_sums_o = top_i ? (!block_i[1] ? '0 : block_i[0] ? stored_i[Q+:2*Q] : two) : (outer_is_right ? left ^ right : '0);
  assign inner_sums_o = top_i ? (block_i[0] ? one : '0) : (!inner_is_right ? '0 : outer_is_right ? right[Q-1:0] : left[Q-1:0]);
endmodule
