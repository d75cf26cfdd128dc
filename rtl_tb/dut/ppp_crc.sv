// One CRC register for each path, left-aligned so that any width up to CRC_BITS works. Message bits divide it.
// Each received parity bit shifts the computed one out and their XOR in, so a path passes when the RNTI is left.
module ppp_crc #(
    parameter int L = 8,
    parameter int CRC_BITS = 16,
    parameter int WORD = 1,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                   clk_i,
    input  logic [CRC_BITS-1:0]    poly_i,           // left-aligned, without its top term
    input  logic [CRC_BITS-1:0]    init_i,           // left-aligned
    input  logic [CRC_BITS-1:0]    rnti_i,           // right-aligned
    input  logic                   clear_i,          // a new frame
    input  logic                   permute_i,        // each slot takes its parent's state
    input  logic [L*SLOT_BITS-1:0] parents_i,        // for each slot, the slot that its path comes from
    input  logic [WORD-1:0]        message_lanes_i,  // the lanes of bits_i that are payload
    input  logic [WORD-1:0]        parity_lanes_i,   // those that are received CRC bits
    input  logic [L*WORD-1:0]      bits_i,           // each path's new bits
    output logic [L-1:0]           passes_o          // once all bits are in: each path's verdict
);
  localparam int COUNT_BITS = $clog2(WORD + 1);

  logic [L*CRC_BITS-1:0] registers_q, inherited, advanced;
  logic [WORD*CRC_BITS-1:0] taps;
  logic [WORD:0] active;
  logic [COUNT_BITS-1:0] count;

  assign active = {1'b0, message_lanes_i | parity_lanes_i};

  ppp_crossbar #(.L(L), .WIDTH(CRC_BITS)) u_inherit (.rows_i(registers_q), .select_i(parents_i), .rows_o(inherited));

  // Message lanes come first, then parity lanes, then idle ones. So the register can stand still while the lanes work
  // their way down it, and shift once at the end, which keeps multiplexers out of the chain of feedbacks.
  always_comb begin
    count = '0;
    for (int lane = 0; lane < WORD; lane++) begin
      taps[lane*CRC_BITS+:CRC_BITS] = (poly_i & {CRC_BITS{message_lanes_i[lane]}}) | CRC_BITS'(parity_lanes_i[lane]);
      if (active[lane] && !active[lane+1]) count = count | COUNT_BITS'(lane + 1);
    end
  end

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [CRC_BITS+WORD-1:0] dividend;

    always_comb begin
      dividend = {registers_q[slot*CRC_BITS+:CRC_BITS], WORD'(0)};
      for (int lane = 0; lane < WORD; lane++) begin
        dividend[CRC_BITS+WORD-1-lane] = dividend[CRC_BITS+WORD-1-lane] ^ (bits_i[slot*WORD+lane] && active[lane]);
      end
      for (int lane = 0; lane < WORD; lane++) begin
        dividend[WORD-1-lane+:CRC_BITS] = dividend[WORD-1-lane+:CRC_BITS] ^
            (taps[lane*CRC_BITS+:CRC_BITS] & {CRC_BITS{dividend[CRC_BITS+WORD-1-lane]}});
      end
    end

    assign advanced[slot*CRC_BITS+:CRC_BITS] = CRC_BITS'((dividend << count) >> WORD);
    assign passes_o[slot] = registers_q[slot*CRC_BITS+:CRC_BITS] == rnti_i;
  end

  always_ff @(posedge clk_i) begin
    if (clear_i) registers_q <= {L{init_i}};
    else if (permute_i) registers_q <= inherited;
    else if (active != '0) registers_q <= advanced;
  end

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (clear_i) was_cleared <= 1'b1;
    if (was_cleared && !clear_i) begin
      assert (!permute_i || active == '0) else $error("bits arrive while the paths move, and are lost");
      assert ((active & (active + 1'b1)) == '0 && (message_lanes_i & ((message_lanes_i + 1'b1) | parity_lanes_i)) == '0)
      else $error("the lanes are not message from lane 0, and then parity");
    end
  end
`endif
endmodule
