`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The uplink's parity-check bits (3GPP TS 38.212, 5.3.1.2): each is the XOR of the unfrozen bits that stand a multiple of
// five positions before it. Such a code's payload is one beat, so its walk takes a position in every cycle.
module ppp_encoder_parity (
    input  logic              clk_i,
    input  ppp_encoder_step_t step_i,
    input  ppp_code_t         code_i,
    input  logic              one_i,  // an unfrozen position takes a 1
    output logic              one_o   // any position does
);
  logic [4:0] sums_q;
  logic [2:0] is_check;
  logic [23:0] positions;

  assign positions = code_i.parity_positions;

  for (genvar check = 0; check < 3; check++) begin : g_check
    assign is_check[check] = positions[8*check+:8] == 8'(step_i.position);
  end

  assign one_o = one_i || (step_i.walk && code_i.has_parity && is_check != '0 && sums_q[0]);

  always_ff @(posedge clk_i) sums_q <= step_i.walk ? {sums_q[0] ^ one_i, sums_q[4:1]} : '0;

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (step_i.idle) was_cleared <= 1'b1;
    if (was_cleared && step_i.walk && code_i.has_parity) begin
      assert (code_i.payload_bits <= 16'd32 && code_i.root_level <= 4'd8) else $error("the code is too long for parity checks");
    end
  end
`endif
endmodule
