// A table of FIRST times x^power, modulo the polynomial of 5G's CRC24C.
module ppp_crc24_powers #(
    parameter int FIRST = 1
) (
    input  logic [7:0]  power_i,   // below 164
    output logic [23:0] product_o  // x^23 in the top bit
);
  localparam int POWERS = 164;
  localparam logic [23:0] POLY = 24'hB2B117;

  // Entries are 32 bits apart, so that the index needs no multiplier.
  function automatic logic [32*POWERS-1:0] tabulate(input logic [23:0] first);
    logic [23:0] product;
    product = first;
    for (int power = 0; power < POWERS; power++) begin
      tabulate[32*power+:32] = 32'(product);
      product = (product << 1) ^ (product[23] ? POLY : 24'd0);
    end
  endfunction

  localparam logic [32*POWERS-1:0] PRODUCTS = tabulate(24'(FIRST));

  assign product_o = PRODUCTS[{power_i, 5'd0}+:24];
endmodule
