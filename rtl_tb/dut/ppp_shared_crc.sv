`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// One register for each path, which is a ppp_crc's for most codes, and for a DCI holds a syndrome as ppp_distributed_crc does.
// Either way a retiring node adds to it some of WORD rows that all paths share: the polynomial's shifts, or the DCI's columns.
module ppp_shared_crc #(
    parameter int L = 8,
    parameter int CRC_BITS = 24,
    parameter int WORD = 1,
    localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1
) (
    input  logic                   clk_i,
    input  ppp_step_t              step_i,
    input  ppp_code_t              code_i,
    input  logic [CRC_BITS-1:0]    poly_i,           // these three and the lanes as on ppp_crc
    input  logic [CRC_BITS-1:0]    init_i,
    input  logic [CRC_BITS-1:0]    rnti_i,
    input  logic [15:0]            dci_rnti_i,
    input  logic                   start_i,          // the last cycle of loading
    input  logic [L*SLOT_BITS-1:0] origins_i,        // as on ppp_retire
    input  logic [WORD-1:0]        message_lanes_i,
    input  logic [WORD-1:0]        parity_lanes_i,
    input  logic [WORD-1:0]        dci_lanes_i,      // a DCI's bits have only these
    input  logic [7:0]             power_i,          // these two as on ppp_dci_columns
    output logic                   takes_o,
    input  logic [L*WORD-1:0]      bits_i,           // each path's new bits
    output logic [L-1:0]           passes_o          // each path's verdict; for a DCI, on the CRC bits met so far
);
  localparam int BITS = CRC_BITS > 24 ? CRC_BITS : 24, COUNT_BITS = $clog2(WORD + 1), TURN_BITS = WORD > 1 ? $clog2(WORD) : 1;

  logic [L*BITS-1:0] registers_d, registers_q, inherited;
  logic [WORD*BITS-1:0] rows;
  logic [WORD*24-1:0] columns;
  logic [L-1:0] passes_d;
  logic [BITS-1:0] wanted, compared;
  logic [23:0] met;
  logic [WORD:0] active;
  logic [WORD-1:0] places, flips, messages, message_rows, parity_rows, top_taps;
  logic [COUNT_BITS-1:0] count;
  logic [TURN_BITS-1:0] turn, rotation;

  ppp_dci_columns #(.WORD(WORD)) u_columns (
      .clk_i, .payload_bits_i(8'(code_i.payload_bits)), .has_ones_i(!code_i.broadcast), .clear_i(start_i), .fill_i(code_i.dci && !step_i.load),
      .power_i, .takes_o, .lanes_i(dci_lanes_i), .turn_o(turn), .places_o(places), .columns_o(columns), .flips_o(flips), .met_o(met)
  );
  ppp_crossbar #(.L(L), .WIDTH(BITS)) u_inherit (.rows_i(registers_q), .select_i(origins_i), .rows_o(inherited));

  assign active = {1'b0, message_lanes_i | parity_lanes_i};

  always_comb begin
    count = '0;
    for (int lane = 0; lane < WORD; lane++) begin
      messages[WORD-1-lane] = message_lanes_i[lane];
      if (active[lane] && !active[lane+1]) count = count | COUNT_BITS'(lane + 1);
    end
  end

  // A lane's row is the number of lanes that follow it, or for a DCI its place in the ring.
  assign message_rows = WORD'({WORD'(0), messages} << count >> WORD);
  assign parity_rows = active[WORD-1:0] & ~message_rows;
  assign rotation = (turn - TURN_BITS'(count)) & TURN_BITS'(WORD - 1);
  assign top_taps = WORD'({poly_i, WORD'(0)} >> CRC_BITS);
  assign {wanted, compared} = code_i.dci ? {BITS'(dci_rnti_i), BITS'(met)} : {BITS'(rnti_i), BITS'({CRC_BITS{1'b1}})};

  for (genvar row = 0; row < WORD; row++) begin : g_row
    assign rows[row*BITS+:BITS] = (BITS'({poly_i & {CRC_BITS{message_rows[row]}}}) | BITS'(parity_rows[row])) << row |
        BITS'({columns[row*24+:24] & {24{places[row]}}});
  end

  // Lane 0's is on top.
  function automatic logic [WORD-1:0] feedbacks(input logic [WORD-1:0] top, bits, lanes, taps);
    logic [WORD-1:0] fed;
    fed = top;
    for (int lane = 0; lane < WORD; lane++) begin
      fed[WORD-1-lane] = fed[WORD-1-lane] ^ bits[lane];
      fed = fed ^ (taps >> (lane + 1) & {WORD{fed[WORD-1-lane] && lanes[lane]}});
    end
    feedbacks = fed;
  endfunction

  function automatic logic [BITS-1:0] sum_of(input logic [WORD*BITS-1:0] terms, input logic [WORD-1:0] chosen);
    sum_of = '0;
    for (int row = 0; row < WORD; row++) sum_of = sum_of ^ (terms[row*BITS+:BITS] & {BITS{chosen[row]}});
  endfunction

  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    logic [WORD-1:0] top, added;

    assign top = code_i.dci ? '0 : WORD'({inherited[slot*BITS+:CRC_BITS], WORD'(0)} >> CRC_BITS);
    assign added = WORD'({2{feedbacks(top, bits_i[slot*WORD+:WORD], message_lanes_i, top_taps)}} >> rotation) ^ (flips & places);
    assign registers_d[slot*BITS+:BITS] = inherited[slot*BITS+:BITS] << count ^ sum_of(rows, added);
    assign passes_d[slot] = ((registers_d[slot*BITS+:BITS] ^ wanted) & compared) == '0;
  end

  // The verdicts are registered, which keeps the comparison off the path through the sorter. Some node retires before any is read.
  always_ff @(posedge clk_i) begin
    if (start_i) {passes_o, registers_q} <= {L'(0), {L{code_i.dci ? BITS'(0) : BITS'(init_i)}}};
    else if (step_i.retire) {passes_o, registers_q} <= {passes_d, registers_d};
  end
endmodule
