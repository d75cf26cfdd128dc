`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The rules that give a 5G code its shape (3GPP TS 38.212, 5.3.1, 5.4.1.1, 6.3.1.2 and 6.3.1.3).
module ppp_size_rules (
    input  logic        clk_i,
    input  logic [2:0]  family_i,        // as in the code packet
    input  logic [15:0] payload_bits_i,  // A
    input  logic [17:0] sent_bits_i,     // E, of the whole message
    output ppp_shape_t  shape_o          // a cycle later
);
  localparam logic [2:0] PDCCH = 3'd2, PBCH = 3'd3, UCI = 3'd4;

  ppp_shape_t shape, shape_q;
  logic [17:0] sent;    // E of one block
  logic [9:0] carried;  // K: one block's payload and CRC
  logic [9:0] unfrozen;
  logic [3:0] level, longest;
  logic uplink, two_blocks, has_parity, payload_fits, below_9_16, repeats, is_low_rate;

  assign uplink = family_i == UCI;
  assign two_blocks = payload_bits_i >= 16'd1013 || (payload_bits_i >= 16'd360 && sent_bits_i >= 18'd1088);
  assign has_parity = uplink && payload_bits_i < 16'd20;
  assign sent = sent_bits_i >> two_blocks;
  assign carried = (two_blocks ? payload_bits_i[10:1] + 10'(payload_bits_i[0]) : payload_bits_i[9:0]) +
      (has_parity ? 10'd6 : uplink ? 10'd11 : 10'd24);
  assign payload_fits = family_i == PBCH ? payload_bits_i == 16'd32 && sent_bits_i == 18'd864 :
      payload_bits_i >= 16'd12 && (uplink ? payload_bits_i <= 16'd1706 : family_i == PDCCH && payload_bits_i <= 16'd140);

  // N is the least that holds E, or 8/9 of E at a rate below 9/16; but no longer than a rate of 1/8 needs.
  assign longest = carried <= 10'd32 ? 4'd8 : carried <= 10'd64 || !uplink ? 4'd9 : 4'd10;
  assign below_9_16 = 18'({carried, 4'd0}) < 18'd9 * sent;

  always_comb begin
    level = longest;
    for (int shorter = 9; shorter >= 5; shorter--) begin
      if (4'(shorter) < longest && sent <= (below_9_16 ? 18'd9 : 18'd8) << (shorter - 3)) level = 4'(shorter);
    end
  end

  assign unfrozen = carried + (has_parity ? 10'd3 : 10'd0);
  assign is_low_rate = {carried, 4'd0} <= 14'd7 * 14'(sent[9:0]);  // K/E is at most 7/16
  assign repeats = sent >> level != '0;
  assign {shape.two_blocks, shape.has_parity, shape.level} = {two_blocks, has_parity, level};
  assign {shape.unfrozen, shape.sent_bits} = {unfrozen, sent[13:0]};
  assign shape.fits = payload_fits && sent >= 18'(unfrozen) && sent <= 18'd8192;
  assign shape.by_weight = has_parity && sent > 18'(carried) + 18'd189;
  assign {shape.punctured, shape.shortened} = {!repeats && is_low_rate, !repeats && !is_low_rate};

  always_ff @(posedge clk_i) shape_q <= shape;
  assign shape_o = shape_q;
endmodule
