// P processing elements, each computing f or g on two's-complement words with one adder.
module ppp_pe_array #(
    parameter int P = 64,
    parameter int LLR_BITS = 8,
    parameter int SYMMETRIC = 1
) (
    input  logic                  use_g_i,         // g in every lane, else f
    input  logic [P*LLR_BITS-1:0] a_i,             // from the first half of the level above
    input  logic [P*LLR_BITS-1:0] b_i,             // from its second half
    input  logic [P-1:0]          partial_sums_i,  // g is b + a for 0, and b - a for 1
    output logic [P*LLR_BITS-1:0] llrs_o           // saturated
);
  if (SYMMETRIC < 0 || SYMMETRIC > 1) begin : g_bad_symmetric
    ppp_error_SYMMETRIC_must_be_0_or_1 u_error ();
  end

  localparam int SIGN = LLR_BITS - 1;
  localparam logic [SIGN:0] MOST = {1'b0, {SIGN{1'b1}}};
  localparam logic [SIGN:0] LEAST = ~MOST | LLR_BITS'(SYMMETRIC);

  // The negations run beside the adder, and not after it, since at small L the PE is on the critical path.
  function automatic logic [SIGN:0] pe(input logic use_g, input logic [SIGN:0] a, input logic [SIGN:0] b,
                                       input logic partial_sum);
    logic [SIGN+1:0] sum;
    logic [SIGN:0] f, g;
    logic subtract;
    // For f the adder compares the magnitudes: the sum loses b's sign when b is the smaller.
    subtract = use_g ? partial_sum : a[SIGN] == b[SIGN];
    sum = {b[SIGN], b} + ({a[SIGN], a} ^ {(LLR_BITS + 1) {subtract}}) + (LLR_BITS + 1)'(subtract);
    f = sum[SIGN+1] != b[SIGN] ? (a[SIGN] ? -b : b) : (b[SIGN] ? -a : a);
    if (SYMMETRIC == 0 && a == LEAST && b == LEAST) f = MOST;
    g = sum[SIGN+1] != sum[SIGN] ? (sum[SIGN+1] ? LEAST : MOST) :
        SYMMETRIC == 0 ? sum[SIGN:0] : sum[SIGN:0] == ~MOST ? LEAST : sum[SIGN:0];
    pe = use_g ? g : f;
  endfunction

  always_comb begin
    for (int lane = 0; lane < P; lane++) begin
      llrs_o[lane*LLR_BITS+:LLR_BITS] =
          pe(use_g_i, a_i[lane*LLR_BITS+:LLR_BITS], b_i[lane*LLR_BITS+:LLR_BITS], partial_sums_i[lane]);
    end
  end
endmodule
