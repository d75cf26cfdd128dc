// The unfrozen positions of the group of NODE that holds the walk's target. The walk takes the groups in order, so the
// table is read a group ahead.
module ppp_lookahead #(
    parameter int NODE = 1,
    parameter int INFO_BITS = 32,
    parameter int PLACE_BITS = 12  // a segment, and below it a position
) (
    input  logic                  clk_i,
    input  logic                  rewinds_i,  // a stage is to start, though not in the next cycle
    input  logic [PLACE_BITS-1:0] start_i,    // here
    input  logic                  enters_i,   // the next cycle is the first in a group
    output logic [PLACE_BITS-1:0] place_o,    // with either: the table's row to read
    input  logic [INFO_BITS-1:0]  row_i,      // from the next cycle on
    output logic [NODE-1:0]       group_o,
    output logic [NODE-1:0]       next_o      // the group that would be entered
);
  logic [PLACE_BITS-1:0] place_q;

  assign place_o = rewinds_i ? start_i & PLACE_BITS'(-NODE) : place_q + PLACE_BITS'(NODE);
  assign next_o = row_i[32'(place_q)%INFO_BITS/NODE*NODE+:NODE];

  always_ff @(posedge clk_i) begin
    if (rewinds_i || enters_i) place_q <= place_o;
    if (enters_i) group_o <= next_o;
  end

`ifndef SYNTHESIS
  always @(posedge clk_i) if (enters_i) assert (!rewinds_i) else $error("a stage starts before its first group is read");
`endif
endmodule
