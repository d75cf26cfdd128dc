// Gives a node's positions in order of (magnitude, index), one a cycle, each as a one-hot lane.
module ppp_weakest #(
    parameter int WORD = 16,
    parameter int LLR_BITS = 8
) (
    input  logic                     clk_i,
    input  logic                     restart_i,
    input  logic [3:0]               level_i,
    input  logic                     advance_i,
    input  logic [WORD*LLR_BITS-1:0] magnitudes_i,
    output logic [WORD-1:0]          lane_o,
    output logic [LLR_BITS-1:0]      magnitude_o
);
  localparam int KEY_BITS = LLR_BITS + 1;

  logic [WORD-1:0] taken_q;

  // A knock-out tournament, in which a tie goes to the lower lane.
  for (genvar round = 0; round <= $clog2(WORD); round++) begin : g_round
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

  logic unused_taken;

  assign lane_o = g_round[$clog2(WORD)].standing;
  assign {unused_taken, magnitude_o} = g_round[$clog2(WORD)].keys;

  always_ff @(posedge clk_i) begin
    if (restart_i) taken_q <= {WORD{1'b1}} << (32'd1 << level_i);
    else if (advance_i) taken_q <= taken_q | lane_o;
  end
endmodule
