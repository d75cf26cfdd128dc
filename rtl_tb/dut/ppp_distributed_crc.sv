// The CRC of a 5G DCI, whose bits arrive in interleaved order. Each path has a syndrome: the CRC of its payload so far,
// with undecided bits taken as 0, XOR the CRC bits that it has received. A bit that is 1 adds its power of x.
// A CRC bit depends only on payload bits that arrive before it, so once it is met, its bit of the syndrome is final.
module ppp_distributed_crc #(
    parameter int L = 8,
    parameter int WORD = 1,
    parameter int FAMILY_PBCH = 0,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                   clk_i,
    input  logic [7:0]             payload_bits_i,  // up to 140; with FAMILY_PBCH, 0 for a CRC that starts from zero
    input  logic [15:0]            rnti_i,          // masks the last 16 CRC bits
    input  logic                   clear_i,         // a new frame
    input  logic                   permute_i,       // each slot takes its parent's state
    input  logic [L*SLOT_BITS-1:0] parents_i,       // for each slot, the slot that its path comes from
    input  logic [WORD-1:0]        lanes_i,         // the lanes of bits_i that are taken
    input  logic [WORD*8-1:0]      powers_i,        // each lane's distance from the end of payload and CRC
    input  logic [L*WORD-1:0]      bits_i,          // each path's new bits
    output logic [L-1:0]           agrees_o         // the path agrees with every CRC bit met so far
);
  // What the 24 ones that 5G puts before the payload leave in a CRC register.
  localparam int AFTER_ONES = 'h32E241;

  logic [L*24-1:0] syndromes_d, syndromes_q, inherited;
  logic [WORD*24-1:0] columns;
  logic [23:0] after_ones, of_zeros, met_d, met_q;

  ppp_crc24_powers #(.FIRST(AFTER_ONES)) u_of_zeros (.power_i(payload_bits_i), .product_o(after_ones));
  ppp_crossbar #(.L(L), .WIDTH(24)) u_inherit (.rows_i(syndromes_q), .select_i(parents_i), .rows_o(inherited));

  assign of_zeros = FAMILY_PBCH != 0 && payload_bits_i == '0 ? '0 : after_ones;

  for (genvar lane = 0; lane < WORD; lane++) begin : g_lane
    logic [23:0] product;

    ppp_crc24_powers #(.FIRST(1)) u_column (.power_i(powers_i[lane*8+:8]), .product_o(product));

    assign columns[lane*24+:24] = lanes_i[lane] ? product : '0;
  end

  always_comb begin
    met_d = met_q;
    syndromes_d = syndromes_q;
    for (int lane = 0; lane < WORD; lane++) begin
      if (lanes_i[lane] && powers_i[lane*8+:8] < 8'd24) met_d = met_d | columns[lane*24+:24];
      for (int slot = 0; slot < L; slot++) begin
        syndromes_d[slot*24+:24] = syndromes_d[slot*24+:24] ^ (columns[lane*24+:24] & {24{bits_i[slot*WORD+lane]}});
      end
    end
  end

  always_ff @(posedge clk_i) begin
    if (clear_i || lanes_i != '0) met_q <= clear_i ? '0 : met_d;
    if (clear_i) syndromes_q <= {L{of_zeros ^ 24'(rnti_i)}};
    else if (permute_i) syndromes_q <= inherited;
    else if (lanes_i != '0) syndromes_q <= syndromes_d;
  end

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    assign agrees_o[slot] = (syndromes_q[slot*24+:24] & met_q) == '0;
  end

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (clear_i) was_cleared <= 1'b1;
    if (was_cleared && !clear_i) assert (!permute_i || lanes_i == '0) else $error("bits arrive while the paths move, and are lost");
  end
`endif
endmodule
