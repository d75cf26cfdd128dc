`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The list of paths: which slots are live, their metrics, and which candidates survive a sort or a check.
module ppp_list #(
    parameter int L = 8,
    parameter int WORD = 1,
    parameter int METRIC_BITS = 10,
    parameter int PENALTY_BITS = 8,
    parameter int LIST_HANDOFF = 0,
    parameter int TIE_ORDER = 0,
    parameter int NORMALISE = 1,
    parameter int MARGIN = 0,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                      clk_i,
    input  ppp_step_t                 step_i,
    input  logic                      start_i,           // the last cycle of loading
    input  logic [L*PENALTY_BITS-1:0] dues_i,            // what each path pays without forking
    input  logic [L*PENALTY_BITS-1:0] fork_penalties_i,  // what going against costs it
    input  logic [L-1:0]              passes_i,          // with a check: it passes its CRC
    input  logic [WORD-1:0]           parity_lanes_i,    // the lanes in which CRC bits retire
    output logic [L-1:0]              live_o,            // the slots that hold a path
    output logic [L*SLOT_BITS-1:0]    parents_o,         // for each slot, the slot that its next path comes from
    output logic [L-1:0]              against_o,         // that path goes against the hard decision
    output logic                      winner_passes_o,   // with a check: the best path passes its CRC
    output logic [METRIC_BITS-1:0]    winner_metric_o    // with a check: its metric
);
  localparam int KEY_BITS = METRIC_BITS + 2;

  logic [2*L*KEY_BITS-1:0] keys, judged_keys;
  logic [L*KEY_BITS-1:0] sorted_keys;

  ppp_path_metrics #(
      .L(L), .METRIC_BITS(METRIC_BITS), .PENALTY_BITS(PENALTY_BITS), .LIST_HANDOFF(LIST_HANDOFF), .NORMALISE(NORMALISE)
  ) u_path_metrics (
      .clk_i, .clear_i(start_i), .pay_i(step_i.pay), .dues_i, .sort_i(step_i.sort), .fork_penalties_i, .check_i(step_i.check),
      .crc_passes_i(passes_i), .keys_o(keys), .sorted_keys_i(sorted_keys), .live_o, .winner_passes_o, .winner_metric_o
  );

  if (MARGIN != 0) begin : g_margin
    ppp_margin #(.L(L), .WORD(WORD), .METRIC_BITS(METRIC_BITS), .MARGIN(MARGIN)) u_margin (
        .clk_i, .step_i, .parity_lanes_i, .keys_i(keys), .keys_o(judged_keys)
    );
  end else begin : g_no_margin
    assign judged_keys = keys;
  end

  ppp_sorter #(.L(L), .KEY_BITS(KEY_BITS), .TIE_ORDER(TIE_ORDER)) u_sorter (
      .keys_i(judged_keys), .by_slot_i(step_i.check), .keys_o(sorted_keys), .parents_o, .against_o
  );
endmodule
