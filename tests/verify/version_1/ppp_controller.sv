// Steps a frame through load, tau stage, tree walk and check (twice), and unload.
// A frozen node's penalty and a decided node's bits are taken in the next cycle, beside the next pass.
module ppp_controller #(
    parameter int M = 512,
    parameter int P = 64,
    parameter int FORKS = 1,
    localparam int LEVELS = $clog2(M),
    localparam int CHUNK_BITS = $clog2(M / P)
) (
    input  logic                  clk_i,
    input  logic                  rst_ni,
    input  logic [3:0]            root_level_i,
    input  logic                  early_stop_i,
    input  logic                  llr_beat_i,
    input  logic                  llr_last_i,
    input  logic                  winner_passes_i,
    input  logic                  unloaded_i,
    // The kind of the subtree at position_o and level_o; all low if it is no node.
    input  logic                  is_rate0_i,
    input  logic                  is_bit_i,
    input  logic                  is_repetition_i,
    input  logic                  is_rate1_i,
    input  logic                  is_single_parity_i,
    // What this cycle does.
    output logic                  load_o,
    output logic                  tau_o,
    output logic                  pass_o,
    output logic                  weigh_o,
    output logic                  anchor_o,
    output logic                  sort_o,
    output logic                  check_o,
    output logic                  unload_o,
    output logic                  pay_frozen_o,
    output logic                  retire_o,
    output logic                  to_node_o,
    output logic                  last_chunk_o,
    output logic                  last_sort_o,
    output logic                  stop_o,
    // Where it does it. While loading, stage_o is the half of the frame.
    output logic                  stage_o,
    output logic [LEVELS-1:0]     position_o,
    output logic [3:0]            level_o,
    output logic [CHUNK_BITS-1:0] chunk_o,
    // The node that was last filled.
    output logic                  node_is_bit_o,
    output logic                  node_is_repetition_o,
    output logic                  node_is_single_parity_o,
    output logic [3:0]            word_level_o
);
  localparam logic [3:0] LOAD = 4'd0, TAU = 4'd1, PASS = 4'd2, WEIGH = 4'd3, ANCHOR = 4'd4, SORT = 4'd5;
  localparam logic [3:0] DRAIN = 4'd6, CHECK = 4'd7, UNLOAD = 4'd8;
  localparam int SORT_BITS = $clog2(FORKS + 1);

  logic [3:0] state_d, state_q, level_d, level_q, next_level;
  logic [LEVELS-1:0] position_d, position_q;
  logic [CHUNK_BITS-1:0] chunk_d, chunk_q;
  logic [SORT_BITS-1:0] sorts_left_q;
  logic [LEVELS:0] next_position;
  logic [15:0] free_bits;
  logic stage_d, stage_q, pay_frozen_q, retire_q, has_one_bit, node_filled, node_done;

  assign {load_o, tau_o, pass_o, weigh_o} = {state_q == LOAD, state_q == TAU, state_q == PASS, state_q == WEIGH};
  assign {anchor_o, sort_o, check_o, unload_o} = {state_q == ANCHOR, state_q == SORT, state_q == CHECK, state_q == UNLOAD};
  assign {stage_o, position_o, level_o, chunk_o} = {stage_q, position_q, level_q, chunk_q};
  assign {pay_frozen_o, retire_o} = {pay_frozen_q, retire_q};

  assign last_chunk_o = chunk_q == CHUNK_BITS'(~({32{1'b1}} << (load_o ? root_level_i : level_q)) >> $clog2(P));
  assign to_node_o = pass_o && (is_rate0_i || is_bit_i || is_repetition_i || is_rate1_i || is_single_parity_i);
  assign node_filled = to_node_o && last_chunk_o;
  assign last_sort_o = sort_o && sorts_left_q == SORT_BITS'(1);
  assign node_done = last_sort_o || (node_filled && is_rate0_i);
  assign stop_o = check_o && !stage_q && early_stop_i && !winner_passes_i;

  assign next_position = {1'b0, position_q} + ((LEVELS + 1)'(1) << level_q);

  // The walk goes on at the largest subtree that starts at the next position; the root's level means the end.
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

    if (llr_beat_i && llr_last_i) begin
      state_d = TAU;
      stage_d = 1'b0;
      level_d = root_level_i;
      chunk_d = '0;
    end else if (llr_beat_i) begin
      stage_d = stage_q || last_chunk_o;
    end else if (node_done) begin
      state_d = next_level == root_level_i ? DRAIN : PASS;
      position_d = next_level == root_level_i ? '0 : next_position[LEVELS-1:0];
      level_d = next_level;
    end else if (node_filled) begin
      state_d = is_bit_i ? SORT : WEIGH;
    end else if ((tau_o || pass_o) && last_chunk_o) begin
      state_d = PASS;
      level_d = level_q - 4'd1;
    end else if (weigh_o) begin
      state_d = node_is_single_parity_o ? ANCHOR : SORT;
    end else if (anchor_o) begin
      state_d = SORT;
    end else if (state_q == DRAIN) begin
      state_d = CHECK;
    end else if (check_o) begin
      state_d = stage_q || stop_o ? UNLOAD : TAU;
      stage_d = 1'b1;
    end else if (unloaded_i) begin
      state_d = LOAD;
      stage_d = 1'b0;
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
      pay_frozen_q <= node_filled && is_rate0_i;
      retire_q <= last_sort_o;
    end
  end

  assign has_one_bit = is_bit_i || is_repetition_i;
  assign free_bits = has_one_bit ? 16'd1 : (16'd1 << level_q) - 16'(is_single_parity_i);

  always_ff @(posedge clk_i) begin
    if (node_filled) begin
      node_is_bit_o <= is_bit_i;
      node_is_repetition_o <= is_repetition_i;
      node_is_single_parity_o <= is_single_parity_i;
      word_level_o <= has_one_bit ? '0 : level_q;
      sorts_left_q <= SORT_BITS'(free_bits < 16'(FORKS) ? free_bits : 16'(FORKS));
    end else if (sort_o) begin
      sorts_left_q <= sorts_left_q - 1'b1;
    end
  end

  logic unused_carry;
  assign unused_carry = next_position[LEVELS];
endmodule
