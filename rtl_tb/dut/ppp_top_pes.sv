// The level below the root, for every path at once. In the left half that is f. In the right half g has only two
// possible results in each lane, so both are computed, and each path picks by its partial sum.
module ppp_top_pes #(
    parameter int P = 64,
    parameter int LLR_BITS = 8,
    parameter int SYMMETRIC = 1
) (
    input  logic                  clk_i,
    input  logic                  fetch_i,    // the results are registered
    input  logic                  use_g_i,    // the right half
    input  logic [P*LLR_BITS-1:0] a_i,        // from the root's first half
    input  logic [P*LLR_BITS-1:0] b_i,        // from its second half
    output logic [P*LLR_BITS-1:0] if_zero_o,  // f, or g for a partial sum of 0
    output logic [P*LLR_BITS-1:0] if_one_o    // g for a partial sum of 1
);
  logic [P*LLR_BITS-1:0] if_zero, if_one;

  ppp_pe_array #(.P(P), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_if_zero (
      .use_g_i, .a_i, .b_i, .partial_sums_i({P{1'b0}}), .llrs_o(if_zero)
  );
  ppp_pe_array #(.P(P), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_if_one (
      .use_g_i(1'b1), .a_i, .b_i, .partial_sums_i({P{1'b1}}), .llrs_o(if_one)
  );

  always_ff @(posedge clk_i) begin
    if (fetch_i) {if_one_o, if_zero_o} <= {if_one, if_zero};
  end
endmodule
