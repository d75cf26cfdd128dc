`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// In the cycle after a node is decided: turns each path's codeword into its unfrozen bits, and says which of
// them are payload and which are CRC. An uplink frame's filler is payload to the CRC, but is not stored.
// What only retiring changes need not move at every sort, so each path keeps its origin: its slot when a node last retired.
module ppp_retire #(
    parameter int SEGMENTS = 2,
    parameter int L = 8,
    parameter int PAYLOAD_BITS = 160,
    parameter int DCI_END = 0,  // as on ppp_path_memory
    parameter int WORD = 1,
    parameter int FAMILY_UCI = 0,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1,
    localparam int COUNT_BITS = $clog2(PAYLOAD_BITS + 1)
) (
    input  logic                                 clk_i,
    input  ppp_step_t                            step_i,
    input  ppp_code_t                            code_i,
    input  logic [SEGMENTS*PPP_SEGMENT_BITS-1:0] segments_i,       // each segment's descriptor
    input  logic [L*SLOT_BITS-1:0]               parents_i,        // for each slot, the slot that its path comes from
    output logic [L*SLOT_BITS-1:0]               origins_o,        // each path's origin
    input  logic [L*WORD-1:0]                    words_i,          // each path's codeword of the node
    output logic [L*WORD-1:0]                    bits_o,           // its unfrozen bits, from lane 0
    output logic [WORD-1:0]                      payload_lanes_o,  // the lanes that are payload
    output logic [WORD-1:0]                      parity_lanes_o,   // those that are CRC
    output logic [L*WORD-1:0]                    stored_bits_o,    // the bits without a filler
    output logic [WORD-1:0]                      stored_lanes_o,   // and the lanes of those that are payload
    output logic [COUNT_BITS-1:0]                offset_o          // where the stored bits end
);
  localparam int BITS = COUNT_BITS > $clog2(WORD + 1) ? COUNT_BITS : $clog2(WORD + 1);

  ppp_segment_t segment;
  logic [COUNT_BITS-1:0] stored_q, payload_count;
  logic [BITS-1:0] count, room;
  logic [WORD-1:0] lanes, room_lanes_q;
  logic [L*SLOT_BITS-1:0] origins_q, inherited, own;
  logic at_filler, dci;

  if (FAMILY_UCI != 0) begin : g_filler
    logic is_due_q;

    always_ff @(posedge clk_i) is_due_q <= step_i.clear ? code_i.has_filler : is_due_q && !step_i.retire;

    assign at_filler = is_due_q && step_i.retire;
  end else begin : g_no_filler
    assign at_filler = 1'b0;
  end

  assign segment = segments_i[PPP_SEGMENT_BITS*(32'(step_i.segment)%SEGMENTS)+:PPP_SEGMENT_BITS];
  assign count = step_i.retire ? (BITS'(1) << step_i.word_level) - BITS'(step_i.is_single_parity) : '0;
  assign dci = DCI_END != 0 && code_i.dci;
  assign room = BITS'(dci ? 16'(DCI_END) : FAMILY_UCI != 0 && step_i.second_block ? code_i.payload_bits : segment.stored_end) - BITS'(stored_q);
  assign payload_count = COUNT_BITS'(count < room ? count : room);
  assign lanes = step_i.retire ? ~({WORD{1'b1}} << (16'd1 << step_i.word_level)) >> step_i.is_single_parity : '0;
  assign payload_lanes_o = lanes & room_lanes_q;
  assign parity_lanes_o = lanes & ~room_lanes_q;
  assign stored_lanes_o = payload_lanes_o >> at_filler;
  assign {offset_o, origins_o} = {stored_q, origins_q};

  ppp_crossbar #(.L(L), .WIDTH(SLOT_BITS)) u_inherit (.rows_i(origins_q), .select_i(parents_i), .rows_o(inherited));

  // Nodes retire at least two cycles apart, so the room can take a cycle, and stays off the path into the CRCs.
  always_ff @(posedge clk_i) begin
    if (step_i.clear) stored_q <= dci ? COUNT_BITS'(DCI_END - 7) - COUNT_BITS'(code_i.payload_bits) : '0;
    else if (step_i.retire) stored_q <= stored_q + payload_count - COUNT_BITS'(at_filler);
    if (step_i.clear || step_i.retire) origins_q <= own;
    else if (step_i.permute) origins_q <= inherited;
    room_lanes_q <= ~({WORD{1'b1}} << room);
  end

  // The polar transform. A shorter word is padded with zeros, which change nothing.
  // It is a function because Icarus 11 can loop forever when one always_comb's intermediate values wake another.
  function automatic logic [WORD-1:0] transform(input logic [WORD-1:0] word);
    logic [WORD-1:0] decided;
    decided = word;
    for (int level = 0; level < $clog2(WORD); level++) begin
      for (int lane = 0; lane < WORD; lane++) begin
        if ((lane & (1 << level)) == 0) decided[lane] = decided[lane] ^ decided[lane|(1<<level)];
      end
    end
    transform = decided;
  endfunction

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    assign bits_o[slot*WORD+:WORD] = transform(words_i[slot*WORD+:WORD]) >> step_i.is_single_parity;
    assign own[slot*SLOT_BITS+:SLOT_BITS] = SLOT_BITS'(slot);
    assign stored_bits_o[slot*WORD+:WORD] = bits_o[slot*WORD+:WORD] >> at_filler;
  end

`ifndef SYNTHESIS
  bit was_cleared, retired;  // registers hold anything until the first clear

  always @(posedge clk_i) begin
    {was_cleared, retired} <= {was_cleared || step_i.load, step_i.retire};
    if (was_cleared) assert (!(step_i.retire && retired)) else $error("nodes retire in successive cycles, so the room is stale");
    if (was_cleared) assert (!(step_i.retire && step_i.permute)) else $error("bits arrive while the paths move, and are lost");
  end
`endif
endmodule
