`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Keeps each stage's verdict, and sends the result: flags, two metrics, then the payload, 32 bits a beat.
module ppp_result #(
    parameter int SEGMENTS = 2,
    parameter int PAYLOAD_BITS = 160,
    parameter int METRIC_BITS = 10,
    parameter int FAMILY_PDCCH = 0,
    parameter int FAMILY_UCI = 0
) (
    input  logic                    clk_i,
    input  ppp_step_t               step_i,
    input  ppp_code_t               code_i,
    input  logic                    stop_i,           // the frame stops early
    input  logic                    winner_passes_i,  // with a check: the best path passes its CRC
    input  logic [METRIC_BITS-1:0]  winner_metric_i,  // with a check: its metric
    output ppp_unload_t             unload_o,
    input  logic [31:0]             payload_i,        // that word of the winner's payload
    output logic                    result_tvalid_o,  // the result stream, as on ppp_decoder
    input  logic                    result_tready_i,
    output logic [31:0]             result_tdata_o,
    output logic                    result_tlast_o,
    output logic                    unloaded_o        // its last beat is taken
);
  if (METRIC_BITS < 4 || METRIC_BITS > 32) begin : g_bad_metric
    ppp_error_METRIC_BITS_must_be_4_to_32 u_error ();
  end

  localparam int PAYLOAD_WORDS = (PAYLOAD_BITS + 31) / 32;
  localparam int INDEX_BITS = $clog2(PAYLOAD_WORDS + 3), COUNT_BITS = $clog2(PAYLOAD_BITS + 1);

  logic [3*32-1:0] header;
  logic [INDEX_BITS-1:0] index_q;
  logic [METRIC_BITS-1:0] first_metric_q, second_metric_q;
  logic [28:0] further_flags;
  logic first_passes_q, second_passes_q, stopped_q, beat, is_blank, stops_later;

  assign result_tvalid_o = step_i.unload;
  assign beat = result_tvalid_o && result_tready_i;
  assign unloaded_o = beat && result_tlast_o;
  assign stops_later = SEGMENTS > 2 && stop_i && step_i.segment != '0;

  always_ff @(posedge clk_i) begin
    if (step_i.load) begin
      second_metric_q <= '0;
      index_q <= '0;
    end else if ((stop_i && !stops_later) || (step_i.check && step_i.segment == '0 && !(FAMILY_UCI != 0 && step_i.second_block))) begin
      first_passes_q <= winner_passes_i && !stop_i;
      first_metric_q <= winner_metric_i;
      // The second CRC of a code of one segment is `none`, which passes.
      {stopped_q, second_passes_q} <= {stop_i, !stop_i};
    end else if (step_i.check) begin
      // The second flag is that of all later segments, and the second metric the last segment's.
      second_passes_q <= winner_passes_i && (SEGMENTS <= 2 || second_passes_q);
      second_metric_q <= stops_later ? '0 : winner_metric_i;
      if (stops_later) stopped_q <= 1'b1;
    end else if (beat) begin
      index_q <= index_q + 1'b1;
    end
  end

  // Only a code of more than two segments has a flag for each.
  if (SEGMENTS > 2) begin : g_segment_flags
    logic [SEGMENTS-1:0] passes_q;

    always_ff @(posedge clk_i) begin
      if (step_i.load) passes_q <= '0;
      else if (step_i.check && code_i.last_segment[1]) passes_q[32'(step_i.segment)%SEGMENTS] <= winner_passes_i;
    end

    assign further_flags = 29'({passes_q, 5'd0});
  end else begin : g_no_segment_flags
    assign further_flags = 29'd0;
  end

  assign {unload_o.beat, unload_o.payload_follows} = {beat, index_q >= INDEX_BITS'(2)};
  assign {unload_o.word, unload_o.next_word} = {12'({index_q - INDEX_BITS'(3)}), 12'({index_q - INDEX_BITS'(2)})};
  assign header = {32'(second_metric_q), 32'(first_metric_q), further_flags, stopped_q, second_passes_q, first_passes_q};
  // A DCI that stops has no winner, so it says only that it stopped.
  assign is_blank = FAMILY_PDCCH != 0 && code_i.dci && stopped_q && index_q != '0;
  assign result_tdata_o = is_blank ? '0 : index_q < INDEX_BITS'(3) ? header[32*index_q[1:0]+:32] : payload_i;
  assign result_tlast_o = index_q == INDEX_BITS'(((32'(COUNT_BITS'(code_i.payload_bits)) + 32'd31) >> 5) + 32'd2);

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (step_i.load) was_cleared <= 1'b1;
    if (was_cleared) assert (!result_tvalid_o || !(step_i.check || stop_i)) else $error("the result changes while it is on offer");
  end
`endif
endmodule
