// From any state, one clock does to each path's register what a shift register does that takes a bit at a time.
module prove_crc_step #(
    parameter int L = 8,
    parameter int CRC_BITS = 16,
    parameter int WORD = 1,
    parameter int MESSAGE_END = -1,  // stands for message_end_i, so that a wide word can be proven case by case
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                      clk_i,
    input  logic [CRC_BITS-1:0]       poly_i,
    input  logic [CRC_BITS-1:0]       init_i,
    input  logic [CRC_BITS-1:0]       rnti_i,
    input  logic                      clear_i,
    input  logic                      permute_i,
    input  logic [L*SLOT_BITS-1:0]    parents_i,
    // The lanes below the first are payload, and those from there to the second are parity.
    input  logic [$clog2(WORD+1)-1:0] message_end_i,
    input  logic [$clog2(WORD+1)-1:0] parity_end_i,
    input  logic [L*WORD-1:0]         bits_i,
    output logic                      bad_o
);
  logic [WORD-1:0] message_lanes_i, parity_lanes_i;
  logic [L-1:0] passes_o, wrong;
  // scripts/faults connects this to the register of that name in u_dut.
  (* keep *) logic [L*CRC_BITS-1:0] registers_q;
  logic started_q = 1'b0;

  assign message_lanes_i = ~({WORD{1'b1}} << (MESSAGE_END < 0 ? 32'(message_end_i) : MESSAGE_END));
  assign parity_lanes_i = ~({WORD{1'b1}} << parity_end_i) & ~message_lanes_i;

  ppp_crc #(.L(L), .CRC_BITS(CRC_BITS), .WORD(WORD)) u_dut (.*);

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [CRC_BITS-1:0] now, shifted, inherited, expected_q;
    logic feedback;

    assign now = registers_q[slot*CRC_BITS+:CRC_BITS];
    assign inherited = registers_q[parents_i[slot*SLOT_BITS+:SLOT_BITS]*CRC_BITS+:CRC_BITS];

    always_comb begin
      shifted = now;
      for (int lane = 0; lane < WORD; lane++) begin
        feedback = shifted[CRC_BITS-1] ^ bits_i[slot*WORD+lane];
        if (message_lanes_i[lane]) shifted = (shifted << 1) ^ (feedback ? poly_i : '0);
        else if (parity_lanes_i[lane]) shifted = (shifted << 1) | feedback;
      end
    end

    always_ff @(posedge clk_i) expected_q <= clear_i ? init_i : permute_i ? inherited : shifted;

    assign wrong[slot] = (started_q && now != expected_q) || passes_o[slot] != (now == rnti_i);
  end

  always_ff @(posedge clk_i) started_q <= 1'b1;

  assign bad_o = wrong != '0;
endmodule

// A path passes exactly if the parity bits that it receives are its remainder, XORed with the RNTI.
module prove_crc_verdict #(
    parameter int CRC_BITS = 16,
    parameter int WIDTH = 16
) (
    input  logic                clk_i,
    input  logic [CRC_BITS-1:0] poly_i,
    input  logic [WIDTH-1:0]    remainder_i,
    input  logic [WIDTH-1:0]    rnti_i,
    input  logic                clear_i,
    input  logic                arrives_i,
    input  logic                bit_i,
    output logic                bad_o
);
  logic [WIDTH-1:0] remainder_q, received_q;
  logic [WIDTH:0] count_q = '0;  // one-hot: the parity bits so far
  logic takes, passes;

  assign takes = arrives_i && !count_q[WIDTH];

  ppp_crc #(.L(1), .CRC_BITS(CRC_BITS), .WORD(1)) u_dut (
      .clk_i, .poly_i, .init_i(CRC_BITS'(remainder_i) << (CRC_BITS - WIDTH)), .rnti_i(CRC_BITS'(rnti_i)), .clear_i,
      .permute_i(1'b0), .parents_i(1'b0), .message_lanes_i(1'b0), .parity_lanes_i(takes), .bits_i(bit_i), .passes_o(passes)
  );

  always_ff @(posedge clk_i) begin
    if (clear_i) {remainder_q, count_q} <= {remainder_i, (WIDTH + 1)'(1)};
    else if (takes) {received_q, count_q} <= {WIDTH'({received_q, bit_i}), count_q << 1};
  end

  assign bad_o = count_q[WIDTH] && passes != (received_q == (remainder_q ^ rnti_i));
endmodule
