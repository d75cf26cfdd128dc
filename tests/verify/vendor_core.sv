// Stands in for a vendor's 5G core, which is told only the channel, the sizes and the user. Inside are copies of our
// modules, renamed from ppp_ to acme_. It is an encoder for an encoder's set, and else a decoder.
`include "design.svh"

module vendor_core (
    input  logic                      clk_i, rst_ni, start, scrambled, in_valid, in_last, out_ready,
    input  logic [2:0]                family,
    input  logic [31:0]               payload_bits, sent_bits,
    input  logic [15:0]               rnti, scrambling_id, scrambling_rnti,
    output logic                      in_ready, out_valid,
    output logic [31:0]               bits,
`ifdef PPP_ENCODER
    input  logic [31:0]               in_bits
`else
    input  logic                      early_stop,
    input  logic [`PPP_BEAT_BITS-1:0] in_llrs,
    output logic [1:0]                crc_passed
`endif
);
  logic sizes_ready, code_valid, code_ready, code_last, frame_ready;
  logic [31:0] code;
  // Of the sizes packet; 3 once the code is loaded.
  logic [1:0] word;

`ifdef PPP_ENCODER
  wire early_stop = 1'b0;
`endif
  wire [31:0] c_init = 32'(scrambling_rnti) << (family == 2 ? 16 : 15) | 32'(scrambling_id);
  wire [95:0] sizes = {c_init, payload_bits[15:0], rnti, 2'd0, family[2], scrambled, sent_bits[17:0], 2'd0, family[1:0], 1'b0, early_stop, 4'd0};

  always @(posedge clk_i) word <= !rst_ni ? 2'd3 : start ? 2'd0 : word + 2'(word < 3 && sizes_ready);
  assign in_ready = word == 3 && frame_ready;

  acme_sizes u_sizes (
      .clk_i, .rst_ni, .sizes_tvalid_i(word < 3), .sizes_tready_o(sizes_ready), .sizes_tdata_i(32'(sizes >> 32 * word)),
      .sizes_tlast_i(word == 2), .code_tvalid_o(code_valid), .code_tready_i(code_ready), .code_tdata_o(code),
      .code_tlast_o(code_last), .refused_o()
  );

`define BUILD .N(`PPP_N), .PAYLOAD_BITS(`PPP_PAYLOAD_BITS), .CRC_BITS(`PPP_CRC_BITS), .FAMILY_PPP(0), .FAMILY_PDCCH(1), \
    .FAMILY_PBCH(1), .FAMILY_UCI(1), .RATE_MATCHING(1), .SCRAMBLING(1)
`define CODE .clk_i, .rst_ni, .code_tvalid_i(code_valid), .code_tready_o(code_ready), .code_tdata_i(code), .code_tlast_i(code_last)

`ifdef PPP_ENCODER
  acme_encoder #(`BUILD) u_encoder (
      `CODE, .payload_tvalid_i(in_valid && word == 3), .payload_tready_o(frame_ready), .payload_tdata_i(in_bits),
      .payload_tlast_i(in_last), .sent_tvalid_o(out_valid), .sent_tready_i(out_ready), .sent_tdata_o(bits), .sent_tlast_o()
  );
`else
  logic result_valid, result_last;
  // The three words before the payload are kept back.
  logic [1:0] header;

  acme_decoder #(`BUILD, .L(`PPP_L), .P(`PPP_P)) u_decoder (
      `CODE, .llr_tvalid_i(in_valid && word == 3), .llr_tready_o(frame_ready), .llr_tdata_i(in_llrs), .llr_tlast_i(in_last),
      .result_tvalid_o(result_valid), .result_tready_i(out_ready), .result_tdata_o(bits), .result_tlast_o(result_last)
  );

  assign out_valid = result_valid && header == 3;

  always @(posedge clk_i) begin
    if (start) header <= 2'd0;
    else if (result_valid && out_ready && header < 3) header <= header + 2'd1;
    if (header == 0) crc_passed <= bits[1:0];
  end
`endif
endmodule
