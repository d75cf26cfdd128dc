// 5G's sub-block interleaver (3GPP TS 38.212, 5.4.1.1): the codeword position at a place of the circular buffer.
module ppp_sub_blocks #(
    parameter int M = 512,
    localparam int LEVELS = $clog2(M)
) (
    input  logic [3:0]        root_level_i,  // log2 of a segment's length, at least 5
    input  logic [LEVELS-1:0] place_i,       // bits from root_level_i up are ignored
    output logic [LEVELS-1:0] position_o
);
  // The order in which the codeword's sub-blocks enter the buffer, the first highest.
  localparam logic [32*8-1:0] SUB_BLOCKS = {
    8'd0, 8'd1, 8'd2, 8'd4, 8'd3, 8'd5, 8'd6, 8'd7, 8'd8, 8'd16, 8'd9, 8'd17, 8'd10, 8'd18, 8'd11, 8'd19,
    8'd12, 8'd20, 8'd13, 8'd21, 8'd14, 8'd22, 8'd15, 8'd23, 8'd24, 8'd25, 8'd26, 8'd28, 8'd27, 8'd29, 8'd30, 8'd31
  };

  logic [3:0] level;
  logic [4:0] sub_block;

  assign level = root_level_i - 4'd5;
  assign sub_block = 5'(place_i >> level);
  assign position_o = (LEVELS'(SUB_BLOCKS[{~sub_block, 3'd0}+:5]) << level) | (place_i & ~({LEVELS{1'b1}} << level));
endmodule
