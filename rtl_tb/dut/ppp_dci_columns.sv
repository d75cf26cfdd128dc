// What each bit of a DCI adds to a syndrome: its power of x. Nodes give no more than a bit a cycle on average, so one table
// keeps a ring filled with the columns of the next WORD bits. Bit i has place i mod WORD in it, counted from the top.
module ppp_dci_columns #(
    parameter int WORD = 1,
    localparam int TURN_BITS = WORD > 1 ? $clog2(WORD) : 1
) (
    input  logic                 clk_i,
    input  logic [7:0]           payload_bits_i,
    input  logic                 has_ones_i,  // 24 ones stand before the payload
    input  logic                 clear_i,     // a new frame
    input  logic                 fill_i,      // it is being decoded
    input  logic [7:0]           power_i,     // of the next bit that has no column
    output logic                 takes_o,     // which now gets one
    input  logic [WORD-1:0]      lanes_i,     // the bits that arrive: a run from lane 0
    output logic [TURN_BITS-1:0] turn_o,      // lane 0's place
    output logic [WORD-1:0]      places_o,    // those of all the lanes
    output logic [WORD*24-1:0]   columns_o,   // by place
    output logic [WORD-1:0]      flips_o,     // the bits that are inverted first, which does what the 24 ones do
    output logic [23:0]          met_o        // the CRC bits that have arrived, with these; they do so from the top down
);
  // What the 24 ones leave in a CRC register.
  localparam logic [23:0] AFTER_ONES = 24'h32E241;
  localparam int COUNT_BITS = $clog2(WORD + 1);

  logic [23:0] column;
  logic [WORD-1:0] from_top, is_next_q, is_filled_q, is_crc, writes;
  logic [TURN_BITS-1:0] turn_q;
  logic [4:0] met_d, met_q;
  logic flip;

  function automatic logic [COUNT_BITS-1:0] count_of(input logic [WORD-1:0] flags);
    count_of = '0;
    for (int lane = 0; lane < WORD; lane++) count_of = count_of + COUNT_BITS'(flags[lane]);
  endfunction

  ppp_crc24_powers u_column (.power_i, .product_o(column));

  assign flip = has_ones_i && 1'(AFTER_ONES >> 8'(power_i - payload_bits_i));
  assign turn_o = turn_q & TURN_BITS'(WORD - 1);
  assign places_o = WORD'({2{from_top}} >> turn_o);
  assign writes = fill_i ? is_next_q & (places_o | ~is_filled_q) : '0;
  assign takes_o = writes != '0;
  assign met_d = met_q + 5'(count_of(places_o & is_crc));
  assign met_o = ~(24'hFF_FFFF >> met_d);

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      {turn_q, met_q, is_filled_q} <= '0;
      is_next_q <= WORD'(1) << (WORD - 1);
    end else if (takes_o) begin
      turn_q <= turn_q + TURN_BITS'(count_of(lanes_i));
      met_q <= met_d;
      is_filled_q <= (is_filled_q & ~places_o) | writes;
      is_next_q <= WORD'({2{is_next_q}} >> 1);
    end
  end

  for (genvar place = 0; place < WORD; place++) begin : g_place
    logic [25:0] entry_q;

    always_ff @(posedge clk_i) if (writes[place]) entry_q <= {power_i < 8'd24, flip, column};

    assign {is_crc[place], flips_o[place], columns_o[place*24+:24]} = entry_q;
    assign from_top[place] = lanes_i[WORD-1-place];
  end

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (clear_i) was_cleared <= 1'b1;
    if (was_cleared && lanes_i != '0) assert (takes_o && (places_o & ~is_filled_q) == '0) else $error("a bit arrives before its column");
  end
`endif
endmodule
