// One row of joins on codeword bits: in each run of two halves, the kept XORs add the second half to the first.
module ppp_partial_layer #(
    parameter int BITS = 64,
    parameter int HALF = 32
) (
    input  logic [BITS-1:0]   words_i,
    input  logic [BITS/2-1:0] mask_i,  // each join's, from left to right
    output logic [BITS-1:0]   words_o
);
  for (genvar first = 0; first < BITS; first = first + 2 * HALF) begin : g_join
    logic [HALF-1:0] second;

    assign second = words_i[first+HALF+:HALF];
    assign words_o[first+:2*HALF] = {second, words_i[first+:HALF] ^ (second & mask_i[first/2+:HALF])};
  end
endmodule
