// A bank of LLRs for each slot. A path writes its own bank and reads the one that its pointer names, so no LLR is copied.
// Only the first ROOTS banks hold the segment's M input LLRs, since only those slots can enter a stage.
module ppp_llr_memory #(
    parameter int M = 512,
    parameter int L = 8,
    parameter int P = 64,
    parameter int LLR_BITS = 8,
    parameter int ROOTS = 1,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int CHUNK_BITS = $clog2(M / P),
    localparam int ROW = P * LLR_BITS
) (
    input  logic                   clk_i,
    input  logic [3:0]             level_i,
    input  logic [CHUNK_BITS-1:0]  chunk_i,
    input  logic [L-1:0]           write_i,
    input  logic [L*ROW-1:0]       llrs_i,
    input  logic [L*SLOT_BITS-1:0] banks_i,
    output logic [L*ROW-1:0]       upper_o,
    output logic [L*ROW-1:0]       lower_o
);
  logic [L*ROW-1:0] upper, lower;

  for (genvar bank = 0; bank < L; bank++) begin : g_bank
    ppp_llr_bank #(
        .TOP_LEVEL(bank < ROOTS ? $clog2(M) : $clog2(M) - 1), .P(P), .LLR_BITS(LLR_BITS), .CHUNK_BITS(CHUNK_BITS)
    ) u_bank (
        .clk_i, .level_i, .chunk_i, .write_i(write_i[bank]), .llrs_i(llrs_i[bank*ROW+:ROW]),
        .upper_o(upper[bank*ROW+:ROW]), .lower_o(lower[bank*ROW+:ROW])
    );
  end

  ppp_crossbar #(.L(L), .WIDTH(ROW)) u_upper (.rows_i(upper), .select_i(banks_i), .rows_o(upper_o));
  ppp_crossbar #(.L(L), .WIDTH(ROW)) u_lower (.rows_i(lower), .select_i(banks_i), .rows_o(lower_o));
endmodule
