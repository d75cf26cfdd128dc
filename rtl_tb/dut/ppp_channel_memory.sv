// The frame's N channel LLRs. A read gives P of the upper half and the P below them in the lower half.
module ppp_channel_memory #(
    parameter int M = 512,
    parameter int P = 64,
    parameter int CHANNEL_BITS = 6,
    localparam int CHUNK_BITS = $clog2(M / P),
    localparam int ROW = P * CHANNEL_BITS
) (
    input  logic                  clk_i,
    input  logic                  write_i,       // llrs_i are stored
    input  logic                  lower_half_i,  // in the frame's second half
    input  logic [CHUNK_BITS-1:0] chunk_i,       // the row that is written and read
    input  logic [ROW-1:0]        llrs_i,        // P channel LLRs
    output logic [ROW-1:0]        upper_o,       // the row of the first half
    output logic [ROW-1:0]        lower_o        // the row of the second
);
  ppp_ram #(.WIDTH(ROW), .DEPTH(M / P)) u_upper (
      .clk_i, .write_i(write_i && !lower_half_i), .write_addr_i(chunk_i), .write_data_i(llrs_i),
      .read_addr_i(chunk_i), .read_data_o(upper_o)
  );
  ppp_ram #(.WIDTH(ROW), .DEPTH(M / P)) u_lower (
      .clk_i, .write_i(write_i && lower_half_i), .write_addr_i(chunk_i), .write_data_i(llrs_i),
      .read_addr_i(chunk_i), .read_data_o(lower_o)
  );
endmodule
