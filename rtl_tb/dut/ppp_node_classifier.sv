// Says whether the subtree of 2^level_i positions at position_i is decided as a unit, and as which kind.
module ppp_node_classifier #(
    parameter int M = 512,
    parameter int NODE = 1,
    parameter int MAX_RATE0 = 1,
    parameter int MAX_REPETITION = 1,
    parameter int MAX_RATE1 = 1,
    parameter int MAX_SINGLE_PARITY = 1
) (
    input  logic [M-1:0]         info_i,             // the segment's unfrozen positions
    input  logic [$clog2(M)-1:0] position_i,         // the subtree's first position in its segment
    input  logic [3:0]           level_i,            // log2 of its size
    output logic                 is_rate0_o,         // all frozen
    output logic                 is_bit_o,           // one unfrozen position
    output logic                 is_repetition_o,    // only the last is unfrozen
    output logic                 is_rate1_o,         // none frozen
    output logic                 is_single_parity_o  // only the first is frozen
);
  if ((MAX_RATE0 & (MAX_RATE0 - 1)) != 0 || (MAX_REPETITION & (MAX_REPETITION - 1)) != 0 ||
      (MAX_RATE1 & (MAX_RATE1 - 1)) != 0 || (MAX_SINGLE_PARITY & (MAX_SINGLE_PARITY - 1)) != 0 ||
      MAX_RATE0 * MAX_REPETITION * MAX_RATE1 * MAX_SINGLE_PARITY < 1) begin : g_bad_limit
    ppp_error_node_limits_must_be_powers_of_two u_error ();
  end
  if (NODE > 64 || NODE > M / 2) begin : g_bad_node
    ppp_error_node_limits_must_be_at_most_64_and_half_a_segment u_error ();
  end

  logic [NODE-1:0] window, all, unfrozen;
  logic [15:0] size;
  logic fits, several;

  ppp_window #(.BITS(M), .WIDTH(NODE)) u_window (.bits_i(info_i), .offset_i(position_i), .window_o(window));

  assign size = 16'd1 << level_i;
  assign all = ~({NODE{1'b1}} << size);
  assign unfrozen = window & all;
  assign fits = size <= 16'(NODE);
  assign several = fits && size != 16'd1;

  assign is_rate0_o = fits && size <= 16'(MAX_RATE0) && unfrozen == '0;
  assign is_bit_o = size == 16'd1 && window[0];
  assign is_repetition_o = several && size <= 16'(MAX_REPETITION) && unfrozen == (all ^ NODE'({1'b0, all} >> 1));
  assign is_rate1_o = several && size <= 16'(MAX_RATE1) && unfrozen == all;
  assign is_single_parity_o = fits && size >= 16'd4 && size <= 16'(MAX_SINGLE_PARITY) && unfrozen == (all ^ NODE'(1));
endmodule
