`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Gives what each segment carries, a bit a cycle: its share of the payload, and then its CRC under the RNTI.
module ppp_encoder_message #(
    parameter int SEGMENTS = 2,
    parameter int PAYLOAD_BITS = 160,
    parameter int CRC_BITS = 16,
    parameter int FAMILY_UCI = 0,
    parameter int RNTIS = 1  // 0: no code has one
) (
    input  logic                                 clk_i,
    input  ppp_encoder_step_t                    step_i,
    input  ppp_code_t                            code_i,
    input  logic [SEGMENTS*PPP_SEGMENT_BITS-1:0] segments_i,        // each segment's descriptor
    input  logic                                 code_beat_i,       // a word of a code is taken, which goes before a frame
    input  logic [31:0]                          flags_i,           // the unfrozen positions of the step's row
    input  logic                                 payload_tvalid_i,  // the payload stream, as on ppp_encoder
    output logic                                 payload_tready_o,
    input  logic [31:0]                          payload_tdata_i,
    input  logic                                 payload_tlast_i,
    output logic                                 beat_o,            // a beat is taken
    input  logic                                 wanted_i,          // the next bit is taken, if it is ready
    output logic                                 ready_o,
    output logic                                 one_o,             // a bit is taken, and it is 1
    output logic                                 ends_o             // the next bit is the CRC's last
);
  localparam int COUNT_BITS = $clog2(PAYLOAD_BITS + 1), POWER_BITS = CRC_BITS > 1 ? $clog2(CRC_BITS) : 1;
  // As in ppp_checks, the last of several segments has a CRC register of its own, and the others share one.
  localparam int CRCS = SEGMENTS > 1 ? 2 : 1;

  ppp_segment_t segment, earlier_segment, last_segment;
  logic [2:0] last;
  logic [CRCS*CRC_BITS-1:0] crcs_d, crcs_q;
  logic [CRC_BITS-1:0] crc;
  logic [31:0] beat_q;
  logic [COUNT_BITS-1:0] taken_q;  // payload bits
  logic [POWER_BITS-1:0] power_q;  // the lowest bits of the next bit's distance from the segment's last
  logic [CRCS-1:0] crc_bits;
  logic current, has_beat_q, is_filler, in_share, takes, takes_payload, payload_bit;

  assign last = (code_i.last_segment | 3'd1) & 3'(SEGMENTS - 1);
  assign current = SEGMENTS > 1 && (step_i.segment & 3'(SEGMENTS - 1)) == last;
  assign earlier_segment = segments_i[PPP_SEGMENT_BITS*(SEGMENTS > 2 ? 32'(step_i.segment)%SEGMENTS : 0)+:PPP_SEGMENT_BITS];
  assign last_segment = segments_i[PPP_SEGMENT_BITS*last+:PPP_SEGMENT_BITS];
  assign in_share = taken_q != COUNT_BITS'(step_i.second || code_i.dci ? code_i.payload_bits : earlier_segment.stored_end);
  assign ready_o = has_beat_q || !in_share;
  assign takes = wanted_i && ready_o && !is_filler;
  assign takes_payload = takes && in_share;
  assign payload_bit = beat_q[5'(taken_q)];
  assign one_o = takes && (in_share ? payload_bit : crc_bits[current]);
  assign ends_o = !in_share && power_q == '0;

  assign payload_tready_o = step_i.idle ? code_i.loaded && !code_beat_i : wanted_i && !ready_o;
  assign beat_o = payload_tvalid_i && payload_tready_o;

  // The packet does not give a CRC's width, so the unfrozen positions are counted to learn where the RNTI starts.
  always_ff @(posedge clk_i) begin
    if (beat_o) beat_q <= payload_tdata_i;
    // Yosys 0.23 takes a cast that is compared with '1 for false.
    has_beat_q <= beat_o || (has_beat_q && !(takes_payload && 5'(taken_q) == 5'd31));
    taken_q <= step_i.idle ? '0 : taken_q + COUNT_BITS'(takes_payload);
    power_q <= step_i.idle ? '1 : step_i.count ? power_q + POWER_BITS'($countones(flags_i)) : power_q - POWER_BITS'(takes);
  end

  // The filler is a zero, which leaves the uplink's CRC at zero.
  if (FAMILY_UCI != 0) begin : g_filler
    logic is_filler_q;

    always_ff @(posedge clk_i) is_filler_q <= step_i.idle ? code_i.has_filler : is_filler_q && !wanted_i;

    assign is_filler = is_filler_q;
  end else begin : g_no_filler
    assign is_filler = 1'b0;
  end

  // Each register is left-aligned, so that any width up to CRC_BITS works. Payload bits divide it, and then it shifts out.
  always_comb begin
    for (int index = 0; index < CRCS; index++) begin
      segment = index == 0 ? earlier_segment : last_segment;
      crc = crcs_q[index*CRC_BITS+:CRC_BITS];
      crc_bits[index] = crc[CRC_BITS-1] ^ (RNTIS != 0 && 1'(segment.rnti >> power_q));
      if (current == 1'(index) ? takes : index > 0 && takes_payload && segment.covers_payload) begin
        crc = (crc << 1) ^ (in_share && crc[CRC_BITS-1] != payload_bit ? CRC_BITS'(segment.poly) : '0);
      end
      crcs_d[index*CRC_BITS+:CRC_BITS] = step_i.clear || (SEGMENTS > 2 && index == 0 && step_i.count) ? CRC_BITS'(segment.init) : crc;
    end
  end

  always_ff @(posedge clk_i) crcs_q <= crcs_d;

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (step_i.idle) was_cleared <= 1'b1;
    if (was_cleared) begin
      assert (!beat_o || payload_tlast_i == ((step_i.idle ? 0 : 32'(taken_q)) + 32 >= 32'(code_i.payload_bits)))
      else $error("payload_tlast_i must be high on a payload's last beat, and on no other");
      assert (!step_i.last || 16'(taken_q) == code_i.payload_bits) else $error("the code has no room for its payload");
    end
  end
`endif
endmodule
