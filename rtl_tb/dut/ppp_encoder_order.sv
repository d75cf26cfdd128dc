`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// 5G's input interleaver, for a DCI or a broadcast: gathers payload and CRC, a bit a cycle, and then gives them in the
// standard's order, a bit every other cycle. Any other code's bits pass straight through.
module ppp_encoder_order #(
    parameter int PAYLOAD_BITS = 140
) (
    input  logic              clk_i,
    input  ppp_encoder_step_t step_i,
    input  ppp_code_t         code_i,
    output logic              wanted_o,  // these four as on ppp_encoder_message
    input  logic              ready_i,
    input  logic              one_i,
    input  logic              ends_i,
    output logic              ready_o,   // an unfrozen position can have its bit
    output logic              one_o      // it takes a 1
);
  localparam int BITS = PAYLOAD_BITS + 24;

  logic [BITS-1:0] bits_q;  // by power: the CRC's last bit is lowest
  logic [31:0] unused_payload;
  logic [7:0] power;
  logic gathered_q, ready_q;

  ppp_dci_interleaver u_interleaver (
      .clk_i, .payload_bits_i(8'(code_i.payload_bits)), .clear_i(step_i.idle), .advance_i(code_i.dci), .lanes_i(ready_q),
      .powers_o(power), .message_i(147'd0), .word_i(3'd0), .payload_o(unused_payload)
  );

  assign wanted_o = step_i.unfrozen && !gathered_q;
  assign ready_o = code_i.dci ? ready_q : ready_i;
  assign one_o = code_i.dci ? ready_q && 1'(bits_q >> power) : one_i;

  always_ff @(posedge clk_i) begin
    if (wanted_o && ready_i) bits_q <= {bits_q[BITS-2:0], one_i};
    gathered_q <= !step_i.idle && (gathered_q || (code_i.dci && ends_i));
    ready_q <= step_i.unfrozen && gathered_q && !ready_q;
  end
endmodule
