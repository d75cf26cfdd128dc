// Each path's codeword so far, with undecided bits taken as 0. A finished left subtree's part of it is that
// subtree's codeword, which is what g needs; at the end of the first stage the whole is c1.
module ppp_partial_sums #(
    parameter int M = 512,
    parameter int L = 8,
    parameter int P = 64,
    parameter int WORD = 1,
    localparam int LEVELS = $clog2(M),
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                   clk_i,
    input  logic                   clear_i,        // a new stage
    input  logic                   permute_i,      // each slot takes its parent's state
    input  logic [L*SLOT_BITS-1:0] parents_i,      // for each slot, the slot that its path comes from
    // With permute_i: add the codewords of the node at position_i. Each repeats to fill the node.
    input  logic                   add_i,          // the node's last sort
    input  logic [LEVELS-1:0]      position_i,     // the node's first position
    input  logic [3:0]             node_level_i,   // log2 of its size
    input  logic [L*WORD-1:0]      words_i,        // each slot's word after the sort, repeated to fill WORD
    input  logic [LEVELS-1:0]      read_offset_i,  // the first position that is read, unless all are
    output logic [L*P-1:0]         sums_o          // each path's bits from there
);
  logic [L*M-1:0] sums_q, inherited;
  logic [M-1:0] reach;

  ppp_crossbar #(.L(L), .WIDTH(M)) u_inherit (.rows_i(sums_q), .select_i(parents_i), .rows_o(inherited));

  // The positions that the node's codeword adds to: the generator matrix's row for the node's last bit.
  always_comb begin
    reach = M'(add_i);
    for (int level = 0; level < LEVELS; level++) begin
      if (position_i[level] || 4'(level) < node_level_i) reach = reach | (reach << 2 ** level);
    end
  end

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [M-1:0] row_q;

    always_ff @(posedge clk_i) begin
      if (clear_i) row_q <= '0;
      else if (permute_i) row_q <= inherited[slot*M+:M] ^ (reach & {(M / WORD) {words_i[slot*WORD+:WORD]}});
    end

    assign sums_q[slot*M+:M] = row_q;

    if (P < M) begin : g_part
      ppp_window #(.BITS(M), .WIDTH(P)) u_read (.bits_i(row_q), .offset_i(read_offset_i), .window_o(sums_o[slot*P+:P]));
    end else begin : g_whole
      assign sums_o[slot*P+:P] = row_q;
    end
  end

`ifndef SYNTHESIS
  always @(posedge clk_i) if (add_i) assert (permute_i) else $error("a codeword comes without a sort, and is lost");
`endif
endmodule
