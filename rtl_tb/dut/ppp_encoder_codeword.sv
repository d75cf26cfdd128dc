`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Each segment's codeword, in rows of 32 bits. The polar transform takes no cycle of its own: a 1 at position p inverts
// every bit whose position has no ones but those of p. The partial layer is added as a row is read.
module ppp_encoder_codeword #(
    parameter int M = 512,
    parameter int SEGMENTS = 2,
    localparam int LEVELS = $clog2(M)
) (
    input  logic              clk_i,
    input  ppp_encoder_step_t step_i,
    input  logic              one_i,       // the step's position takes a 1
    input  logic [M-1:0]      mask_i,      // the last layer's XORs that are kept
    input  logic [LEVELS-1:0] position_i,  // in the step's segment
    output logic [31:0]       row_o        // the row that holds it
);
  localparam int ROWS = M / 32;

  logic [LEVELS-1:0] zeros;  // of the step's position
  logic [31:0] lanes, read;
  logic segment;
  wire [31:0] stored[SEGMENTS*ROWS];

  assign {segment, zeros} = {step_i.segment, ~step_i.position[LEVELS-1:0]};

  for (genvar lane = 0; lane < 32; lane++) begin : g_lane
    assign lanes[lane] = (LEVELS'(lane) & zeros) == '0;
  end

  for (genvar row = 0; row < ROWS; row++) begin : g_row
    logic is_inverted;

    assign is_inverted = one_i && (LEVELS'(32 * row) & zeros) == '0;

    for (genvar index = 0; index < SEGMENTS; index++) begin : g_segment
      logic [31:0] bits_q;

      always_ff @(posedge clk_i) begin
        if (step_i.clear) bits_q <= '0;
        else bits_q <= bits_q ^ (is_inverted && segment == 1'(index) ? lanes : '0);
      end

      assign stored[index*ROWS+row] = bits_q;
    end
  end

  assign read = 32'(position_i) >> 5;

  // A code of one segment leaves the second at zero.
  if (SEGMENTS > 1) begin : g_joins
    assign row_o = segment ? stored[ROWS+read] : stored[read] ^ (stored[ROWS+read] & mask_i[32*read+:32]);
  end else begin : g_no_joins
    assign row_o = stored[read];
  end
endmodule
