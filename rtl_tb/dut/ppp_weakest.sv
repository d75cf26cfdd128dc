// Gives a node's positions in order of (magnitude, index), one or two a cycle, each as a one-hot lane.
module ppp_weakest #(
    parameter int WORD = 16,
    parameter int LLR_BITS = 8,
    parameter int WEAKEST_PER_CYCLE = 1  // or 2; each port that it widens has the weakest position lowest
) (
    input  logic                                  clk_i,
    input  logic                                  restart_i,     // a new node
    input  logic [3:0]                            level_i,       // log2 of its size
    input  logic [WEAKEST_PER_CYCLE-1:0]          advance_i,     // lane_o is taken
    input  logic [WORD*LLR_BITS-1:0]              magnitudes_i,  // unsigned
    output logic [WEAKEST_PER_CYCLE*WORD-1:0]     lane_o,        // the weakest that is not yet taken
    output logic [WEAKEST_PER_CYCLE*LLR_BITS-1:0] magnitude_o    // its magnitude
);
  if (WORD < 1 || (WORD & (WORD - 1)) != 0) begin : g_bad_word
    ppp_error_WORD_must_be_a_power_of_two u_error ();
  end

  localparam int KEY_BITS = LLR_BITS + 1, ROUNDS = $clog2(WORD);

  logic [WORD-1:0] taken_q;

  // A knock-out tournament, in which a tie goes to the lower lane.
  for (genvar round = 0; round <= ROUNDS; round++) begin : g_round
    localparam int SPAN = 2 ** round;
    logic [WORD/SPAN*KEY_BITS-1:0] keys;
    logic [WORD-1:0] standing;

    for (genvar game = 0; game < WORD / SPAN; game++) begin : g_game
      if (round == 0) begin : g_entry
        assign keys[game*KEY_BITS+:KEY_BITS] = {taken_q[game], magnitudes_i[game*LLR_BITS+:LLR_BITS]};
        assign standing[game] = 1'b1;
      end else begin : g_play
        logic [KEY_BITS-1:0] low, high;
        logic high_wins;

        assign {high, low} = g_round[round-1].keys[2*game*KEY_BITS+:2*KEY_BITS];
        assign high_wins = high < low;
        assign keys[game*KEY_BITS+:KEY_BITS] = high_wins ? high : low;
        assign standing[game*SPAN+:SPAN] =
            g_round[round-1].standing[game*SPAN+:SPAN] & {{(SPAN / 2) {high_wins}}, {(SPAN / 2) {!high_wins}}};
      end
    end
  end

  logic [WORD-1:0] weakest, given;

  assign weakest = g_round[ROUNDS].standing;
  assign lane_o[WORD-1:0] = weakest;
  assign magnitude_o[LLR_BITS-1:0] = g_round[ROUNDS].keys[LLR_BITS-1:0];

  if (WEAKEST_PER_CYCLE == 1) begin : g_one
    assign given = weakest;
  end else begin : g_two
    // The second weakest lost to the weakest, so it is the best of that one's rivals. Each link adds the rival of one
    // round, from the final back, since the final's is known first.
    for (genvar link = 0; link <= ROUNDS; link++) begin : g_rival
      logic [KEY_BITS-1:0] key;
      logic [WORD-1:0] lane;
      logic is_lower;  // than the weakest, and so than every later link's rival

      if (link == 0) begin : g_none
        assign {key, lane, is_lower} = {{KEY_BITS{1'b1}}, WORD'(0), 1'b0};
      end else begin : g_play
        localparam int SPAN = WORD >> link;
        logic [WORD/SPAN*KEY_BITS-1:0] keys;
        logic [KEY_BITS-1:0] rival_key;
        logic [WORD-1:0] rival_half;
        logic rival_is_lower, wins;

        assign keys = g_round[ROUNDS-link].keys;

        always_comb begin
          {rival_key, rival_half, rival_is_lower} = '0;
          for (int half = 0; half < WORD / SPAN; half++) begin
            rival_half[half*SPAN+:SPAN] = {SPAN{|weakest[(half^1)*SPAN+:SPAN]}};
            rival_key = rival_key | (keys[half*KEY_BITS+:KEY_BITS] & {KEY_BITS{rival_half[half*SPAN]}});
            rival_is_lower = rival_is_lower || (half % 2 == 0 && rival_half[half*SPAN]);
          end
        end

        assign wins = link == 1 || {rival_key, g_rival[link-1].is_lower} < {g_rival[link-1].key, 1'b1};
        assign key = wins ? rival_key : g_rival[link-1].key;
        assign lane = wins ? rival_half & g_round[ROUNDS-link].standing : g_rival[link-1].lane;
        assign is_lower = wins ? rival_is_lower : g_rival[link-1].is_lower;
      end
    end

    assign lane_o[WORD+:WORD] = g_rival[ROUNDS].lane;
    assign magnitude_o[LLR_BITS+:LLR_BITS] = g_rival[ROUNDS].key[LLR_BITS-1:0];
    assign given = advance_i[1] ? weakest | g_rival[ROUNDS].lane : weakest;
  end

  always_ff @(posedge clk_i) begin
    if (restart_i) taken_q <= {WORD{1'b1}} << (32'd1 << level_i);
    else if (advance_i[0]) taken_q <= taken_q | given;
  end

`ifndef SYNTHESIS
  always @(posedge clk_i) if (advance_i != '0) assert (advance_i[0] && !restart_i) else $error("a position is taken out of turn");
`endif
endmodule
