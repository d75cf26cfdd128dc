`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Steps a frame through loading; a tau stage, a tree walk and a check for each segment; and unloading.
// An uplink frame of two blocks is loaded and walked twice.
// A frozen node's penalty and a decided node's bits are taken in the next cycle, beside the next pass.
module ppp_controller #(
    parameter int M = 512,
    parameter int SEGMENTS = 2,
    parameter int P = 64,
    parameter int NODE = 1,
    parameter int INFO_BITS = 32,
    parameter int MAX_RATE0 = 1,
    parameter int MAX_REPETITION = 1,
    parameter int MAX_RATE1 = 1,
    parameter int MAX_SINGLE_PARITY = 1,
    parameter int FORKS = 1,
    parameter int RATE1_FORKS = FORKS,
    parameter int SKIP_FROZEN = 0,
    parameter int LEVELS_PER_PASS = 1,
    parameter int FAMILY_UCI = 0,
    parameter int WEAKEST_PER_CYCLE = 1  // 2: a single-parity node is evened in WEIGH, and has no ANCHOR
) (
    input  logic                                 clk_i,
    input  logic                                 rst_ni,
    input  ppp_code_t                            code_i,
    input  logic [SEGMENTS*PPP_SEGMENT_BITS-1:0] segments_i,       // each segment's descriptor
    input  logic [INFO_BITS-1:0]                 info_i,           // the row of unfrozen positions that ahead_o asked for
    input  logic                                 llr_beat_i,       // an LLR beat is taken
    input  logic                                 llr_last_i,       // it is the frame's last
    input  logic                                 block_ends_i,     // an uplink block's last LLR is stored
    input  logic                                 winner_passes_i,  // with a check: the best path passes its CRC
    input  logic                                 none_agree_i,     // every path has failed a distributed CRC
    input  logic                                 unloaded_i,       // the result's last beat is taken
    output ppp_step_t                            step_o,
    output ppp_ahead_t                           ahead_o,          // in step_o, these two would be loops
    output logic                                 stop_o            // the frame stops early
);
  if (FORKS < 1 || FORKS > 64 || RATE1_FORKS < 1 || RATE1_FORKS > 64) begin : g_bad_forks
    ppp_error_FORKS_and_RATE1_FORKS_must_be_1_to_64 u_error ();
  end

  localparam int LEVELS = $clog2(M), CHUNK_BITS = $clog2(M / P), SEGMENT_BITS = SEGMENTS > 1 ? $clog2(SEGMENTS) : 1;
  localparam int SORT_BITS = $clog2((FORKS > RATE1_FORKS ? FORKS : RATE1_FORKS) + 1);
  // With two levels a pass, level_q is a pass's outer level until it reaches a node. Those are TOP_OUTER, two less, and so on.
  localparam logic PAIRS = LEVELS_PER_PASS == 2;
  localparam logic [3:0] TOP_OUTER = 4'(LEVELS - 2);

  typedef enum logic [3:0] {
    IDLE,    // takes a code, or a frame's first beat
    LOAD,    // takes the rest of the frame
    TAU,     // computes a segment's input LLRs, or with PAIRS fetches their first chunk
    PASS,    // computes f or g
    WEIGH,   // adds up a node, or finds its weakest position
    ANCHOR,  // evens a single-parity node's parity
    SORT,    // forks every path, and keeps the best
    DRAIN,   // takes the last node's penalty or bits, with no pass to hide behind
    CHECK,   // orders the paths by CRC and metric
    UNLOAD,  // sends the result
    PARITY   // takes a parity-check bit
  } state_e;

  state_e state_d, state_q;
  ppp_kind_t kind_d, kind_q;
  ppp_segment_t next_segment;
  logic [SEGMENT_BITS-1:0] segment_d, segment_q, upcoming;
  logic [SEGMENT_BITS+LEVELS-1:0] place;
  logic [NODE-1:0] group, next_group;
  logic [3:0] level_d, level_q, level, next_level, next_outer, word_level_q;
  logic [LEVELS-1:0] target_d, target_q, start, within_subtree, last_position;
  logic [CHUNK_BITS-1:0] chunk_d, chunk_q;
  logic [SORT_BITS-1:0] sorts_left_q;
  logic [15:0] free_bits, forks;
  logic is_bit_q, is_repetition_q, is_single_parity_q, pay_frozen_q, retire_q;
  logic load, tau, pass, weigh, sort, check, inner_d, inner_q, last_chunk, to_node, node_filled, last_sort, node_done, walk_ends;
  logic has_one_bit, is_last_segment, give_up, parity, loaded, second_block, block_follows, had_code_q, rewinds;
  logic leaves_group, enters_group;

  ppp_lookahead #(.NODE(NODE), .INFO_BITS(INFO_BITS), .PLACE_BITS(SEGMENT_BITS + LEVELS)) u_lookahead (
      .clk_i, .rewinds_i(rewinds), .start_i({upcoming, start}), .enters_i(enters_group), .place_o(place), .row_i(info_i),
      .group_o(group), .next_o(next_group)
  );

  // The next cycle's subtree is classified, so that a step starts from registers.
  ppp_classifier #(
      .M(M), .NODE(NODE), .MAX_RATE0(MAX_RATE0), .MAX_REPETITION(MAX_REPETITION), .MAX_RATE1(MAX_RATE1),
      .MAX_SINGLE_PARITY(MAX_SINGLE_PARITY), .LEVELS_PER_PASS(LEVELS_PER_PASS), .FAMILY_UCI(FAMILY_UCI)
  ) u_classifier (
      .info_i(load || leaves_group ? next_group : group), .root_level_i(code_i.root_level), .target_i(target_d),
      .has_parity_i(code_i.has_parity), .parities_i(code_i.parity_positions), .outer_level_i(level_d), .inner_o(inner_d), .kind_o(kind_d)
  );

  assign {load, tau, pass} = {state_q == IDLE || state_q == LOAD, state_q == TAU, state_q == PASS};
  assign {weigh, sort, check} = {state_q == WEIGH, state_q == SORT, state_q == CHECK};
  assign parity = FAMILY_UCI != 0 && state_q == PARITY;
  assign loaded = (llr_beat_i && llr_last_i) || (FAMILY_UCI != 0 && block_ends_i);
  assign level = level_q - 4'(PAIRS && pass && inner_q);
  assign last_chunk = (PAIRS && tau) || chunk_q == CHUNK_BITS'(~({32{1'b1}} << level_q) >> $clog2(P));
  assign to_node = pass && kind_q != '0;
  assign node_filled = to_node && last_chunk;
  assign last_sort = sort && sorts_left_q == SORT_BITS'(1);
  assign node_done = last_sort || parity || (node_filled && kind_q.rate0);

  assign is_last_segment = code_i.one_segment || segment_q == SEGMENT_BITS'(code_i.last_segment | 3'd1);
  assign give_up = code_i.early_stop && none_agree_i;
  assign stop_o = give_up || (check && !is_last_segment && code_i.early_stop && !winner_passes_i);

  if (FAMILY_UCI != 0) begin : g_blocks
    logic second_block_q;

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) second_block_q <= 1'b0;
      else if (check) second_block_q <= block_follows;
    end

    assign {second_block, block_follows} = {second_block_q, code_i.two_blocks && !second_block_q};
  end else begin : g_one_block
    assign {second_block, block_follows} = '0;
  end

  // A walk that skips frozen subtrees holds the position that it is making for, whose bits choose f or g at each level.
  assign segment_d = load ? '0 : segment_q + SEGMENT_BITS'(check && !is_last_segment);
  assign upcoming = (state_q == DRAIN || check) && !is_last_segment ? segment_q + 1'b1 : '0;
  assign next_segment = segments_i[PPP_SEGMENT_BITS*(32'(upcoming)%SEGMENTS)+:PPP_SEGMENT_BITS];
  assign start = SKIP_FROZEN != 0 ? LEVELS'(next_segment.start) : '0;

  // The walk goes on at the largest subtree that starts at the next position; the root's level means the end.
  assign within_subtree = ~({LEVELS{1'b1}} << level);
  assign last_position = target_q | within_subtree;
  assign next_outer = next_level >= TOP_OUTER ? TOP_OUTER : next_level + 4'(next_level[0] != TOP_OUTER[0]);
  assign walk_ends = next_level == code_i.root_level;
  assign rewinds = !had_code_q || state_q == DRAIN || state_q == UNLOAD;
  assign leaves_group = node_done && 32'(last_position) % NODE == NODE - 1;
  assign enters_group = loaded || (check && !block_follows) || leaves_group;

  always_comb begin
    next_level = 4'(LEVELS);
    for (int index = LEVELS - 1; index >= 0; index--) begin
      if (!last_position[index]) next_level = 4'(index);
    end
  end

  always_comb begin
    {target_d, level_d, chunk_d} = {target_q, level_q, chunk_q};
    state_d = state_q;
    if (tau || pass) chunk_d = last_chunk ? '0 : chunk_q + 1'b1;

    case (state_q)
      IDLE, LOAD: begin
        // ppp_level_tree reads a code of one segment where it was loaded, so that needs no tau stage.
        if (llr_beat_i && !loaded) state_d = LOAD;
        else if (loaded && code_i.one_segment && !PAIRS) state_d = PASS;
        else if (loaded) state_d = TAU;
        target_d = start;
        level_d = PAIRS ? TOP_OUTER : code_i.root_level - 4'(code_i.one_segment);
      end
      TAU, PASS: begin
        if (node_filled) begin
          if (kind_q.single_bit) state_d = SORT;
          else if (FAMILY_UCI != 0 && kind_q.parity_check) state_d = PARITY;
          else state_d = WEIGH;
          level_d = level;
        end else if (last_chunk) begin
          state_d = PASS;
          level_d = PAIRS && tau ? TOP_OUTER : level_q - 4'(LEVELS_PER_PASS);
        end
      end
      WEIGH: begin
        if (WEAKEST_PER_CYCLE == 1 && is_single_parity_q) state_d = ANCHOR;
        else state_d = SORT;
      end
      ANCHOR, SORT: state_d = SORT;
      DRAIN: state_d = CHECK;
      CHECK: begin
        if (block_follows) state_d = LOAD;
        else if (is_last_segment) state_d = UNLOAD;
        else state_d = TAU;
        target_d = start;
      end
      default: if (unloaded_i) state_d = IDLE;
    endcase

    // A node ends with its last sort, with its parity check, or with its pass if it is frozen.
    if (node_done) begin
      if (walk_ends) state_d = DRAIN;
      else state_d = PASS;
      target_d = last_position + 1'b1;
      level_d = PAIRS ? next_outer : next_level;
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      state_q <= IDLE;
      chunk_q <= '0;
      {pay_frozen_q, retire_q} <= '0;
    end else begin
      // A stop is known late, so it stays out of state_d, by which the memories are read.
      if (stop_o) state_q <= UNLOAD;
      else state_q <= state_d;
      chunk_q <= give_up ? '0 : chunk_d;
      pay_frozen_q <= node_filled && kind_q.rate0 && !give_up;
      retire_q <= last_sort && !give_up;
    end
  end

  assign has_one_bit = kind_q.single_bit || kind_q.repetition;
  assign free_bits = has_one_bit ? 16'd1 : (16'd1 << level) - 16'(kind_q.single_parity);
  assign forks = kind_q.rate1 ? 16'(RATE1_FORKS) : 16'(FORKS);

  always_ff @(posedge clk_i) begin
    {segment_q, target_q, level_q, had_code_q} <= {segment_d, target_d, level_d, code_i.loaded};
    {kind_q, inner_q} <= {kind_d, inner_d};
    if (node_filled) begin
      {is_bit_q, is_repetition_q, is_single_parity_q} <= {kind_q.single_bit, kind_q.repetition, kind_q.single_parity};
      word_level_q <= has_one_bit ? 4'd0 : level;
      sorts_left_q <= SORT_BITS'(free_bits < forks ? free_bits : forks);
    end else if (sort) begin
      sorts_left_q <= sorts_left_q - 1'b1;
    end
  end

  assign {step_o.idle, step_o.load, step_o.unload} = {state_q == IDLE, load, state_q == UNLOAD};
  assign {step_o.tau, step_o.pass, step_o.to_node, step_o.inner, step_o.last_chunk} = {tau, pass, to_node, inner_q, last_chunk};
  assign {step_o.weigh, step_o.sort, step_o.parity, step_o.retire, step_o.check} = {weigh, sort, parity, retire_q, check};
  assign {step_o.clear, step_o.second_block, step_o.decides} = {load && !second_block, second_block, last_sort || parity};
  assign step_o.anchor = WEAKEST_PER_CYCLE == 1 ? state_q == ANCHOR : weigh && is_single_parity_q;
  assign step_o.pay = pay_frozen_q || weigh || state_q == ANCHOR || parity;
  assign step_o.permute = sort || check || parity;
  assign {step_o.segment, step_o.target, step_o.chunk} = {3'(segment_q), 15'(target_q), 15'(chunk_q)};
  assign step_o.position = 15'({SKIP_FROZEN != 0 ? target_q & ~within_subtree : target_q});
  assign {step_o.outer_level, step_o.level, step_o.word_level} = {level_q, level, word_level_q};
  assign {step_o.is_bit, step_o.is_repetition, step_o.is_single_parity} = {is_bit_q, is_repetition_q, is_single_parity_q};

  assign {ahead_o.starts, ahead_o.after_load, ahead_o.moves} = {loaded || check, loaded, rewinds || enters_group};
  assign {ahead_o.tau, ahead_o.pass, ahead_o.outer_level} = {state_d == TAU, state_d == PASS, level_d};
  assign {ahead_o.segment, ahead_o.target, ahead_o.chunk} = {3'(place[LEVELS+:SEGMENT_BITS]), 15'(place[LEVELS-1:0]), 15'(chunk_d)};

`ifndef SYNTHESIS
  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert (!llr_beat_i || (load && code_i.loaded)) else $error("an LLR beat is taken while decoding, or without a code");
      assert (!unloaded_i || state_q == UNLOAD) else $error("a result ends outside UNLOAD");
      assert (!pass || (kind_q & (kind_q - 1'b1)) == '0) else $error("a subtree is a node of two kinds");
      assert (!pass || level != '0 || to_node) else $error("a single position is no node");
    end
  end
`endif
endmodule
