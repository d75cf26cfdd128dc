// Rounds the guard bits off P input words, and clamps them to the channel's range.
module ppp_quantiser #(
    parameter int P = 64,
    parameter int CHANNEL_BITS = 6,
    parameter int GUARD_BITS = 0,
    parameter int ROUNDING = 0,  // 0 ties to even, 1 ties away from zero, 2 truncate
    parameter int SYMMETRIC = 1,
    localparam int INPUT_BITS = CHANNEL_BITS + GUARD_BITS
) (
    input  logic [P*INPUT_BITS-1:0]   words_i,  // two's complement, with guard bits
    output logic [P*CHANNEL_BITS-1:0] llrs_o    // two's complement
);
  if (CHANNEL_BITS < 3 || GUARD_BITS < 0) begin : g_bad_bits
    ppp_error_CHANNEL_BITS_must_be_at_least_3_and_GUARD_BITS_at_least_0 u_error ();
  end
  if (ROUNDING < 0 || ROUNDING > 2) begin : g_bad_rounding
    ppp_error_ROUNDING_must_be_0_1_or_2 u_error ();
  end

  localparam int SIGN = INPUT_BITS;
  localparam logic signed [SIGN:0] MOST = (SIGN + 1)'(2 ** (CHANNEL_BITS - 1) - 1);
  localparam logic signed [SIGN:0] LEAST = (SIGN + 1)'(SYMMETRIC - 2 ** (CHANNEL_BITS - 1));
  localparam logic signed [SIGN:0] HALF = (SIGN + 1)'(2 ** GUARD_BITS / 2);
  localparam logic ROUNDS = GUARD_BITS > 0 && ROUNDING != 2;

  function automatic logic [CHANNEL_BITS-1:0] quantise(input logic [INPUT_BITS-1:0] word);
    logic signed [SIGN:0] value, rounded;
    logic tie_goes_down;
    value = {word[SIGN-1], word};
    tie_goes_down = ROUNDING == 0 ? !value[GUARD_BITS] : value[SIGN];
    value = ROUNDS ? value + HALF - (SIGN + 1)'(tie_goes_down) : value;
    rounded = value >>> GUARD_BITS;
    quantise = CHANNEL_BITS'(rounded > MOST ? MOST : rounded < LEAST ? LEAST : rounded);
  endfunction

  always_comb begin
    for (int lane = 0; lane < P; lane++) begin
      llrs_o[lane*CHANNEL_BITS+:CHANNEL_BITS] = quantise(words_i[lane*INPUT_BITS+:INPUT_BITS]);
    end
  end
endmodule
