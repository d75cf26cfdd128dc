`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The subtree at which a pass ends, and its kind. A pass of two levels reaches two: the outer one, and its half, the inner
// one. It ends at the outer if that is a node, and else at the inner.
module ppp_classifier #(
    parameter int M = 512,
    parameter int NODE = 1,
    parameter int MAX_RATE0 = 1,
    parameter int MAX_REPETITION = 1,
    parameter int MAX_RATE1 = 1,
    parameter int MAX_SINGLE_PARITY = 1,
    parameter int LEVELS_PER_PASS = 1,
    parameter int FAMILY_UCI = 0,
    localparam int LEVELS = $clog2(M)
) (
    input  logic [NODE-1:0]   info_i,         // the unfrozen positions of the group that holds the target
    input  logic [3:0]        root_level_i,   // log2 of the segment's length
    input  logic              has_parity_i,   // it has parity-check bits, which lie in no larger node
    input  logic [23:0]       parities_i,     // their positions
    input  logic [LEVELS-1:0] target_i,       // a position that both subtrees hold
    input  logic [3:0]        outer_level_i,  // log2 of the outer one's size
    output logic              inner_o,        // the pass ends at the inner one
    output ppp_kind_t         kind_o
);
  if ((MAX_RATE0 & (MAX_RATE0 - 1)) != 0 || (MAX_REPETITION & (MAX_REPETITION - 1)) != 0 ||
      (MAX_RATE1 & (MAX_RATE1 - 1)) != 0 || (MAX_SINGLE_PARITY & (MAX_SINGLE_PARITY - 1)) != 0 ||
      MAX_RATE0 * MAX_REPETITION * MAX_RATE1 * MAX_SINGLE_PARITY < 1) begin : g_bad_limit
    ppp_error_node_limits_must_be_powers_of_two u_error ();
  end
  if (NODE > 64 || NODE > M / 2) begin : g_bad_node
    ppp_error_node_limits_must_be_at_most_64_and_half_a_segment u_error ();
  end

  for (genvar depth = 0; depth < LEVELS_PER_PASS; depth++) begin : g_subtree
    logic [NODE-1:0] window, all, unfrozen;
    logic [15:0] size;
    logic [3:0] level;
    logic [5:0] kind;  // a ppp_kind_t, but Yosys 0.23 has no structs in a generate block
    logic [2:0] holds_parity;
    logic fits, several, rate0, single_bit, repetition, rate1, single_parity;

    for (genvar index = 0; index < 3; index++) begin : g_parity
      assign holds_parity[index] = FAMILY_UCI != 0 && has_parity_i && (parities_i[8*index+:8] ^ 8'(target_i)) >> level == '0;
    end

    assign level = outer_level_i - 4'(depth);
    assign size = 16'd1 << level;
    assign all = ~({NODE{1'b1}} << size);
    assign window = info_i >> (target_i & ({LEVELS{1'b1}} << level) & LEVELS'(NODE - 1));
    assign unfrozen = window & all;
    // A short code lies at the start of ppp_pair_tree, and the subtrees that hold all of it are no nodes.
    assign fits = size <= 16'(NODE) && (LEVELS_PER_PASS == 1 || level < root_level_i) && holds_parity == '0;
    assign several = fits && size != 16'd1;

    assign rate0 = fits && size <= 16'(MAX_RATE0) && unfrozen == '0;
    assign single_bit = size == 16'd1 && window[0];
    assign repetition = several && size <= 16'(MAX_REPETITION) && unfrozen == (all ^ NODE'({1'b0, all} >> 1));
    assign rate1 = several && size <= 16'(MAX_RATE1) && unfrozen == all;
    assign single_parity = fits && size >= 16'd4 && size <= 16'(MAX_SINGLE_PARITY) && unfrozen == (all ^ NODE'(1));
    assign kind = {rate0, single_bit, repetition, rate1, single_parity, size == 16'd1 && holds_parity != '0};
  end

  assign inner_o = LEVELS_PER_PASS == 2 && g_subtree[0].kind == '0;
  assign kind_o = inner_o ? g_subtree[LEVELS_PER_PASS-1].kind : g_subtree[0].kind;
endmodule
