// Which slots are live, and their metrics. It makes the sorter's keys, {dead, CRC fails, metric}, and takes its result.
module ppp_path_metrics #(
    parameter int L = 8,
    parameter int METRIC_BITS = 10,
    parameter int PENALTY_BITS = 8,
    parameter int LIST_HANDOFF = 0,
    parameter int NORMALISE = 1,
    localparam int KEY_BITS = METRIC_BITS + 2
) (
    input  logic                      clk_i,
    input  logic                      clear_i,           // a new frame: one path, with metric 0
    input  logic                      pay_i,             // every path pays, unless it is alone
    input  logic [L*PENALTY_BITS-1:0] dues_i,            // what each pays
    input  logic                      sort_i,            // every path forks
    input  logic [L*PENALTY_BITS-1:0] fork_penalties_i,  // what going against costs each
    input  logic                      check_i,           // the end of a stage
    input  logic [L-1:0]              crc_passes_i,      // with check_i: each path's verdict
    output logic [2*L*KEY_BITS-1:0]   keys_o,            // two candidates a slot, to the sorter
    input  logic [L*KEY_BITS-1:0]     sorted_keys_i,     // the best L, in order
    output logic [L-1:0]              live_o,            // the slots that hold a path
    output logic                      winner_passes_o,   // with check_i: the best path passes its CRC
    output logic [METRIC_BITS-1:0]    winner_metric_o    // with check_i: its metric
);
  localparam logic [KEY_BITS-1:0] DEAD = {KEY_BITS{1'b1}};

  logic [L*METRIC_BITS-1:0] metrics_d, metrics_q;
  logic [L-1:0] live_d, live_q;
  logic [METRIC_BITS-1:0] offset;
  logic several_live;

  assign {winner_passes_o, winner_metric_o} = {!sorted_keys_i[METRIC_BITS], sorted_keys_i[METRIC_BITS-1:0]};
  assign offset = check_i || NORMALISE != 0 ? winner_metric_o : '0;
  assign several_live = live_q != L'(1);
  assign live_o = live_q;

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [METRIC_BITS-1:0] metric, paid, against, sorted;
    logic is_dead, fails, handed_over;

    assign metric = metrics_q[slot*METRIC_BITS+:METRIC_BITS];

    // Two adders, so that no timing path leads from a node's sum to the sorter.
    ppp_metric_adder #(.METRIC_BITS(METRIC_BITS), .PENALTY_BITS(PENALTY_BITS)) u_pay (
        .metric_i(metric), .penalty_i(dues_i[slot*PENALTY_BITS+:PENALTY_BITS]), .metric_o(paid)
    );
    ppp_metric_adder #(.METRIC_BITS(METRIC_BITS), .PENALTY_BITS(PENALTY_BITS)) u_fork (
        .metric_i(metric), .penalty_i(fork_penalties_i[slot*PENALTY_BITS+:PENALTY_BITS]), .metric_o(against)
    );

    assign keys_o[2*slot*KEY_BITS+:KEY_BITS] = live_q[slot] ? {1'b0, check_i && !crc_passes_i[slot], metric} : DEAD;
    assign keys_o[(2*slot+1)*KEY_BITS+:KEY_BITS] = live_q[slot] && !check_i ? {2'b00, against} : DEAD;

    assign {is_dead, fails, sorted} = sorted_keys_i[slot*KEY_BITS+:KEY_BITS];
    assign handed_over = slot == 0 || (LIST_HANDOFF != 0 && !fails);
    assign live_d[slot] = sort_i ? !is_dead : handed_over;
    assign metrics_d[slot*METRIC_BITS+:METRIC_BITS] = pay_i ? paid : sorted - offset;
  end

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      live_q <= L'(1);
      metrics_q <= '0;
    end else begin
      if (sort_i || check_i) live_q <= live_d;
      if (sort_i || check_i || (pay_i && several_live)) metrics_q <= metrics_d;
    end
  end

`ifndef SYNTHESIS
  // Icarus 11 gets $onehot0 of a concatenation wrong.
  wire [2:0] writers = {pay_i, sort_i, check_i};
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (clear_i) was_cleared <= 1'b1;
    if (was_cleared && !clear_i) begin
      assert ($onehot0(writers)) else $error("the metrics have two writers in one cycle");
      assert (live_q[0] && (live_q & (live_q + 1'b1)) == '0) else $error("the live paths do not fill the lowest slots");
    end
  end
`endif
endmodule
