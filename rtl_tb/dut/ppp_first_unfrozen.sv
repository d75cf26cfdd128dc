// Where a lone path starts its walk: at the segment's first unfrozen position, or at its last position if all are frozen.
module ppp_first_unfrozen #(
    parameter int M = 512,
    localparam int LEVELS = $clog2(M)
) (
    input  logic              clk_i,
    input  logic [3:0]        root_level_i,  // log2 of the segment's length
    input  logic [M-1:0]      info_i,        // its unfrozen positions; past its end, whatever a longer code left
    output logic [LEVELS-1:0] position_o     // a cycle after they change
);
  // A tree of two-way choices: for each span, whether it has an unfrozen position, and its first or else its last.
  for (genvar level = 0; level <= LEVELS; level++) begin : g_level
    for (genvar span = 0; span < M >> level; span++) begin : g_span
      logic any;
      logic [LEVELS-1:0] first;

      if (level == 0) begin : g_position
        assign any = info_i[span];
        assign first = LEVELS'(span);
      end else begin : g_choice
        logic in_lower;

        // Only the first span of a level reaches past a short segment's end, where the search must not go.
        assign in_lower = g_level[level-1].g_span[2*span].any || (span == 0 && root_level_i < 4'(level));
        assign any = in_lower || g_level[level-1].g_span[2*span+1].any;
        assign first = in_lower ? g_level[level-1].g_span[2*span].first : g_level[level-1].g_span[2*span+1].first;
      end
    end
  end

  logic [LEVELS-1:0] position_q;

  always_ff @(posedge clk_i) position_q <= g_level[LEVELS].g_span[0].first;

  assign position_o = position_q;
endmodule
