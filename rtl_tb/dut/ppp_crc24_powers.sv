// A table of FIRST times x^power, modulo the polynomial of 5G's CRC24C.
module ppp_crc24_powers #(
    parameter int FIRST = 1
) (
    input  logic [7:0]  power_i,   // below 164
    output logic [23:0] product_o  // x^23 in the top bit
);
  localparam int POWERS = 164;
  localparam logic [23:0] POLY = 24'hB2B117;

  // This runs only at elaboration.
  /* verilator coverage_off */
  function automatic logic [24*POWERS-1:0] tabulate(input logic [23:0] first);
    logic [23:0] product;
    product = first;
    for (int power = 0; power < POWERS; power++) begin
      tabulate[24*power+:24] = product;
      product = (product << 1) ^ (product[23] ? POLY : 24'd0);
    end
  endfunction
  /* verilator coverage_on */

  localparam logic [24*POWERS-1:0] PRODUCTS = tabulate(24'(FIRST));

  // An array, since Yosys takes minutes to map a variable slice of a wide constant.
  wire [23:0] products[POWERS];

  for (genvar power = 0; power < POWERS; power++) begin : g_power
    assign products[power] = PRODUCTS[24*power+:24];
  end

  assign product_o = products[power_i];
endmodule
