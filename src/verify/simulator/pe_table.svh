// A table of the function `pe` of the module ARRAY. Filling it takes as long as several frames, so arrays of one width share it.
bit [7:0] ARRAY_results[2**20];
bit [15:0] ARRAY_filled;
// In the module:
  // Words of more than 8 bits would outgrow the processor's cache, and a few lanes would not repay the filling.
  localparam int KEY_BITS = SIGN < 8 && P >= 16 ? 2 * SIGN + 4 : 1;
  localparam int FORMAT = 2 * (SIGN % 8) + SYMMETRIC, FIRST_KEY = (2 + SYMMETRIC) << KEY_BITS;

  initial if (KEY_BITS > 1 && !ARRAY_filled[FORMAT]) begin
    ARRAY_filled[FORMAT] = 1'b1;
    for (int key = 0; key < 2 ** KEY_BITS; key++) begin
      ARRAY_results[FIRST_KEY+key] =
          8'(pe(1'(key >> 2 * SIGN + 3), (SIGN + 1)'(key >> SIGN + 1), (SIGN + 1)'(key), 1'(key >> 2 * SIGN + 2)));
    end
  end

  `define PPP_LOOK_UP(use_g, a, b, sum) (KEY_BITS == 1 ? pe(use_g, a, b, sum) : \
      (SIGN + 1)'(ARRAY_results[20'(FIRST_KEY) | 20'({use_g, sum, a, b})]))
