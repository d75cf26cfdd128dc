// Our encoder feeding our decoder, as a DUT for an encoder's set of all families. A frame's last sent beat is held back
// until the decoder has answered, and is inverted unless that answer is the payload with both CRCs passed.
`include "design.svh"

module loopback (
    input  logic clk_i, rst_ni,
    input  logic code_tvalid_i, code_tlast_i, payload_tvalid_i, payload_tlast_i, sent_tready_i,
    input  logic [31:0] code_tdata_i, payload_tdata_i,
    output logic code_tready_o, payload_tready_o, sent_tvalid_o, sent_tlast_o,
    output logic [31:0] sent_tdata_o
);
  localparam int P = 8;

  logic [31:0] payload[`PPP_PAYLOAD_BITS/32+1], sent[`PPP_SENT_BITS/32+1];
  logic [31:0] header[2], encoded, result, expected;
  logic [P*4-1:0] llrs;
  logic encoded_valid, decoder_ready, llr_ready, result_valid, result_last, is_feeding, is_answered, is_wrong, is_open;
  int code_words, payload_beats, sent_beats, fed, result_beats, sent_bits, segment_end, bits_left;

`define SIZES .N(`PPP_N), .PAYLOAD_BITS(`PPP_PAYLOAD_BITS), .CRC_BITS(`PPP_CRC_BITS), .FAMILY_POLAR(1), .FAMILY_PDCCH(1), \
    .FAMILY_PBCH(1), .FAMILY_UCI(1), .RATE_MATCHING(1), .SCRAMBLING(1)

  ppp_encoder #(`SIZES) u_encoder (
      .sent_tvalid_o(encoded_valid), .sent_tready_i(sent_tready_i && is_open), .sent_tdata_o(encoded), .*
  );

  ppp_decoder #(
      `SIZES, .L(2), .P(P), .CHANNEL_BITS(4), .LLR_BITS(6), .METRIC_BITS(8), .MAX_RATE0(8), .MAX_REPETITION(8), .MAX_RATE1(8),
      .MAX_SINGLE_PARITY(8), .SKIP_FROZEN(1)
  ) u_decoder (
      .clk_i, .rst_ni, .code_tvalid_i(code_tvalid_i && code_tready_o), .code_tready_o(decoder_ready), .code_tdata_i, .code_tlast_i,
      .llr_tvalid_i(is_feeding), .llr_tready_o(llr_ready), .llr_tdata_i(llrs), .llr_tlast_i(fed + P >= sent_bits),
      .result_tvalid_o(result_valid), .result_tready_i(1'b1), .result_tdata_o(result), .result_tlast_o(result_last)
  );

  assign is_open = !sent_tlast_o || is_answered;
  assign sent_tvalid_o = encoded_valid && is_open;
  assign sent_tdata_o = sent_tlast_o && is_wrong ? ~encoded : encoded;

  // A PPP code's second segment starts a new beat.
  assign sent_bits = header[0][9:8] != 0 ? int'(header[0][27:10]) : 1 << header[0][3:0];
  assign segment_end = {header[0][29], header[0][7:6]} == 0 && fed < sent_bits / 2 ? sent_bits / 2 : sent_bits;
  assign bits_left = int'(header[1][31:16]) - 32 * (result_beats - 3);
  assign expected = result_beats == 0 ? 3 : payload[result_beats-3] & ~({32{1'b1}} << bits_left);

  for (genvar lane = 0; lane < P; lane++) begin : g_lane
    assign llrs[4*lane+:4] = fed + lane < segment_end && sent[(fed+lane)/32][(fed+lane)%32] ? -4'sd3 : 4'sd3;
  end

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni || (sent_tvalid_o && sent_tready_i && sent_tlast_o)) begin
      {code_words, payload_beats, sent_beats, fed, result_beats, is_feeding, is_answered, is_wrong} <= '0;
    end else begin
      if (code_tvalid_i && code_tready_o) begin
        assert (decoder_ready) else $error("the decoder misses a word of the code");
        if (code_words < 2) header[code_words] <= code_tdata_i;
        code_words <= code_tlast_i ? 0 : code_words + 1;
      end
      if (payload_tvalid_i && payload_tready_o) begin
        payload[payload_beats] <= payload_tdata_i;
        payload_beats <= payload_beats + 1;
      end
      if (encoded_valid) sent[sent_beats] <= encoded;
      if (sent_tvalid_o && sent_tready_i) sent_beats <= sent_beats + 1;
      if (encoded_valid && sent_tlast_o && fed == 0) is_feeding <= 1'b1;
      if (is_feeding && llr_ready) begin
        fed <= fed + P < segment_end ? fed + P : segment_end;
        is_feeding <= fed + P < sent_bits;
      end
      if (result_valid) begin
        if (result_beats != 1 && result_beats != 2 && result !== expected) is_wrong <= 1'b1;
        result_beats <= result_beats + 1;
        is_answered <= result_last;
      end
    end
  end
endmodule
