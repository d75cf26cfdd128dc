// Each path's payload so far. Bits that are not yet decided are 0.
module ppp_path_memory #(
    parameter int L = 8,
    parameter int PAYLOAD_BITS = 160,
    parameter int WORD = 1,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int COUNT_BITS = $clog2(PAYLOAD_BITS + 1)
) (
    input  logic                    clk_i,
    input  logic                    clear_i,
    input  logic                    permute_i,
    input  logic [L*SLOT_BITS-1:0]  parents_i,
    // The lanes of each path's bits that are stored, from offset_i on.
    input  logic [WORD-1:0]         lanes_i,
    input  logic [COUNT_BITS-1:0]   offset_i,
    input  logic [L*WORD-1:0]       bits_i,
    output logic [PAYLOAD_BITS-1:0] winner_o
);
  localparam int WORDS = (PAYLOAD_BITS + WORD - 1) / WORD;

  logic [L*PAYLOAD_BITS-1:0] payloads_q, inherited;
  logic [PAYLOAD_BITS-1:0] enable;
  logic [31:0] rotation;

  ppp_crossbar #(.L(L), .WIDTH(PAYLOAD_BITS)) u_inherit (.rows_i(payloads_q), .select_i(parents_i), .rows_o(inherited));

  // All paths share the wide shift; each has only a WORD-bit rotation of its own.
  assign enable = PAYLOAD_BITS'((WORDS * WORD)'(lanes_i) << offset_i);
  assign rotation = 32'(offset_i) & 32'(WORD - 1);

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [WORD-1:0] rotated;
    logic [PAYLOAD_BITS-1:0] row_q;

    assign rotated = WORD'(({2{bits_i[slot*WORD+:WORD]}} << rotation) >> WORD);

    always_ff @(posedge clk_i) begin
      if (clear_i) row_q <= '0;
      else if (permute_i) row_q <= inherited[slot*PAYLOAD_BITS+:PAYLOAD_BITS];
      else row_q <= row_q | (enable & PAYLOAD_BITS'({WORDS{rotated}}));
    end

    assign payloads_q[slot*PAYLOAD_BITS+:PAYLOAD_BITS] = row_q;
  end

  assign winner_o = payloads_q[PAYLOAD_BITS-1:0];
endmodule
