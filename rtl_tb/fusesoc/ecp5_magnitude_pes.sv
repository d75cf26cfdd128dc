// ppp_magnitude_pes on an ECP5's carry chains. A PE is one chain and one LUT, where Yosys makes two chains and four LUTs in a row.
module ppp_magnitude_pes #(
    parameter int P = 32,
    parameter int LLR_BITS = 8,
    parameter int SYMMETRIC = 1,
    localparam int BITS = LLR_BITS + 1 - SYMMETRIC
) (
    input  logic              use_g_i,
    input  logic [P*BITS-1:0] a_i,
    input  logic [P*BITS-1:0] b_i,
    input  logic [P-1:0]      partial_sums_i,
    output logic [P*BITS-1:0] llrs_o
);
  localparam int SIGN = BITS - 1;
  localparam logic [SIGN-1:0] MOST = SIGN'(2 ** (LLR_BITS - 1) - 1);
  // A cell with D high takes A + B if C is high, and else A + ~B. With D low it takes A + 0.
  localparam logic [15:0] CELL = 16'h69AA;

  for (genvar lane = 0; lane < P; lane++) begin : g_lane
    wire [SIGN-1:0] a = a_i[lane*BITS+:SIGN], b = b_i[lane*BITS+:SIGN];
    wire a_sign = a_i[lane*BITS+SIGN], b_sign = b_i[lane*BITS+SIGN], signed_a = a_sign ^ partial_sums_i[lane];
    wire adds = use_g_i && signed_a == b_sign;

    // The chain has the operands twice. Its first half finds the carry, which a one's-complement adder feeds back in.
    wire [2*BITS-1:0] first = {b, 1'b1, b, 1'b0}, second = {a, 1'b0, a, 1'b0}, both = {{SIGN{use_g_i}}, 1'b0, {SIGN{1'b1}}, 1'b0};
    wire [2*BITS-1:0] sums;
    wire [BITS:0] carries;

    for (genvar pair = 0; pair < BITS; pair++) begin : g_pair
      CCU2C #(.INIT0(CELL), .INIT1(CELL), .INJECT1_0("NO"), .INJECT1_1("NO")) u_cells (
          .A0(first[2*pair]), .B0(second[2*pair]), .C0(adds), .D0(both[2*pair]), .S0(sums[2*pair]),
          .A1(first[2*pair+1]), .B1(second[2*pair+1]), .C1(adds), .D1(both[2*pair+1]), .S1(sums[2*pair+1]),
          .CIN(carries[pair]), .COUT(carries[pair+1])
      );
    end

    // The carry says that a sum overflows, or else that b is the greater.
    wire carry = !sums[BITS];
    wire replaces = carry && (adds || !use_g_i), alters = !adds && carry != use_g_i;
    wire [SIGN-1:0] magnitude = replaces ? (alters ? a : '1) : sums[BITS+1+:SIGN] ^ {SIGN{alters}};
    wire sign = !use_g_i ? a_sign ^ b_sign : carry ? b_sign : signed_a;

    assign llrs_o[lane*BITS+:BITS] = {sign, SYMMETRIC != 0 ? magnitude : !magnitude[SIGN-1] ? magnitude : sign ? ~MOST : MOST};
  end
endmodule
