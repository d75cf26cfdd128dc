// For placing only: a register at each port, so that the clock covers the paths from and to the ports.
// The inputs are shifted in, since a beat can have more bits than a package has pins.
`include "design.svh"

module ppp_registered (
    input  logic        clk_i,
    input  logic        serial_i,
    output logic [35:0] outputs_o
);
`ifdef PPP_ENCODER
  localparam int BEAT_BITS = 32;
`else
  localparam int BEAT_BITS = `PPP_BEAT_BITS;
`endif

  logic [BEAT_BITS+37:0] inputs_q;
  logic [35:0] outputs;

  always_ff @(posedge clk_i) {inputs_q, outputs_o} <= {inputs_q[BEAT_BITS+36:0], serial_i, outputs};

  // In the order of its ports, which is the same for the decoder and the encoder.
  ppp_wrapper u_wrapper (
      clk_i, inputs_q[0],
      inputs_q[1], outputs[0], inputs_q[37:6], inputs_q[2],
      inputs_q[3], outputs[1], inputs_q[38+:BEAT_BITS], inputs_q[4],
      outputs[2], inputs_q[5], outputs[35:4], outputs[3]
  );
endmodule
