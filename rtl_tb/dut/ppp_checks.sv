`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Holds each path's bits to the code's CRCs, and gives the winner's payload without any CRC bits among it.
module ppp_checks #(
    parameter int SEGMENTS = 2,
    parameter int L = 8,
    parameter int WORD = 1,
    parameter int CRC_BITS = 16,
    parameter int FIRST_CRC_BITS = CRC_BITS,
    parameter int FAMILY_POLAR = 0,
    parameter int FAMILY_PDCCH = 0,
    parameter int FAMILY_PBCH = 0,
    parameter int SHARED = 0,  // 1: the last CRC and a DCI's are one ppp_shared_crc
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                                 clk_i,
    input  ppp_step_t                            step_i,
    input  ppp_code_t                            code_i,
    input  logic [SEGMENTS*PPP_SEGMENT_BITS-1:0] segments_i,       // each segment's descriptor
    input  logic                                 start_i,          // the last cycle of loading
    input  logic [L-1:0]                         live_i,           // the slots that hold a path
    input  logic [L*SLOT_BITS-1:0]               parents_i,        // for each slot, the slot that its path comes from
    input  logic [L*SLOT_BITS-1:0]               origins_i,        // as on ppp_retire
    input  logic [L*WORD-1:0]                    bits_i,           // each path's new bits
    input  logic [WORD-1:0]                      payload_lanes_i,  // the lanes of those that are stored
    input  logic [WORD-1:0]                      parity_lanes_i,   // the lanes that are CRC
    output logic [L-1:0]                         passes_o,         // with a check: each path's verdict
    output logic                                 none_agree_o,     // after a node's bits: every path fails a distributed CRC
    input  ppp_unload_t                          unload_i,
    input  logic [31:0]                          word_i,           // these two from ppp_path_memory
    input  logic [146:0]                         message_i,
    output logic [31:0]                          payload_o         // the word on offer
);
  // Whether some code has its CRC after its payload.
  localparam logic APPENDED = SEGMENTS > 1 || FAMILY_POLAR != 0;
  // The last of several segments has a register for each path, since its CRC may span the payload. The others share one.
  localparam int CRCS = SEGMENTS > 1 ? 2 : 1;

  ppp_segment_t earlier_segment, last_segment;
  logic [CRCS*L-1:0] verdicts;
  logic [WORD-1:0] dci_lanes;
  logic [2:0] earlier, last;
  logic current, dci;

  assign earlier = SEGMENTS > 2 ? step_i.segment & 3'(SEGMENTS - 1) : '0;
  assign last = (code_i.last_segment | 3'd1) & 3'(SEGMENTS - 1);
  assign current = SEGMENTS > 1 && (step_i.segment & 3'(SEGMENTS - 1)) == last;
  assign earlier_segment = segments_i[PPP_SEGMENT_BITS*32'(earlier)+:PPP_SEGMENT_BITS];
  assign last_segment = segments_i[PPP_SEGMENT_BITS*32'(last)+:PPP_SEGMENT_BITS];
  assign dci = FAMILY_PDCCH != 0 && (!APPENDED || code_i.dci);
  assign dci_lanes = dci ? payload_lanes_i | parity_lanes_i : '0;

  for (genvar index = 0; index < CRCS; index++) begin : g_segment
    localparam int BITS = index < CRCS - 1 ? FIRST_CRC_BITS : CRC_BITS;
    logic [BITS-1:0] poly, init, rnti;
    logic [WORD-1:0] message_lanes, parity_lanes;

    assign poly = BITS'(index == 0 ? earlier_segment.poly >> CRC_BITS - BITS : last_segment.poly);
    assign init = BITS'(index == 0 ? earlier_segment.init >> CRC_BITS - BITS : last_segment.init);
    assign rnti = BITS'(index == 0 ? earlier_segment.rnti : last_segment.rnti);
    assign message_lanes = !dci && (current == 1'(index) || (index > 0 && last_segment.covers_payload)) ? payload_lanes_i : '0;
    assign parity_lanes = !dci && current == 1'(index) ? parity_lanes_i : '0;

    if (index < CRCS - SHARED) begin : g_own
      logic restarts, in_use;

      assign in_use = !dci && (index > 0 || !current);
      assign restarts = SEGMENTS > 2 && index == 0 && step_i.tau && !current;

      ppp_crc #(.L(L), .CRC_BITS(BITS), .WORD(WORD)) u_crc (
          .clk_i, .poly_i(poly), .init_i(init), .rnti_i(rnti), .clear_i(start_i || restarts), .permute_i(step_i.permute && in_use),
          .parents_i, .message_lanes_i(message_lanes), .parity_lanes_i(parity_lanes), .bits_i, .passes_o(verdicts[index*L+:L])
      );
    end
  end

  if (FAMILY_PDCCH != 0) begin : g_dci
    localparam int POWERS = SHARED != 0 ? 1 : WORD;
    logic [POWERS*8-1:0] powers;
    logic [POWERS-1:0] taken;
    logic [31:0] in_order;
    logic [L-1:0] agrees;
    logic retired_q, advances, clears;

    ppp_dci_interleaver #(.WORD(POWERS)) u_interleaver (
        .clk_i, .payload_bits_i(8'(code_i.payload_bits)), .clear_i(clears), .advance_i(advances), .lanes_i(taken), .powers_o(powers),
        .message_i, .word_i(3'(unload_i.word)), .payload_o(in_order)
    );

    if (SHARED != 0) begin : g_shared
      logic takes;

      ppp_shared_crc #(.L(L), .CRC_BITS(CRC_BITS), .WORD(WORD)) u_crc (
          .clk_i, .step_i, .code_i, .poly_i(g_segment[CRCS-1].poly), .init_i(g_segment[CRCS-1].init), .rnti_i(g_segment[CRCS-1].rnti),
          .dci_rnti_i(16'(earlier_segment.rnti)), .start_i, .origins_i, .message_lanes_i(g_segment[CRCS-1].message_lanes),
          .parity_lanes_i(g_segment[CRCS-1].parity_lanes), .dci_lanes_i(dci_lanes), .power_i(powers), .takes_o(takes), .bits_i, .passes_o(agrees)
      );

      // The interleaver is a bit ahead, from the last cycle of loading on.
      assign {clears, advances, taken} = {step_i.load && !start_i, takes || start_i, 1'b1};
      assign verdicts[(CRCS-1)*L+:L] = agrees;
    end else begin : g_own
      logic [7:0] after_ones;  // the payload bits that follow a DCI's 24 ones, or 0 if there are no such ones

      assign after_ones = FAMILY_PBCH != 0 && code_i.broadcast ? 8'd0 : code_i.payload_bits[7:0];

      ppp_distributed_crc #(.L(L), .WORD(WORD), .FAMILY_PBCH(FAMILY_PBCH)) u_crc (
          .clk_i, .payload_bits_i(after_ones), .rnti_i(16'(earlier_segment.rnti)), .clear_i(start_i), .permute_i(step_i.permute && dci),
          .parents_i, .lanes_i(dci_lanes), .powers_i(powers), .bits_i, .agrees_o(agrees)
      );

      assign {clears, advances, taken} = {step_i.load, dci && !step_i.load, dci_lanes};
    end

    always_ff @(posedge clk_i) retired_q <= step_i.retire;

    assign passes_o = dci ? agrees : verdicts[L*current+:L];
    assign none_agree_o = dci && retired_q && !step_i.load && (agrees & live_i) == '0;
    assign payload_o = dci ? in_order : word_i;
  end else begin : g_no_dci
    assign {passes_o, none_agree_o, payload_o} = {verdicts[L*current+:L], 1'b0, word_i};
  end

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (step_i.load) was_cleared <= 1'b1;
    if (was_cleared) assert (!step_i.check || !step_i.retire) else $error("the CRCs are read before they have the last bits");
  end
`endif
endmodule
