// What the bench instantiates: a module with these ports and no parameters. Copy this file to wrap a design of your own.
// It holds our decoder, or for an encoder's set our encoder.
`include "design.svh"

module ppp_wrapper (
    input  logic                      clk_i,
    input  logic                      rst_ni,
    input  logic                      code_tvalid_i,
    output logic                      code_tready_o,
    input  logic [31:0]               code_tdata_i,
    input  logic                      code_tlast_i,
`ifdef PPP_ENCODER
    input  logic                      payload_tvalid_i,
    output logic                      payload_tready_o,
    input  logic [31:0]               payload_tdata_i,
    input  logic                      payload_tlast_i,
    output logic                      sent_tvalid_o,
    input  logic                      sent_tready_i,
    output logic [31:0]               sent_tdata_o,
    output logic                      sent_tlast_o
`else
    input  logic                      llr_tvalid_i,
    output logic                      llr_tready_o,
`ifdef PPP_PAD_LLRS
    input  logic [(`PPP_BEAT_BITS+7)/8*8-1:0] llr_tdata_i,
`else
    input  logic [`PPP_BEAT_BITS-1:0] llr_tdata_i,
`endif
    input  logic                      llr_tlast_i,
    output logic                      result_tvalid_o,
    input  logic                      result_tready_i,
    output logic [31:0]               result_tdata_o,
    output logic                      result_tlast_o
`endif
);
`ifdef PPP_ENCODER
  ppp_encoder #(
`else
  ppp_decoder #(
`ifdef PPP_PAD_LLRS
      .PAD_LLRS(1),
`endif
`endif
      // design.svh defines these only where they differ from their defaults.
`ifdef PPP_FAMILY_PPP
      .FAMILY_PPP(`PPP_FAMILY_PPP),
`endif
`ifdef PPP_FAMILY_POLAR
      .FAMILY_POLAR(`PPP_FAMILY_POLAR),
`endif
`ifdef PPP_FAMILY_PDCCH
      .FAMILY_PDCCH(`PPP_FAMILY_PDCCH),
`endif
`ifdef PPP_FAMILY_PBCH
      .FAMILY_PBCH(`PPP_FAMILY_PBCH),
`endif
`ifdef PPP_FAMILY_UCI
      .FAMILY_UCI(`PPP_FAMILY_UCI),
`endif
`ifdef PPP_RATE_MATCHING
      .RATE_MATCHING(`PPP_RATE_MATCHING),
`endif
`ifdef PPP_RATE1_FORKS
      .RATE1_FORKS(`PPP_RATE1_FORKS),
`endif
`ifdef PPP_SKIP_FROZEN
      .SKIP_FROZEN(`PPP_SKIP_FROZEN),
`endif
`ifdef PPP_LEVELS_PER_PASS
      .LEVELS_PER_PASS(`PPP_LEVELS_PER_PASS),
`endif
`ifdef PPP_WEAKEST_PER_CYCLE
      .WEAKEST_PER_CYCLE(`PPP_WEAKEST_PER_CYCLE),
`endif
`ifdef PPP_MARGIN
      .MARGIN(`PPP_MARGIN),
`endif
`ifdef PPP_REGISTERED_READS
      .REGISTERED_READS(`PPP_REGISTERED_READS),
`endif
`ifdef PPP_FIRST_CRC_BITS
      .FIRST_CRC_BITS(`PPP_FIRST_CRC_BITS),
`endif
`ifdef PPP_SCRAMBLING
      .SCRAMBLING(`PPP_SCRAMBLING),
`endif
`ifdef PPP_MAX_SEGMENTS
      .MAX_SEGMENTS(`PPP_MAX_SEGMENTS),
`endif
      .N(`PPP_N), .PAYLOAD_BITS(`PPP_PAYLOAD_BITS), .CRC_BITS(`PPP_CRC_BITS)
`ifdef PPP_ENCODER
  ) u_encoder (.*);
`else
      , .L(`PPP_L), .P(`PPP_P),
      .CHANNEL_BITS(`PPP_CHANNEL_BITS), .GUARD_BITS(`PPP_GUARD_BITS), .LLR_BITS(`PPP_LLR_BITS),
      .METRIC_BITS(`PPP_METRIC_BITS), .ROUNDING(`PPP_ROUNDING), .SYMMETRIC(`PPP_SYMMETRIC),
      .LIST_HANDOFF(`PPP_LIST_HANDOFF), .TIE_ORDER(`PPP_TIE_ORDER), .NORMALISE(`PPP_NORMALISE),
      .MAX_RATE0(`PPP_MAX_RATE0), .MAX_REPETITION(`PPP_MAX_REPETITION), .MAX_RATE1(`PPP_MAX_RATE1),
      .MAX_SINGLE_PARITY(`PPP_MAX_SINGLE_PARITY), .FORKS(`PPP_FORKS)
  ) u_decoder (
      .clk_i(clk_i), .rst_ni(rst_ni),
      .code_tvalid_i(code_tvalid_i), .code_tready_o(code_tready_o),
      .code_tdata_i(code_tdata_i), .code_tlast_i(code_tlast_i),
      .llr_tvalid_i(llr_tvalid_i), .llr_tready_o(llr_tready_o),
      .llr_tdata_i(llr_tdata_i), .llr_tlast_i(llr_tlast_i),
      .result_tvalid_o(result_tvalid_o), .result_tready_i(result_tready_i),
      .result_tdata_o(result_tdata_o), .result_tlast_o(result_tlast_o)
  );

`ifdef PPP_DEBUG
  // It reads signals inside u_decoder. Leave it out if yours has other names there.
  ppp_trace u_trace (.clk_i(clk_i));
`endif
`endif
endmodule
