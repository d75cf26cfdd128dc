// Keeps each stage's verdict, and sends the result: flags, two metrics, then the payload, 32 bits a beat.
module ppp_result #(
    parameter int PAYLOAD_BITS = 160,
    parameter int METRIC_BITS = 10,
    localparam int COUNT_BITS = $clog2(PAYLOAD_BITS + 1)
) (
    input  logic                    clk_i,
    input  logic                    clear_i,          // a new frame
    input  logic                    check_i,          // the end of a stage
    input  logic                    stage_i,          // the segment being decoded
    input  logic                    stop_i,           // the frame stops early
    input  logic                    winner_passes_i,  // with a check: the best path passes its CRC
    input  logic [METRIC_BITS-1:0]  winner_metric_i,  // with a check: its metric
    input  logic [PAYLOAD_BITS-1:0] payload_i,        // the winner's, held while it is sent
    input  logic [COUNT_BITS-1:0]   payload_bits_i,   // the code's payload length
    input  logic                    beat_i,           // word_o is taken
    output logic [31:0]             word_o,           // the word on offer
    output logic                    last_o            // it is the packet's last
);
  if (METRIC_BITS < 4 || METRIC_BITS > 32) begin : g_bad_metric
    ppp_error_METRIC_BITS_must_be_4_to_32 u_error ();
  end

  localparam int PAYLOAD_WORDS = (PAYLOAD_BITS + 31) / 32;
  localparam int INDEX_BITS = $clog2(PAYLOAD_WORDS + 3);

  logic [(PAYLOAD_WORDS+3)*32-1:0] packet;
  logic [INDEX_BITS-1:0] index_q;
  logic [METRIC_BITS-1:0] first_metric_q, second_metric_q;
  logic first_passes_q, second_passes_q, stopped_q;

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      second_passes_q <= 1'b0;
      second_metric_q <= '0;
      index_q <= '0;
    end else if (check_i && !stage_i) begin
      first_passes_q <= winner_passes_i;
      first_metric_q <= winner_metric_i;
      stopped_q <= stop_i;
    end else if (check_i) begin
      second_passes_q <= winner_passes_i;
      second_metric_q <= winner_metric_i;
    end else if (beat_i) begin
      index_q <= index_q + 1'b1;
    end
  end

  assign packet = {
    (PAYLOAD_WORDS * 32)'(payload_i), 32'(second_metric_q), 32'(first_metric_q), 29'd0, stopped_q, second_passes_q, first_passes_q
  };
  assign word_o = packet[32*index_q+:32];
  assign last_o = index_q == INDEX_BITS'(((32'(payload_bits_i) + 32'd31) >> 5) + 32'd2);

`ifndef SYNTHESIS
  // Registers hold anything until the first clear.
  logic was_cleared = 1'b0;

  always @(posedge clk_i) begin
    if (clear_i) was_cleared <= 1'b1;
    if (was_cleared && !clear_i) begin
      assert (!(check_i && beat_i)) else $error("the result is read before it is complete");
    end
  end
`endif
endmodule
