// Steps a frame through load, tau stage, tree walk and check (twice), and unload. A code of one segment has one walk
// and one check, and no tau stage.
// A frozen node's penalty and a decided node's bits are taken in the next cycle, beside the next pass.
module ppp_controller #(
    parameter int M = 512,
    parameter int P = 64,
    parameter int FORKS = 1,
    parameter int ONE_SEGMENT = 0,  // 1: codes of one segment can be loaded
    parameter int RATE1_FORKS = FORKS,
    parameter int SKIP_FROZEN = 0,
    parameter int LEVELS_PER_PASS = 1,
    parameter int WEAKEST_PER_CYCLE = 1,  // 2: a single-parity node is evened in WEIGH, and has no ANCHOR
    localparam int LEVELS = $clog2(M),
    localparam int CHUNK_BITS = $clog2(M / P)
) (
    input  logic                  clk_i,
    input  logic                  rst_ni,                   // asynchronous, active low
    input  logic [3:0]            root_level_i,             // log2 of a segment's length
    input  logic                  early_stop_i,             // a failed first CRC ends the frame
    input  logic                  llr_beat_i,               // an LLR beat is taken
    input  logic                  llr_last_i,               // it is the frame's last
    input  logic                  winner_passes_i,          // with a check: the best path passes its CRC
    input  logic                  unloaded_i,               // the result's last beat is taken
    // The kind of the subtree at position_o and level_o; all low if it is no node.
    input  logic                  is_rate0_i,               // all frozen
    input  logic                  is_bit_i,                 // one unfrozen position
    input  logic                  is_repetition_i,          // only the last is unfrozen
    input  logic                  is_rate1_i,               // none frozen
    input  logic                  is_single_parity_i,       // only the first is frozen
    // What this cycle does.
    output logic                  load_o,                   // waits for a frame, or takes it
    output logic                  tau_o,                    // a chunk of the segment's input LLRs
    output logic                  pass_o,                   // a chunk of f or g
    output logic                  weigh_o,                  // a node's sums, or its weakest position
    output logic                  anchor_o,                 // evens a single-parity node
    output logic                  sort_o,                   // every path forks
    output logic                  check_o,                  // the end of a stage
    output logic                  unload_o,                 // the result is on offer
    output logic                  pay_frozen_o,             // the last node's penalty is paid
    output logic                  retire_o,                 // the last node's bits are taken
    output logic                  to_node_o,                // this pass fills a node
    output logic                  last_chunk_o,             // it is the level's last chunk
    output logic                  last_sort_o,              // it is the node's last sort
    output logic                  stop_o,                   // the frame stops early
    // Where it does it.
    output logic                  stage_o,                  // the segment; while loading, the frame's half
    output logic [LEVELS-1:0]     position_o,               // the subtree's first position
    output logic [3:0]            level_o,                  // the level being written
    output logic [CHUNK_BITS-1:0] chunk_o,                  // which P LLRs of it
    // The node that was last filled.
    output logic                  node_is_bit_o,            // one unfrozen position
    output logic                  node_is_repetition_o,     // only the last is unfrozen
    output logic                  node_is_single_parity_o,  // only the first is frozen
    output logic [3:0]            word_level_o,             // log2 of the bits in its word
    // With ONE_SEGMENT.
    input  logic                  one_segment_i,            // the code has one segment
    input  logic                  give_up_i,                // no path agrees with a distributed CRC: the frame stops now
    // With SKIP_FROZEN.
    input  logic [LEVELS-1:0]     start_i,                  // where the next stage's walk starts
    // With two levels a pass.
    input  logic                  inner_i,                  // this pass goes on to its inner level
    output logic [LEVELS-1:0]     target_o,                 // the position that the walk is making for
    output logic [3:0]            outer_level_o             // this pass's outer level
);
  if (FORKS < 1 || FORKS > 64 || RATE1_FORKS < 1 || RATE1_FORKS > 64) begin : g_bad_forks
    ppp_error_FORKS_and_RATE1_FORKS_must_be_1_to_64 u_error ();
  end

  localparam int SORT_BITS = $clog2((FORKS > RATE1_FORKS ? FORKS : RATE1_FORKS) + 1);
  // With two levels a pass, level_q is a pass's outer level until it reaches a node. Those are TOP_OUTER, two less, and so on.
  localparam logic PAIRS = LEVELS_PER_PASS == 2;
  localparam logic [3:0] TOP_OUTER = 4'(LEVELS - 2);

  typedef enum logic [3:0] {
    LOAD,    // takes codes and LLRs
    TAU,     // computes a segment's input LLRs, or with PAIRS fetches their first chunk
    PASS,    // computes f or g
    WEIGH,   // adds up a node, or finds its weakest position
    ANCHOR,  // evens a single-parity node's parity
    SORT,    // forks every path, and keeps the best
    DRAIN,   // takes the last node's penalty or bits, with no pass to hide behind
    CHECK,   // orders the paths by CRC and metric
    UNLOAD   // sends the result
  } state_e;

  typedef struct packed {
    logic       is_bit;
    logic       is_repetition;
    logic       is_single_parity;
    logic [3:0] word_level;
  } node_t;

  state_e state_d, state_q;
  node_t node_q;
  logic [3:0] level_d, level_q, next_level, next_outer;
  logic [LEVELS-1:0] position_d, position_q;
  logic [CHUNK_BITS-1:0] chunk_d, chunk_q;
  logic [SORT_BITS-1:0] sorts_left_q;
  logic [LEVELS-1:0] start, within_subtree, next_position;
  logic [15:0] free_bits, forks;
  logic stage_d, stage_q, pay_frozen_q, retire_q, has_one_bit, node_filled, node_done, walk_ends;
  logic one_segment, give_up;
  logic [3:0] half_level;

  assign one_segment = ONE_SEGMENT != 0 && one_segment_i;
  assign give_up = ONE_SEGMENT != 0 && give_up_i;
  assign half_level = root_level_i - 4'(one_segment);

  assign {load_o, tau_o, pass_o, weigh_o} = {state_q == LOAD, state_q == TAU, state_q == PASS, state_q == WEIGH};
  assign {sort_o, check_o, unload_o} = {state_q == SORT, state_q == CHECK, state_q == UNLOAD};
  assign anchor_o = WEAKEST_PER_CYCLE == 1 ? state_q == ANCHOR : weigh_o && node_q.is_single_parity;
  assign {stage_o, target_o, outer_level_o, chunk_o} = {stage_q, position_q, level_q, chunk_q};
  assign {pay_frozen_o, retire_o} = {pay_frozen_q, retire_q};
  assign {node_is_bit_o, node_is_repetition_o, node_is_single_parity_o, word_level_o} = node_q;

  // A walk that skips frozen subtrees holds the position that it is making for, whose bits choose f or g at each level.
  assign start = SKIP_FROZEN != 0 ? start_i : '0;
  assign level_o = level_q - 4'(PAIRS && pass_o && inner_i);
  assign within_subtree = ~({LEVELS{1'b1}} << level_o);
  assign position_o = SKIP_FROZEN != 0 ? position_q & ~within_subtree : position_q;

  assign last_chunk_o = (PAIRS && tau_o) || chunk_q == CHUNK_BITS'(~({32{1'b1}} << (load_o ? half_level : level_q)) >> $clog2(P));
  assign to_node_o = pass_o && (is_rate0_i || is_bit_i || is_repetition_i || is_rate1_i || is_single_parity_i);
  assign node_filled = to_node_o && last_chunk_o;
  assign last_sort_o = sort_o && sorts_left_q == SORT_BITS'(1);
  assign node_done = last_sort_o || (node_filled && is_rate0_i);
  assign stop_o = one_segment ? give_up : check_o && !stage_q && early_stop_i && !winner_passes_i;

  // The walk goes on at the largest subtree that starts at the next position; the root's level means the end.
  assign next_position = (position_q | within_subtree) + 1'b1;
  assign next_outer = next_level >= TOP_OUTER ? TOP_OUTER : next_level + 4'(next_level[0] != TOP_OUTER[0]);
  assign walk_ends = next_level == root_level_i;

  always_comb begin
    next_level = 4'(LEVELS);
    for (int level = LEVELS - 1; level >= 0; level--) begin
      if (next_position[level]) next_level = 4'(level);
    end
  end

  always_comb begin
    state_d = state_q;
    stage_d = stage_q;
    position_d = position_q;
    level_d = level_q;
    chunk_d = chunk_q;
    if (llr_beat_i || tau_o || pass_o) chunk_d = last_chunk_o ? '0 : chunk_q + 1'b1;

    case (state_q)
      LOAD: begin
        if (llr_beat_i && llr_last_i) begin
          if (one_segment && !PAIRS) state_d = PASS;
          else state_d = TAU;
          stage_d = 1'b0;
          position_d = start;
          level_d = half_level;
          chunk_d = '0;
        end else if (llr_beat_i && last_chunk_o) begin
          stage_d = 1'b1;
        end
      end
      TAU, PASS: begin
        if (node_filled) begin
          if (is_bit_i) state_d = SORT;
          else state_d = WEIGH;
          level_d = level_o;
        end else if (last_chunk_o) begin
          state_d = PASS;
          level_d = PAIRS && tau_o ? TOP_OUTER : level_q - 4'(LEVELS_PER_PASS);
        end
      end
      WEIGH: begin
        if (WEAKEST_PER_CYCLE == 1 && node_q.is_single_parity) state_d = ANCHOR;
        else state_d = SORT;
      end
      ANCHOR, SORT: state_d = SORT;
      DRAIN: state_d = CHECK;
      CHECK: begin
        if (stage_q || one_segment || stop_o) state_d = UNLOAD;
        else state_d = TAU;
        stage_d = 1'b1;
        position_d = start;
      end
      default: begin
        if (unloaded_i) begin
          state_d = LOAD;
          stage_d = 1'b0;
        end
      end
    endcase

    // A node ends with its last sort, or with its pass if it is frozen.
    if (node_done) begin
      if (walk_ends) state_d = DRAIN;
      else state_d = PASS;
      position_d = next_position;
      level_d = PAIRS ? next_outer : next_level;
    end

    if (give_up) begin
      state_d = UNLOAD;
      chunk_d = '0;
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      state_q <= LOAD;
      stage_q <= 1'b0;
      position_q <= '0;
      level_q <= '0;
      chunk_q <= '0;
      pay_frozen_q <= 1'b0;
      retire_q <= 1'b0;
    end else begin
      state_q <= state_d;
      stage_q <= stage_d;
      position_q <= position_d;
      level_q <= level_d;
      chunk_q <= chunk_d;
      pay_frozen_q <= node_filled && is_rate0_i && !give_up;
      retire_q <= last_sort_o && !give_up;
    end
  end

  assign has_one_bit = is_bit_i || is_repetition_i;
  assign free_bits = has_one_bit ? 16'd1 : (16'd1 << level_o) - 16'(is_single_parity_i);
  assign forks = is_rate1_i ? 16'(RATE1_FORKS) : 16'(FORKS);

  always_ff @(posedge clk_i) begin
    if (node_filled) begin
      node_q <= {is_bit_i, is_repetition_i, is_single_parity_i, has_one_bit ? 4'd0 : level_o};
      sorts_left_q <= SORT_BITS'(free_bits < forks ? free_bits : forks);
    end else if (sort_o) begin
      sorts_left_q <= sorts_left_q - 1'b1;
    end
  end

`ifndef SYNTHESIS
  // Icarus 11 gets $onehot0 of a concatenation wrong.
  wire [4:0] node_kinds = {is_rate0_i, is_bit_i, is_repetition_i, is_rate1_i, is_single_parity_i};
  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert (load_o || !llr_beat_i) else $error("an LLR beat is taken outside LOAD");
      assert (unload_o || !unloaded_i) else $error("a result ends outside UNLOAD");
      assert (!pass_o || $onehot0(node_kinds))
      else $error("a subtree is a node of two kinds");
      assert (!pass_o || level_o != '0 || to_node_o) else $error("a single position is no node");
      assert (!pass_o || PAIRS || level_q < root_level_i) else $error("a pass writes the root level, or one above it");
    end
  end
`endif
endmodule
