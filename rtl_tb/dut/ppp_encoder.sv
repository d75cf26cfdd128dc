`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// An encoder for every family of ppp_decoder, which takes the same code packet. docs/reference/encoder.md has its streams.
module ppp_encoder #(
    // As on ppp_decoder: the largest code that can be loaded, and the kinds of code.
    parameter int N = 1024,
    parameter int PAYLOAD_BITS = 160,
    parameter int CRC_BITS = 16,
    parameter int FAMILY_PPP = 1,
    parameter int FAMILY_POLAR = 0,
    parameter int FAMILY_PDCCH = 0,
    parameter int FAMILY_PBCH = 0,
    parameter int FAMILY_UCI = 0,
    parameter int RATE_MATCHING = 0,
    parameter int SCRAMBLING = 0,
    parameter int MAX_SEGMENTS = 2
) (
    input  logic        clk_i,
    input  logic        rst_ni,            // asynchronous, active low
    input  logic        code_tvalid_i,     // AXI4-Stream: the code, which holds until the next
    output logic        code_tready_o,     // high between frames
    input  logic [31:0] code_tdata_i,      // a word of the code packet
    input  logic        code_tlast_i,      // its last word
    input  logic        payload_tvalid_i,  // AXI4-Stream: a payload
    output logic        payload_tready_o,  // low until a code is loaded
    input  logic [31:0] payload_tdata_i,   // 32 of its bits, the first lowest
    input  logic        payload_tlast_i,   // its last beat
    output logic        sent_tvalid_o,     // AXI4-Stream: the sent bits of each payload
    input  logic        sent_tready_i,     // may wait for sent_tvalid_o
    output logic [31:0] sent_tdata_o,      // 32 of them, the first lowest; zeros after the last
    output logic        sent_tlast_o       // their last beat
);
  // A segment is kept in rows of 32 positions.
  localparam int SEGMENTS = FAMILY_PPP != 0 ? MAX_SEGMENTS : 1, M = N / SEGMENTS > 32 ? N / SEGMENTS : 32;
  localparam int MASKS = SEGMENTS > 1 ? SEGMENTS / 2 * $clog2(SEGMENTS) : 1;
  localparam int DOWNLINK = FAMILY_PDCCH | FAMILY_PBCH;
  // The decoder has logic of its own for the downlink's CRC, which CRC_BITS therefore need not hold.
  localparam int WIDEST_CRC = DOWNLINK != 0 && CRC_BITS < 24 ? 24 : CRC_BITS;
  localparam int LONGEST_DOWNLINK = FAMILY_PDCCH == 0 ? 32 : PAYLOAD_BITS < 140 ? PAYLOAD_BITS : 140;
  // A code sends at most 2^17 bits, and a block of 5G's 2^13.
  localparam int SENT_BITS = RATE_MATCHING == 0 ? $clog2(M) : FAMILY_POLAR != 0 ? 17 : FAMILY_PPP != 0 ? 16 : 13;

  if (N < 16 || N > 32768 || (N & (N - 1)) != 0) begin : g_bad_n
    ppp_error_N_must_be_a_power_of_two_from_16_to_32768 u_error ();
  end
  if ((MAX_SEGMENTS != 2 && MAX_SEGMENTS != 4 && MAX_SEGMENTS != 8) || N < 8 * SEGMENTS) begin : g_bad_segments
    ppp_error_MAX_SEGMENTS_must_be_2_4_or_8_and_a_segment_at_least_8 u_error ();
  end
  if (PAYLOAD_BITS < 1 || PAYLOAD_BITS > 32768) begin : g_bad_payload
    ppp_error_PAYLOAD_BITS_must_be_1_to_32768 u_error ();
  end
  if ((RATE_MATCHING | SCRAMBLING) >> 1 != 0) begin : g_bad_switch
    ppp_error_RATE_MATCHING_and_SCRAMBLING_must_be_0_or_1 u_error ();
  end
  if ((FAMILY_PPP | FAMILY_POLAR | DOWNLINK | FAMILY_UCI) != 1) begin : g_bad_families
    ppp_error_each_FAMILY_must_be_0_or_1_and_one_of_them_1 u_error ();
  end
  if ((DOWNLINK | FAMILY_UCI) > RATE_MATCHING) begin : g_bad_5g
    ppp_error_the_5G_families_need_RATE_MATCHING u_error ();
  end

  ppp_code_t code;
  ppp_step_t code_step;
  ppp_ahead_t ahead;
  ppp_encoder_step_t step;
  logic [SEGMENTS*PPP_SEGMENT_BITS-1:0] segments;
  logic [MASKS*M-1:0] mask;
  logic [$clog2(M)-1:0] run_position;
  logic [31:0] flags, row;
  logic code_beat, payload_beat, message_wanted, message_ready, message_one, message_ends;
  logic carried_ready, carried_one, placed_one, held, segment_sent;

  // Of a decoder's step, ppp_code reads only `idle`.
  assign code_step = step.idle ? '1 : '0;

  ppp_code #(
      .M(M), .SEGMENTS(SEGMENTS), .PAYLOAD_BITS(PAYLOAD_BITS), .CRC_BITS(WIDEST_CRC), .FAMILY_POLAR(FAMILY_POLAR),
      .FAMILY_PDCCH(FAMILY_PDCCH), .FAMILY_PBCH(FAMILY_PBCH), .FAMILY_UCI(FAMILY_UCI), .RATE_MATCHING(RATE_MATCHING),
      .SCRAMBLING(SCRAMBLING)
  ) u_code (
      .clk_i, .rst_ni, .step_i(code_step), .ahead_i(ahead), .code_tvalid_i, .code_tready_o, .code_tdata_i, .code_tlast_i,
      .beat_o(code_beat), .code_o(code), .segments_o(segments), .info_o(flags), .mask_o(mask)
  );

  ppp_encoder_control #(.M(M), .SEGMENTS(SEGMENTS), .FAMILY_UCI(FAMILY_UCI)) u_control (
      .clk_i, .rst_ni, .code_i(code), .flags_i(flags), .payload_beat_i(payload_beat), .ready_i(carried_ready), .held_i(held),
      .segment_sent_i(segment_sent), .step_o(step), .ahead_o(ahead)
  );

  ppp_encoder_message #(
      .SEGMENTS(SEGMENTS), .PAYLOAD_BITS(PAYLOAD_BITS), .CRC_BITS(WIDEST_CRC), .FAMILY_UCI(FAMILY_UCI),
      .RNTIS(FAMILY_PPP | FAMILY_POLAR | FAMILY_PDCCH)
  ) u_message (
      .clk_i, .step_i(step), .code_i(code), .segments_i(segments), .code_beat_i(code_beat), .flags_i(flags), .payload_tvalid_i,
      .payload_tready_o, .payload_tdata_i, .payload_tlast_i, .beat_o(payload_beat), .wanted_i(message_wanted),
      .ready_o(message_ready), .one_o(message_one), .ends_o(message_ends)
  );

  if (DOWNLINK != 0) begin : g_downlink
    ppp_encoder_order #(.PAYLOAD_BITS(LONGEST_DOWNLINK)) u_order (
        .clk_i, .step_i(step), .code_i(code), .wanted_o(message_wanted), .ready_i(message_ready), .one_i(message_one),
        .ends_i(message_ends), .ready_o(carried_ready), .one_o(carried_one)
    );
  end else begin : g_no_downlink
    logic unused_ends;

    assign {message_wanted, unused_ends} = {step.unfrozen, message_ends};
    assign carried_ready = message_ready;
    assign carried_one = message_one;
  end

  if (FAMILY_UCI != 0) begin : g_uplink
    ppp_encoder_parity u_parity (.clk_i, .step_i(step), .code_i(code), .one_i(carried_one), .one_o(placed_one));
  end else begin : g_no_uplink
    assign placed_one = carried_one;
  end

  ppp_encoder_codeword #(.M(M), .SEGMENTS(SEGMENTS)) u_codeword (
      .clk_i, .step_i(step), .one_i(placed_one), .mask_i(mask), .position_i(run_position), .row_o(row)
  );

  ppp_encoder_output #(
      .M(M), .SENT_BITS(SENT_BITS), .FAMILY_UCI(FAMILY_UCI), .RATE_MATCHING(RATE_MATCHING), .SCRAMBLING(SCRAMBLING)
  ) u_output (
      .clk_i, .rst_ni, .step_i(step), .code_i(code), .position_o(run_position), .row_i(row), .held_o(held),
      .segment_sent_o(segment_sent), .sent_tvalid_o, .sent_tready_i, .sent_tdata_o, .sent_tlast_o
  );
endmodule
