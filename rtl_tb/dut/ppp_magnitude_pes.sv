// P processing elements on words of sign and magnitude, which need no negation: under two thirds of ppp_pe_array's area.
// A word's sign is its top bit, and a zero may have either sign.
module ppp_magnitude_pes #(
    parameter int P = 32,
    parameter int LLR_BITS = 8,  // of the two's-complement word with the same range
    parameter int SYMMETRIC = 1,
    localparam int BITS = LLR_BITS + 1 - SYMMETRIC
) (
    input  logic              use_g_i,         // g in every lane, else f
    input  logic [P*BITS-1:0] a_i,             // from the first half of the level above
    input  logic [P*BITS-1:0] b_i,             // from its second half
    input  logic [P-1:0]      partial_sums_i,  // g is b + a for 0, and b - a for 1
    output logic [P*BITS-1:0] llrs_o           // saturated
);
  localparam int SIGN = BITS - 1;
  localparam logic [SIGN-1:0] MOST = SIGN'(2 ** (LLR_BITS - 1) - 1);

  // One comparison serves both: f is the lesser magnitude, and g adds that to the greater or takes it away.
  function automatic logic [SIGN:0] pe(input logic use_g, input logic [SIGN:0] a, input logic [SIGN:0] b,
                                       input logic partial_sum);
    logic [SIGN-1:0] lesser, differs, subtract, magnitude;
    logic [SIGN:0] sum;
    logic b_is_greater, a_sign, sign;
    a_sign = a[SIGN] ^ partial_sum;
    b_is_greater = b[SIGN-1:0] > a[SIGN-1:0];
    lesser = b_is_greater ? a[SIGN-1:0] : b[SIGN-1:0];
    // The greater is `differs ^ lesser`, and x - y is ~(~x + y).
    differs = a[SIGN-1:0] ^ b[SIGN-1:0];
    subtract = {SIGN{a_sign != b[SIGN]}};
    sum = {1'b0, differs ^ subtract ^ lesser} + {1'b0, lesser};
    magnitude = use_g ? (sum[SIGN-1:0] ^ subtract) | {SIGN{sum[SIGN]}} : lesser;
    sign = !use_g ? a[SIGN] ^ b[SIGN] : b_is_greater ? b[SIGN] : a_sign;
    pe = {sign, SYMMETRIC != 0 ? magnitude : !magnitude[SIGN-1] ? magnitude : sign ? ~MOST : MOST};
  endfunction

  always_comb begin
    for (int lane = 0; lane < P; lane++) begin
      llrs_o[lane*BITS+:BITS] = pe(use_g_i, a_i[lane*BITS+:BITS], b_i[lane*BITS+:BITS], partial_sums_i[lane]);
    end
  end
endmodule
