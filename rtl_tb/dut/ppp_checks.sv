`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Holds each path's bits to the code's CRCs, and gives the winner's payload without any CRC bits among it.
module ppp_checks #(
    parameter int SEGMENTS = 2,
    parameter int L = 8,
    parameter int WORD = 1,
    parameter int PAYLOAD_BITS = 160,
    parameter int PATH_BITS = 160,
    parameter int CRC_BITS = 16,
    parameter int FAMILY_POLAR = 0,
    parameter int FAMILY_PDCCH = 0,
    parameter int FAMILY_PBCH = 0,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                                 clk_i,
    input  ppp_step_t                            step_i,
    input  ppp_code_t                            code_i,
    input  logic [SEGMENTS*PPP_SEGMENT_BITS-1:0] segments_i,       // each segment's descriptor
    input  logic [L-1:0]                         live_i,           // the slots that hold a path
    input  logic [L*SLOT_BITS-1:0]               parents_i,        // for each slot, the slot that its path comes from
    input  logic [L*WORD-1:0]                    bits_i,           // each path's new bits
    input  logic [WORD-1:0]                      payload_lanes_i,  // the lanes of those that are stored
    input  logic [WORD-1:0]                      parity_lanes_i,   // the lanes that are CRC
    input  logic [PATH_BITS-1:0]                 winner_bits_i,    // what slot 0 has stored
    output logic [L-1:0]                         passes_o,         // with a check: each path's verdict
    output logic                                 none_agree_o,     // after a node's bits: every path fails a distributed CRC
    output logic [PAYLOAD_BITS-1:0]              payload_o         // slot 0's
);
  // Whether some code has its CRC after its payload.
  localparam logic APPENDED = SEGMENTS > 1 || FAMILY_POLAR != 0;
  // The last of several segments has a register for each path, since its CRC may span the payload. The others share one.
  localparam int CRCS = SEGMENTS > 1 ? 2 : 1;

  ppp_segment_t segment;
  logic [CRCS*CRC_BITS-1:0] polys, inits, rntis;
  logic [CRCS*L-1:0] verdicts;
  logic [CRCS-1:0] covers_payload;
  logic [2:0] earlier, last;
  logic current;

  assign earlier = SEGMENTS > 2 ? step_i.segment & 3'(SEGMENTS - 1) : '0;
  assign last = (code_i.last_segment | 3'd1) & 3'(SEGMENTS - 1);
  assign current = SEGMENTS > 1 && (step_i.segment & 3'(SEGMENTS - 1)) == last;

  always_comb begin
    for (int index = 0; index < CRCS; index++) begin
      segment = segments_i[PPP_SEGMENT_BITS*32'({index == 0 ? earlier : last})+:PPP_SEGMENT_BITS];
      polys[index*CRC_BITS+:CRC_BITS] = CRC_BITS'(segment.poly);
      inits[index*CRC_BITS+:CRC_BITS] = CRC_BITS'(segment.init);
      rntis[index*CRC_BITS+:CRC_BITS] = CRC_BITS'(segment.rnti);
      covers_payload[index] = index > 0 && segment.covers_payload;
    end
  end

  for (genvar index = 0; index < CRCS; index++) begin : g_segment
    logic restarts;

    assign restarts = SEGMENTS > 2 && index == 0 && step_i.tau && !current;

    ppp_crc #(.L(L), .CRC_BITS(CRC_BITS), .WORD(WORD)) u_crc (
        .clk_i, .poly_i(polys[index*CRC_BITS+:CRC_BITS]), .init_i(inits[index*CRC_BITS+:CRC_BITS]),
        .rnti_i(rntis[index*CRC_BITS+:CRC_BITS]), .clear_i(step_i.load || restarts), .permute_i(step_i.permute), .parents_i,
        .message_lanes_i(current == 1'(index) || covers_payload[index] ? payload_lanes_i : '0),
        .parity_lanes_i(current == 1'(index) ? parity_lanes_i : '0), .bits_i, .passes_o(verdicts[index*L+:L])
    );
  end

  if (FAMILY_PDCCH != 0) begin : g_dci
    logic [WORD*8-1:0] powers;
    logic [139:0] in_order;
    logic [7:0] after_ones;  // the payload bits that follow a DCI's 24 ones, or 0 if there are no such ones
    logic [L-1:0] agrees;
    logic retired_q, dci;

    assign after_ones = FAMILY_PBCH != 0 && code_i.broadcast ? 8'd0 : code_i.payload_bits[7:0];

    ppp_dci_interleaver #(.WORD(WORD)) u_interleaver (
        .clk_i, .payload_bits_i(8'(code_i.payload_bits)), .clear_i(step_i.load), .lanes_i(payload_lanes_i | parity_lanes_i),
        .powers_o(powers), .message_i(147'(winner_bits_i)), .payload_o(in_order)
    );

    ppp_distributed_crc #(.L(L), .WORD(WORD), .FAMILY_PBCH(FAMILY_PBCH)) u_crc (
        .clk_i, .payload_bits_i(after_ones), .rnti_i(rntis[15:0]), .clear_i(step_i.load), .permute_i(step_i.permute),
        .parents_i, .lanes_i(payload_lanes_i | parity_lanes_i), .powers_i(powers), .bits_i, .agrees_o(agrees)
    );

    always_ff @(posedge clk_i) retired_q <= step_i.retire;

    assign dci = !APPENDED || code_i.dci;
    assign passes_o = dci ? agrees : verdicts[L*current+:L];
    assign none_agree_o = dci && retired_q && !step_i.load && (agrees & live_i) == '0;
    assign payload_o = dci ? PAYLOAD_BITS'(in_order) : winner_bits_i[PAYLOAD_BITS-1:0];
  end else begin : g_no_dci
    assign {passes_o, none_agree_o, payload_o} = {verdicts[L*current+:L], 1'b0, winner_bits_i};
  end

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (step_i.load) was_cleared <= 1'b1;
    if (was_cleared) assert (!step_i.check || !step_i.retire) else $error("the CRCs are read before they have the last bits");
  end
`endif
endmodule
