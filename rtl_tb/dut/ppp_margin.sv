`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// At the end of a stage that has a CRC, fails each path whose metric is MARGIN or more above another live one.
// Frozen bits may have moved the least metric out of slot 0. Comparing all pairs is quicker than finding it first.
module ppp_margin #(
    parameter int L = 8,
    parameter int WORD = 1,
    parameter int METRIC_BITS = 10,
    parameter int MARGIN = 48,
    localparam int KEY_BITS = METRIC_BITS + 2
) (
    input  logic                    clk_i,
    input  ppp_step_t               step_i,
    input  logic [WORD-1:0]         parity_lanes_i,  // the lanes in which CRC bits retire
    input  logic [2*L*KEY_BITS-1:0] keys_i,          // {dead, CRC fails, metric}; a slot's own is the first of its two
    output logic [2*L*KEY_BITS-1:0] keys_o
);
  if (MARGIN < 1 || MARGIN >> METRIC_BITS != 0) begin : g_bad_margin
    ppp_error_MARGIN_must_be_0_or_fit_in_METRIC_BITS u_error ();
  end

  localparam int LIMIT_BITS = METRIC_BITS + 1;

  logic [L*LIMIT_BITS-1:0] limits;
  // A code packet does not give a CRC's width, so a stage has one if bits of it have retired.
  logic has_crc_q;

  always_ff @(posedge clk_i) has_crc_q <= !step_i.load && !step_i.check && (has_crc_q || parity_lanes_i != '0);

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [LIMIT_BITS-1:0] metric;
    logic [L-1:0] is_beyond;
    logic refused;

    assign metric = {1'b0, keys_i[2*slot*KEY_BITS+:METRIC_BITS]};
    assign limits[slot*LIMIT_BITS+:LIMIT_BITS] = metric + LIMIT_BITS'(MARGIN);

    for (genvar other = 0; other < L; other++) begin : g_other
      assign is_beyond[other] = other != slot && metric >= limits[other*LIMIT_BITS+:LIMIT_BITS];
    end

    assign refused = step_i.check && has_crc_q && is_beyond != '0;
    assign keys_o[2*slot*KEY_BITS+:2*KEY_BITS] = keys_i[2*slot*KEY_BITS+:2*KEY_BITS] | (2 * KEY_BITS)'({refused, METRIC_BITS'(0)});
  end

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (step_i.load) was_cleared <= 1'b1;
    for (int slot = 0; slot < L; slot++) begin
      if (was_cleared && step_i.check) begin
        assert (!keys_i[(2*slot+1)*KEY_BITS-1] || keys_i[2*slot*KEY_BITS+:METRIC_BITS] == '1)
        else $error("a dead slot's metric is not the largest, so it could set the limit");
      end
    end
  end
`endif
endmodule
