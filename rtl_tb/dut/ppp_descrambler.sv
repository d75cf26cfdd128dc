// Undoes scrambling (3GPP TS 38.211, 5.2.1): negates each LLR whose bit of the Gold sequence is 1. The sequence is the
// XOR of x1 and x2, and a register holds the next 31 bits of each.
module ppp_descrambler #(
    parameter int P = 64,
    parameter int CHANNEL_BITS = 6,
    parameter int SYMMETRIC = 1,
    localparam int LOG_P = $clog2(P),
    localparam int ROW = P * CHANNEL_BITS
) (
    input  logic           clk_i,
    input  logic           scrambled_i,  // else the LLRs pass as they are
    input  logic [30:0]    c_init_i,
    input  logic           restart_i,    // the next beat is a frame's first
    input  logic           step_i,       // the beat on offer is taken
    input  logic [LOG_P:0] count_i,      // the LLRs in it, 1 to P
    input  logic [ROW-1:0] llrs_i,       // that beat, quantised
    output logic [ROW-1:0] llrs_o
);
  // Bit n + 31 is the XOR of these of the 31 bits from n on.
  localparam logic [30:0] X1_TAPS = 31'b1001, X2_TAPS = 31'b1111;
  // The sequence starts at bit 1600. This is x1 from there on, and these are the taps that give x2's bit n + 1600.
  localparam logic [30:0] X1_START = 31'h5E48_5840, X2_LEAP = 31'h0099_110E;
  localparam int AHEAD = P > 30 ? P : 30;
  localparam logic [CHANNEL_BITS-1:0] MOST = {1'b0, {(CHANNEL_BITS - 1) {1'b1}}};

  function automatic logic [AHEAD+30:0] extended(input logic [30:0] first, input logic [30:0] taps);
    logic [AHEAD+30:0] bits;
    bits = (AHEAD + 31)'(first);
    for (int index = 0; index < AHEAD; index++) begin
      bits[index+31] = ^(bits[index+:31] & taps);
    end
    extended = bits;
  endfunction

  logic [AHEAD+30:0] x1, x2, from_c_init;
  logic [30:0] x1_q, x2_q, x2_start;

  assign x1 = extended(x1_q, X1_TAPS);
  assign x2 = extended(x2_q, X2_TAPS);
  assign from_c_init = extended(c_init_i, X2_TAPS);

  for (genvar index = 0; index < 31; index++) begin : g_start
    assign x2_start[index] = ^(31'(from_c_init >> index) & X2_LEAP);
  end

  always_ff @(posedge clk_i) begin
    if (restart_i) {x1_q, x2_q} <= {X1_START, x2_start};
    else if (step_i) {x1_q, x2_q} <= {31'(x1 >> count_i), 31'(x2 >> count_i)};
  end

  for (genvar lane = 0; lane < P; lane++) begin : g_lane
    logic [CHANNEL_BITS-1:0] llr, negated;

    assign llr = llrs_i[lane*CHANNEL_BITS+:CHANNEL_BITS];
    assign negated = SYMMETRIC == 0 && llr == ~MOST ? MOST : -llr;
    assign llrs_o[lane*CHANNEL_BITS+:CHANNEL_BITS] = scrambled_i && (x1[lane] ^ x2[lane]) ? negated : llr;
  end

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (restart_i) was_cleared <= 1'b1;
    if (was_cleared && step_i) assert ((count_i - 1'b1) >> LOG_P == '0) else $error("a beat has no LLR, or more than P");
  end
`endif
endmodule
