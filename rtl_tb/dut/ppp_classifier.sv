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

  localparam int TOP = $clog2(NODE);

  // The kind of the target's subtree at each level, so that the pass's own level has only to choose.
  logic [6*TOP+5:0] kinds;
  logic [5:0] outer, inner;

  for (genvar level = 0; level <= TOP; level++) begin : g_level
    localparam int SIZE = 2 ** level;
    localparam logic [SIZE-1:0] FIRST = 1, LAST = FIRST << SIZE - 1;
    logic [SIZE-1:0] unfrozen;
    logic [2:0] holds_parity;
    logic fits, several, rate0, single_bit, repetition, rate1, single_parity;

    if (level == TOP) begin : g_group
      assign unfrozen = info_i;
    end else begin : g_half
      assign unfrozen = target_i[level] ? g_level[level+1].unfrozen[SIZE+:SIZE] : g_level[level+1].unfrozen[0+:SIZE];
    end

    for (genvar index = 0; index < 3; index++) begin : g_parity
      assign holds_parity[index] = FAMILY_UCI != 0 && has_parity_i && (parities_i[8*index+:8] ^ 8'(target_i)) >> level == '0;
    end

    // A short code lies at the start of ppp_pair_tree, and the subtrees that hold all of it are no nodes.
    assign fits = (LEVELS_PER_PASS == 1 || 4'(level) < root_level_i) && holds_parity == '0;
    assign several = fits && SIZE > 1;

    assign rate0 = fits && SIZE <= MAX_RATE0 && unfrozen == '0;
    assign single_bit = SIZE == 1 && unfrozen[0];
    assign repetition = several && SIZE <= MAX_REPETITION && unfrozen == LAST;
    assign rate1 = several && SIZE <= MAX_RATE1 && &unfrozen;
    assign single_parity = fits && SIZE >= 4 && SIZE <= MAX_SINGLE_PARITY && unfrozen == ~FIRST;
    assign kinds[6*level+:6] = {rate0, single_bit, repetition, rate1, single_parity, SIZE == 1 && holds_parity != '0};
  end

  always_comb begin
    {outer, inner} = '0;
    for (int level = 0; level <= TOP; level++) begin
      if (outer_level_i == 4'(level)) outer = kinds[6*level+:6];
      if (outer_level_i == 4'(level + 1)) inner = kinds[6*level+:6];
    end
  end

  assign inner_o = LEVELS_PER_PASS == 2 && outer == '0;
  assign kind_o = inner_o ? inner : outer;
endmodule
