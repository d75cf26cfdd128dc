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
    input  logic [2:0]            top_reads_i,       // which of its three levels have partial sums, the highest in bit 2
    input  logic [BLOCK-1:0]      row_i,             // the newest block's codeword, with undecided bits taken as 0
    input  logic [7:0]            is_newest_i,       // which block that is
    input  logic [7*Q-1:0]        finished_i,        // this chunk of each older block
    input  logic [6:0]            is_finished_i,     // the blocks that are there; the others are all zeros
    output logic [Q-1:0]          newest_o,          // this chunk of row_i
    output logic [8*Q-1:0]        first_codeword_o,  // at the end of a stage, this chunk of each eighth of its codeword
    output logic [4*Q-1:0]        top_sums_o,        // for the level below the root
    output logic [2*Q-1:0]        outer_sums_o,      // for the outer level; 0 unless it is a right half
    output logic [Q-1:0]          inner_sums_o       // for the inner level, likewise
);
  localparam int TOP_LEVEL = LEVELS - 3, STORES = (TOP_LEVEL + 1) / 2, LOG_Q = $clog2(Q);

  logic [TOP_LEVEL-1:0] first_lane;
  logic [8*Q-1:0] blocks, pairs, fours;

  assign first_lane = TOP_LEVEL'(LEVELS'(chunk_i) << LOG_Q);
  assign newest_o = row_i[first_lane+:Q];

  // The codewords of two, four and eight blocks, by the polar transform's last three layers.
  for (genvar block = 0; block < 8; block++) begin : g_block
    assign blocks[block*Q+:Q] = is_newest_i[block] ? newest_o : block < 7 && is_finished_i[block%7] ? finished_i[block%7*Q+:Q] : '0;
    assign pairs[block*Q+:Q] = blocks[block*Q+:Q] ^ ((block & 1) == 0 ? blocks[(block|1)*Q+:Q] : '0);
    assign fours[block*Q+:Q] = pairs[block*Q+:Q] ^ ((block & 2) == 0 ? pairs[(block|2)*Q+:Q] : '0);
  end

  assign first_codeword_o = {fours[4*Q+:4*Q], fours[0+:4*Q] ^ fours[4*Q+:4*Q]};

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
  assign top_sums_o = top_reads_i[2] ? fours[0+:4*Q] : '0;
  assign outer_sums_o = top_i ? (!top_reads_i[1] ? '0 : target_i[LEVELS-1] ? pairs[4*Q+:2*Q] : pairs[0+:2*Q]) :
                                (outer_is_right ? left ^ right : '0);
  assign inner_sums_o = top_i ? (top_reads_i[0] ? newest_o : '0) :
                                (!inner_is_right ? '0 : outer_is_right ? right[Q-1:0] : left[Q-1:0]);
endmodule
