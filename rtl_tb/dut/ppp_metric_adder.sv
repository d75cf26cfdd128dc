// A metric plus a penalty, saturating at all ones.
module ppp_metric_adder #(
    parameter int METRIC_BITS = 10,
    parameter int PENALTY_BITS = 8
) (
    input  logic [METRIC_BITS-1:0]  metric_i,   // unsigned
    input  logic [PENALTY_BITS-1:0] penalty_i,  // unsigned; may be the wider
    output logic [METRIC_BITS-1:0]  metric_o    // their saturated sum
);
  logic [METRIC_BITS-1:0] sum;
  logic carry;

  assign {carry, sum} = {1'b0, metric_i} + {1'b0, METRIC_BITS'(penalty_i)};
  assign metric_o = carry || {METRIC_BITS'(0), penalty_i} >> METRIC_BITS != '0 ? '1 : sum;
endmodule
