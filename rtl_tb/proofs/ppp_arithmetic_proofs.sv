// What the arithmetic blocks must compute, in plain integers. Each module's bad_o is proven to be always low.

module prove_pe_array #(
    parameter int P = 64,
    parameter int LLR_BITS = 8,
    parameter int SYMMETRIC = 1
) (
    input  logic                  use_g_i,
    input  logic [P*LLR_BITS-1:0] a_i,
    input  logic [P*LLR_BITS-1:0] b_i,
    input  logic [P-1:0]          partial_sums_i,
    output logic                  bad_o
);
  localparam int MOST = 2 ** (LLR_BITS - 1) - 1, LEAST = SYMMETRIC != 0 ? -MOST : -MOST - 1;

  logic [P*LLR_BITS-1:0] llrs_o;
  logic [P-1:0] wrong;

  ppp_pe_array #(.P(P), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_dut (.*);

  for (genvar lane = 0; lane < P; lane++) begin : g_lane
    logic signed [LLR_BITS+1:0] a, b, abs_a, abs_b, least, whole, expected;

    assign a = $signed(a_i[lane*LLR_BITS+:LLR_BITS]);
    assign b = $signed(b_i[lane*LLR_BITS+:LLR_BITS]);
    assign {abs_a, abs_b} = {a < 0 ? -a : a, b < 0 ? -b : b};
    assign least = abs_a < abs_b ? abs_a : abs_b;
    assign whole = use_g_i ? (partial_sums_i[lane] ? b - a : b + a) : (a < 0) == (b < 0) ? least : -least;
    assign expected = whole > MOST ? MOST : whole < LEAST ? LEAST : whole;
    // Symmetric saturation never makes the most negative word, so no PE is given it.
    assign wrong[lane] = a >= LEAST && b >= LEAST && $signed(llrs_o[lane*LLR_BITS+:LLR_BITS]) != expected;
  end

  assign bad_o = wrong != '0;
endmodule

module prove_magnitude_pes #(
    parameter int P = 32,
    parameter int LLR_BITS = 8,
    parameter int SYMMETRIC = 1,
    localparam int BITS = LLR_BITS + 1 - SYMMETRIC
) (
    input  logic              use_g_i,
    input  logic [P*BITS-1:0] a_i,
    input  logic [P*BITS-1:0] b_i,
    input  logic [P-1:0]      partial_sums_i,
    output logic              bad_o
);
  localparam int MOST = 2 ** (LLR_BITS - 1) - 1, LEAST = SYMMETRIC != 0 ? -MOST : -MOST - 1;

  logic [P*BITS-1:0] llrs_o;
  logic [P-1:0] wrong;

  ppp_magnitude_pes #(.P(P), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_dut (.*);

  for (genvar lane = 0; lane < P; lane++) begin : g_lane
    logic signed [BITS+1:0] a, b, abs_a, abs_b, abs_result, result, least, whole, expected;

    assign abs_a = a_i[lane*BITS+:BITS-1];
    assign abs_b = b_i[lane*BITS+:BITS-1];
    assign abs_result = llrs_o[lane*BITS+:BITS-1];
    assign a = a_i[lane*BITS+BITS-1] ? -abs_a : abs_a;
    assign b = b_i[lane*BITS+BITS-1] ? -abs_b : abs_b;
    assign result = llrs_o[lane*BITS+BITS-1] ? -abs_result : abs_result;
    assign least = abs_a < abs_b ? abs_a : abs_b;
    assign whole = use_g_i ? (partial_sums_i[lane] ? b - a : b + a) : (a < 0) == (b < 0) ? least : -least;
    assign expected = whole > MOST ? MOST : whole < LEAST ? LEAST : whole;
    assign wrong[lane] = a >= LEAST && a <= MOST && b >= LEAST && b <= MOST && result != expected;
  end

  assign bad_o = wrong != '0;
endmodule

module prove_quantiser #(
    parameter int P = 64,
    parameter int CHANNEL_BITS = 6,
    parameter int GUARD_BITS = 0,
    parameter int ROUNDING = 0,
    parameter int SYMMETRIC = 1,
    localparam int BITS = CHANNEL_BITS + GUARD_BITS
) (
    input  logic [P*BITS-1:0] words_i,
    output logic              bad_o
);
  localparam int MOST = 2 ** (CHANNEL_BITS - 1) - 1, LEAST = SYMMETRIC != 0 ? -MOST : -MOST - 1, STEP = 2 ** GUARD_BITS;

  logic [P*CHANNEL_BITS-1:0] llrs_o;
  logic [P-1:0] wrong;

  ppp_quantiser #(
      .P(P), .CHANNEL_BITS(CHANNEL_BITS), .GUARD_BITS(GUARD_BITS), .ROUNDING(ROUNDING), .SYMMETRIC(SYMMETRIC)
  ) u_dut (.*);

  for (genvar lane = 0; lane < P; lane++) begin : g_lane
    logic signed [BITS+1:0] word, below, twice_the_rest, rounded, expected;
    logic tie_goes_up;

    assign word = $signed(words_i[lane*BITS+:BITS]);
    assign below = word >>> GUARD_BITS;
    assign twice_the_rest = (word & (STEP - 1)) << 1;
    assign tie_goes_up = ROUNDING == 0 ? below[0] : word > 0;
    assign rounded = ROUNDING != 2 && (twice_the_rest > STEP || (twice_the_rest == STEP && tie_goes_up)) ? below + 1 : below;
    assign expected = rounded > MOST ? MOST : rounded < LEAST ? LEAST : rounded;
    assign wrong[lane] = $signed(llrs_o[lane*CHANNEL_BITS+:CHANNEL_BITS]) != expected;
  end

  assign bad_o = wrong != '0;
endmodule

module prove_metric_adder #(
    parameter int METRIC_BITS = 10,
    parameter int PENALTY_BITS = 8
) (
    input  logic [METRIC_BITS-1:0]  metric_i,
    input  logic [PENALTY_BITS-1:0] penalty_i,
    output logic                    bad_o
);
  localparam int MOST = 2 ** METRIC_BITS - 1;

  logic [METRIC_BITS-1:0] metric_o;
  logic [31:0] sum;

  ppp_metric_adder #(.METRIC_BITS(METRIC_BITS), .PENALTY_BITS(PENALTY_BITS)) u_dut (.*);

  assign sum = metric_i + penalty_i;
  assign bad_o = metric_o != (sum > MOST ? MOST : sum);
endmodule
