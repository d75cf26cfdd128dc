`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Each segment's codeword, in rows of 32 bits. The polar transform takes no cycle of its own: a 1 at position p inverts
// every bit whose position has no ones but those of p. The partial layers are added as a row is read.
module ppp_encoder_codeword #(
    parameter int M = 512,
    parameter int SEGMENTS = 2,
    localparam int LEVELS = $clog2(M),
    localparam int MASKS = SEGMENTS > 1 ? SEGMENTS / 2 * $clog2(SEGMENTS) : 1
) (
    input  logic               clk_i,
    input  ppp_encoder_step_t  step_i,
    input  logic               one_i,       // the step's position takes a 1
    input  logic [MASKS*M-1:0] mask_i,      // the XORs that the joins keep
    input  logic [LEVELS-1:0]  position_i,  // in the step's segment
    output logic [31:0]        row_o        // the row that holds it
);
  localparam int ROWS = M / 32, JOIN_ROWS = $clog2(SEGMENTS);

  logic [LEVELS-1:0] zeros;  // of the step's position
  logic [31:0] lanes, read, segment;
  wire [31:0] stored[SEGMENTS*ROWS];

  assign {segment, zeros} = {32'(step_i.segment) % SEGMENTS, ~step_i.position[LEVELS-1:0]};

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
        else bits_q <= bits_q ^ (is_inverted && segment == index ? lanes : '0);
      end

      assign stored[index*ROWS+row] = bits_q;
    end
  end

  assign read = 32'(position_i) >> 5;

  // Each link adds a row of joins. A code of fewer segments leaves the others at zero.
  for (genvar link = 0; link <= JOIN_ROWS; link++) begin : g_link
    logic [32*SEGMENTS-1:0] words;

    if (link == 0) begin : g_stored
      for (genvar index = 0; index < SEGMENTS; index++) begin : g_segment
        assign words[32*index+:32] = stored[index*ROWS+read];
      end
    end else begin : g_joined
      logic [16*SEGMENTS-1:0] mask;

      for (genvar place = 0; place < SEGMENTS / 2; place++) begin : g_mask
        logic [M-1:0] kept;

        assign kept = mask_i[((link-1)*SEGMENTS/2+place)*M+:M];
        assign mask[32*place+:32] = kept[32*read+:32];
      end

      ppp_partial_layer #(.BITS(32 * SEGMENTS), .HALF(16 << link)) u_layer (.words_i(g_link[link-1].words), .mask_i(mask), .words_o(words));
    end
  end

  assign row_o = g_link[JOIN_ROWS].words[32*segment+:32];
endmodule
