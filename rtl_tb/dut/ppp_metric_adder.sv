// A metric plus a penalty, saturating at all ones.
module ppp_metric_adder #(
    parameter int METRIC_BITS = 10,
    parameter int PENALTY_BITS = 8
) (
    input  logic [METRIC_BITS-1:0]  metric_i,   // unsigned
    input  logic [PENALTY_BITS-1:0] penalty_i,  // unsigned; may be the wider
    output logic [METRIC_BITS-1:0]  metric_o    // their saturated sum
);
  localparam int BITS = (METRIC_BITS > PENALTY_BITS ? METRIC_BITS : PENALTY_BITS) + 1;

  logic [BITS-1:0] sum;

  assign sum = BITS'(metric_i) + BITS'(penalty_i);
  assign metric_o = sum[BITS-1:METRIC_BITS] != '0 ? '1 : sum[METRIC_BITS-1:0];
endmodule
