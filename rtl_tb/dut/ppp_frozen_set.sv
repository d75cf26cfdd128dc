`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Chooses a 5G code's unfrozen and parity-check positions (3GPP TS 38.212, 5.3.1.2 and 5.4.1.1). It tries a position a
// cycle, from the most reliable on, and takes each that rate matching does not bar, until it has enough.
module ppp_frozen_set (
    input  logic        clk_i,
    input  ppp_shape_t  shape_i,     // held from the start to the last step
    input  logic        start_i,     // forgets the last code
    input  logic        step_i,      // tries the next position, unless it is done
    output logic        done_o,      // it has enough
    input  logic [4:0]  word_i,      // a word of the table
    output logic [31:0] unfrozen_o,  // its flags, which are 0 at a parity check
    output logic [23:0] parities_o   // the parity checks' positions, the least lowest; or zeros
);
  logic [1023:0] unfrozen_q;
  logic [10:0] address_q;
  logic [9:0] left_q, position, scaled, place, sent;
  logic [7:0] high_q, middle_q, low_q, lightest, displaced;
  logic [4:0] sub_block;
  logic is_weakened, is_barred, is_parity;

  ppp_reliability u_reliability (.address_i(address_q), .position_o(position));

  // E, the position and its place in the circular buffer are scaled to N = 1024. The interleaver also swaps sub-blocks
  // 3 and 4, but no rule parts those two: puncturing bars all of the first quarter.
  assign scaled = position << (4'd10 - shape_i.level);
  assign sent = shape_i.sent_bits[9:0] << (4'd10 - shape_i.level);
  assign sub_block = scaled[9:5];
  assign place[9:5] = sub_block[4] != sub_block[3] ? {sub_block[2], !sub_block[2], sub_block[1:0], sub_block[4]} :
      sub_block == 5'd27 ? 5'd28 : sub_block == 5'd28 ? 5'd27 : sub_block;
  assign place[4:0] = scaled[4:0];
  // Below E = 3N/4 the standard bars up to 9N/16 - E/4, but no code would take one of those from 3N/8 on.
  assign is_weakened = 12'({scaled, 1'd0}) + (sent[9:8] == 2'd3 ? 12'(sent) : 12'd768) < 12'd1536;
  assign is_barred = shape_i.punctured ? is_weakened || place <= ~sent : shape_i.shortened && place >= sent;

  // The row-weight rule holds only where N is 256 and none of the best positions is barred, so it has two outcomes.
  assign lightest = shape_i.unfrozen <= 10'd24 ? 8'd252 : 8'd248;
  assign is_parity = shape_i.by_weight ? left_q <= 10'd2 || position[7:0] == lightest : shape_i.has_parity && left_q <= 10'd3;
  assign displaced = position[7:0] > high_q ? high_q : position[7:0];

  always_ff @(posedge clk_i) begin
    if (start_i) begin
      address_q <= (11'd1 << shape_i.level) - 11'd32;
      left_q <= shape_i.unfrozen;
      unfrozen_q <= '0;
      {high_q, middle_q, low_q} <= '0;
    end else if (step_i && !done_o) begin
      address_q <= address_q + 1'b1;
      if (!is_barred) begin
        left_q <= left_q - 1'b1;
        if (is_parity) begin
          high_q <= position[7:0] > high_q ? position[7:0] : high_q;
          {middle_q, low_q} <= displaced > middle_q ? {displaced, middle_q} : {middle_q, displaced};
        end else begin
          unfrozen_q <= unfrozen_q | 1024'd1 << position;
        end
      end
    end
  end

  assign done_o = left_q == '0;
  assign unfrozen_o = unfrozen_q[32*word_i+:32];
  assign parities_o = {high_q, middle_q, low_q};

`ifndef SYNTHESIS
  bit was_started;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (start_i) was_started <= 1'b1;
    if (was_started && step_i && !done_o) assert (32'(address_q) + 32 < 2 << shape_i.level) else $error("the code has too few positions");
  end
`endif
endmodule
