`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Stands in front of a decoder or an encoder, and turns a sizes packet into the code packet of that 5G code. A code
// packet passes through. A sizes packet's last beat waits for the code packet's, so its sender knows when the code holds.
module ppp_sizes (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic        sizes_tvalid_i,  // sizes packets and code packets
    output logic        sizes_tready_o,
    input  logic [31:0] sizes_tdata_i,
    input  logic        sizes_tlast_i,
    output logic        code_tvalid_o,   // code packets
    input  logic        code_tready_i,
    output logic [31:0] code_tdata_o,
    output logic        code_tlast_o,
    output logic        refused_o        // a packet's last beat is taken, and it gives no code
);
  localparam logic [2:0] PDCCH = 3'd2, UCI = 3'd4;
  // The code packet's words are numbered with a gap, so that the table's are the lowest five bits.
  localparam logic [5:0] C_INIT = 6'd8, TABLE = 6'd32;

  typedef enum logic [2:0] {
    FIRST,   // waits for a packet
    PASS,    // the rest of a code packet
    SECOND,  // waits for a sizes packet's second word
    DERIVE,  // waits for its third, while the shape is worked out
    START,   // the shape is known
    WALK,    // the frozen set and the channel interleaver's side are found
    SEND,
    DROP     // the rest of a packet that is refused
  } state_e;

  // The first word of both packets.
  typedef struct packed {
    logic [1:0]  reserved;
    logic        family_high, scrambled;
    logic [17:0] sent_bits;
    logic [1:0]  matching, family_low;
    logic        covers_payload, early_stop;
    logic [3:0]  length_level;  // 0 in a sizes packet
  } header_t;

  state_e state_d, state_q;
  header_t header;
  ppp_shape_t shape;
  logic [31:0] word, poly, unfrozen;
  logic [23:0] parities;
  logic [17:0] sent_bits_q;
  logic [15:0] payload_bits_q, rnti_q;
  logic [6:0] last_column;
  logic [5:0] index_d, index_q;
  logic [2:0] family_q;
  logic [1:0] matching;
  logic scrambled_q, early_stop_q, passes, beat, is_blank, is_good, starts, walks, uplink, has_set, has_side, is_last_word;

  assign header = sizes_tdata_i;
  assign passes = state_q == PASS || (state_q == FIRST && sizes_tvalid_i && header.length_level != '0);
  assign is_last_word = index_q == TABLE + ~(6'h3f << (shape.level - 4'd5));
  assign sizes_tready_o = passes ? code_tready_i :
      state_q == SEND ? code_tready_i && is_last_word : state_q == FIRST || state_q == SECOND || state_q == DROP;
  assign beat = sizes_tvalid_i && sizes_tready_o;
  assign refused_o = beat && sizes_tlast_i && !code_tvalid_o;
  assign {code_tvalid_o, code_tdata_o, code_tlast_o} =
      passes ? {sizes_tvalid_i, sizes_tdata_i, sizes_tlast_i} : {state_q == SEND, word, is_last_word};

  assign is_blank = {header.reserved, header.matching, header.covers_payload} == '0;
  assign is_good = shape.fits && sizes_tlast_i;
  assign {starts, walks} = {state_q == START, state_q == WALK};

  always_comb begin
    state_d = state_q;
    if (beat && sizes_tlast_i) begin
      state_d = FIRST;
    end else if (passes) begin
      state_d = PASS;
    end else if (state_q == FIRST && sizes_tvalid_i) begin
      if (is_blank) state_d = SECOND;
      else state_d = DROP;
    end else if (state_q == SECOND && sizes_tvalid_i) begin
      state_d = DERIVE;
    end else if (state_q == DERIVE && sizes_tvalid_i) begin
      state_d = START;
    end else if (starts) begin
      if (is_good) state_d = WALK;
      else state_d = DROP;
    end else if (walks && has_set && (has_side || !uplink)) begin
      state_d = SEND;
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) state_q <= FIRST;
    else state_q <= state_d;
  end

  assign index_d = index_q == (scrambled_q ? C_INIT : 6'd7) ? TABLE : index_q + 1'b1;

  always_ff @(posedge clk_i) begin
    if (state_q == FIRST) {family_q, sent_bits_q} <= {header.family_high, header.family_low, header.sent_bits};
    if (state_q == FIRST) {scrambled_q, early_stop_q} <= {header.scrambled, header.early_stop};
    if (state_q == SECOND) {payload_bits_q, rnti_q} <= sizes_tdata_i;
    index_q <= state_q != SEND ? '0 : code_tready_i ? index_d : index_q;
  end

  ppp_size_rules u_size_rules (
      .clk_i, .family_i(family_q), .payload_bits_i(payload_bits_q), .sent_bits_i(sent_bits_q), .shape_o(shape)
  );

  ppp_frozen_set u_frozen_set (
      .clk_i, .shape_i(shape), .start_i(starts), .step_i(walks), .done_o(has_set),
      .word_i(index_q[4:0]), .unfrozen_o(unfrozen), .parities_o(parities)
  );

  ppp_triangle_side u_triangle_side (
      .clk_i, .start_i(starts), .sent_bits_i(shape.sent_bits), .done_o(has_side), .last_column_o(last_column)
  );

  assign uplink = family_q == UCI;
  assign matching = shape.punctured ? 2'd2 : shape.shortened ? 2'd3 : 2'd1;
  assign poly = !uplink ? 32'hB2B1_1700 : shape.has_parity ? 32'h8400_0000 : 32'hC420_0000;

  // A DCI's CRC starts from the remainder of 24 ones.
  assign word =
      index_q == 6'd0 ? {2'd0, family_q[2], scrambled_q, sent_bits_q, matching, family_q[1:0], 1'd0, early_stop_q, shape.level} :
      index_q == 6'd1 ? {payload_bits_q, payload_bits_q >> shape.two_blocks} :
      index_q == 6'd2 ? poly :
      index_q == 6'd3 && family_q == PDCCH ? 32'h32E2_4100 :
      index_q == 6'd4 && family_q == PDCCH ? 32'(rnti_q) :
      index_q == 6'd5 ? 32'({shape.two_blocks, shape.has_parity, parities}) :
      index_q == 6'd6 && uplink ? 32'(last_column) :
      index_q == C_INIT ? 32'(sizes_tdata_i[30:0]) :
      index_q >= TABLE ? unfrozen : '0;

`ifndef SYNTHESIS
  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni && (starts || walks || state_q == SEND)) begin
      assert (sizes_tvalid_i) else $error("a sizes packet's last beat was withdrawn");
    end
  end
`endif
endmodule
