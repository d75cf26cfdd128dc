// A pass of two levels reaches two subtrees: the outer one, and its half, the inner one. It ends at the outer if that is
// a node, and else at the inner. This says which, and the kind of node there.
module ppp_pair_classifier #(
    parameter int M = 512,
    parameter int NODE = 1,
    parameter int MAX_RATE0 = 1,
    parameter int MAX_REPETITION = 1,
    parameter int MAX_RATE1 = 1,
    parameter int MAX_SINGLE_PARITY = 1,
    localparam int LEVELS = $clog2(M)
) (
    input  logic [M-1:0]      info_i,             // the segment's unfrozen positions
    input  logic [3:0]        root_level_i,       // log2 of its length
    input  logic [LEVELS-1:0] target_i,           // a position that both subtrees hold
    input  logic [3:0]        outer_level_i,      // log2 of the outer one's size
    output logic              inner_o,            // the pass ends at the inner one
    output logic              is_rate0_o,         // all frozen
    output logic              is_bit_o,           // one unfrozen position
    output logic              is_repetition_o,    // only the last is unfrozen
    output logic              is_rate1_o,         // none frozen
    output logic              is_single_parity_o  // only the first is frozen
);
  for (genvar depth = 0; depth < 2; depth++) begin : g_subtree
    logic [3:0] level;
    logic [4:0] pattern, kind;

    assign level = outer_level_i - 4'(depth);

    ppp_node_classifier #(
        .M(M), .NODE(NODE), .MAX_RATE0(MAX_RATE0), .MAX_REPETITION(MAX_REPETITION), .MAX_RATE1(MAX_RATE1),
        .MAX_SINGLE_PARITY(MAX_SINGLE_PARITY)
    ) u_classifier (
        // A subtree that is larger than NODE is no node wherever it starts, so only the low bits are cleared.
        .info_i, .position_i(target_i & (({LEVELS{1'b1}} << level) | LEVELS'(-NODE))), .level_i(level),
        .is_rate0_o(pattern[4]), .is_bit_o(pattern[3]), .is_repetition_o(pattern[2]), .is_rate1_o(pattern[1]),
        .is_single_parity_o(pattern[0])
    );

    // A short code lies at the start of the core's tree, and the subtrees that hold all of it are no nodes.
    assign kind = level < root_level_i ? pattern : '0;
  end

  assign inner_o = g_subtree[0].kind == '0;
  assign {is_rate0_o, is_bit_o, is_repetition_o, is_rate1_o, is_single_parity_o} = inner_o ? g_subtree[1].kind : g_subtree[0].kind;
endmodule
