// In the cycle after a node is decided: turns each path's codeword into its unfrozen bits, and says which of
// them are payload and which are CRC.
module ppp_retire #(
    parameter int L = 8,
    parameter int PAYLOAD_BITS = 160,
    parameter int WORD = 1,
    localparam int COUNT_BITS = $clog2(PAYLOAD_BITS + 1)
) (
    input  logic                  clk_i,
    input  logic                  clear_i,            // a new frame
    input  logic                  retire_i,           // the last node's bits are taken
    input  logic [3:0]            word_level_i,       // log2 of the bits in the node's word
    input  logic                  first_is_frozen_i,  // a single-parity node
    input  logic [COUNT_BITS-1:0] payload_end_i,      // payload bits up to this segment's end
    input  logic [L*WORD-1:0]     words_i,            // each path's codeword of the node
    output logic [L*WORD-1:0]     bits_o,             // its unfrozen bits, from lane 0
    output logic [WORD-1:0]       payload_lanes_o,    // the lanes that are payload
    output logic [WORD-1:0]       parity_lanes_o,     // those that are CRC
    output logic [COUNT_BITS-1:0] offset_o            // payload bits stored so far
);
  localparam int BITS = COUNT_BITS > $clog2(WORD + 1) ? COUNT_BITS : $clog2(WORD + 1);

  logic [COUNT_BITS-1:0] stored_q, payload_count;
  logic [BITS-1:0] count, room;
  logic [WORD-1:0] lanes, room_lanes_q;

  assign count = retire_i ? (BITS'(1) << word_level_i) - BITS'(first_is_frozen_i) : '0;
  assign room = BITS'(payload_end_i) - BITS'(stored_q);
  assign payload_count = COUNT_BITS'(count < room ? count : room);
  assign lanes = retire_i ? ~({WORD{1'b1}} << (16'd1 << word_level_i)) >> first_is_frozen_i : '0;
  assign payload_lanes_o = lanes & room_lanes_q;
  assign parity_lanes_o = lanes & ~room_lanes_q;
  assign offset_o = stored_q;

  // Nodes retire at least two cycles apart, so the room can take a cycle, and stays off the path into the CRCs.
  always_ff @(posedge clk_i) begin
    stored_q <= clear_i ? '0 : stored_q + payload_count;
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
    assign bits_o[slot*WORD+:WORD] = transform(words_i[slot*WORD+:WORD]) >> first_is_frozen_i;
  end

`ifndef SYNTHESIS
  logic retired = 1'b0;
  always @(posedge clk_i) retired <= retire_i;

  // Registers hold anything until the first clear.
  logic was_cleared = 1'b0;

  always @(posedge clk_i) begin
    if (clear_i) was_cleared <= 1'b1;
    if (was_cleared && !clear_i) begin
      assert (!(retire_i && retired)) else $error("nodes retire in successive cycles, so the room is stale");
    end
  end
`endif
endmodule
