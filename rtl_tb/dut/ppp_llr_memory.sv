// A bank of LLRs for each slot. A path writes its own bank and reads the one that its pointer names, so no LLR is copied.
// Only the first ROOTS banks hold the segment's M input LLRs, since only those slots can enter a stage.
module ppp_llr_memory #(
    parameter int M = 512,
    parameter int L = 8,
    parameter int P = 64,
    parameter int LLR_BITS = 8,
    parameter int ROOTS = 1,
    parameter int ONE_SEGMENT = 0,  // 1: the channel memory can stand in for bank 0
    parameter int REGISTERED_READS = 0,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int CHUNK_BITS = $clog2(M / P),
    localparam int ROW = P * LLR_BITS
) (
    input  logic                   clk_i,
    input  logic [3:0]             level_i,          // the level being written, of 2^level LLRs
    input  logic [CHUNK_BITS-1:0]  chunk_i,          // which P LLRs of that level
    input  logic [L-1:0]           write_i,          // which slots store their row
    input  logic [L*ROW-1:0]       llrs_i,           // a chunk of level_i for each slot
    input  logic [L-1:0]           reads_i,          // the next cycle is a pass that needs these banks
    input  logic [3:0]             next_level_i,     // with this level_i
    input  logic [CHUNK_BITS-1:0]  next_chunk_i,     // and this chunk_i
    input  logic [L*SLOT_BITS-1:0] banks_i,          // the bank that each slot reads
    output logic [L*ROW-1:0]       upper_o,          // each slot's chunk of the first half of the level above
    output logic [L*ROW-1:0]       lower_o,          // and of its second half
    // With ONE_SEGMENT, whose input LLRs are read where they were loaded.
    input  logic                   from_channel_i,   // bank 0 gives these two in place of its own
    input  logic [ROW-1:0]         channel_upper_i,  // a chunk of the frame's first half
    input  logic [ROW-1:0]         channel_lower_i   // and of its second
);
  logic [L*ROW-1:0] upper, lower;

  for (genvar bank = 0; bank < L; bank++) begin : g_bank
    logic [ROW-1:0] own_upper, own_lower;
    logic from_channel;

    ppp_llr_bank #(
        .TOP_LEVEL(bank < ROOTS ? $clog2(M) : $clog2(M) - 1), .P(P), .LLR_BITS(LLR_BITS), .CHUNK_BITS(CHUNK_BITS),
        .REGISTERED_READS(REGISTERED_READS)
    ) u_bank (
        .clk_i, .level_i, .chunk_i, .write_i(write_i[bank]), .llrs_i(llrs_i[bank*ROW+:ROW]), .reads_i(reads_i[bank]),
        .next_level_i, .next_chunk_i, .upper_o(own_upper), .lower_o(own_lower)
    );

    assign from_channel = ONE_SEGMENT != 0 && bank == 0 && from_channel_i;
    assign upper[bank*ROW+:ROW] = from_channel ? channel_upper_i : own_upper;
    assign lower[bank*ROW+:ROW] = from_channel ? channel_lower_i : own_lower;
  end

  ppp_crossbar #(.L(L), .WIDTH(ROW)) u_upper (.rows_i(upper), .select_i(banks_i), .rows_o(upper_o));
  ppp_crossbar #(.L(L), .WIDTH(ROW)) u_lower (.rows_i(lower), .select_i(banks_i), .rows_o(lower_o));
endmodule
