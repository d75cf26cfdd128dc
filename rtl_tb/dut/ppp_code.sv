`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The code, loaded at run time from a packet of 32-bit words: a header of two and three for each segment (at least
// eight), c_init if the code is scrambled, and then tables with a bit for each position of a segment.
module ppp_code #(
    parameter int M = 512,
    parameter int SEGMENTS = 2,
    parameter int PAYLOAD_BITS = 160,
    parameter int CRC_BITS = 16,
    parameter int FAMILY_POLAR = 0,
    parameter int FAMILY_PDCCH = 0,
    parameter int FAMILY_PBCH = 0,
    parameter int FAMILY_UCI = 0,
    parameter int RATE_MATCHING = 0,
    parameter int SCRAMBLING = 0,
    parameter int SKIP_FROZEN = 0,
    parameter int LIST_HANDOFF = 0,
    parameter int REGISTERED_READS = 0,
    parameter int INFO_BITS = 32,
    localparam int MASKS = SEGMENTS > 1 ? SEGMENTS / 2 * $clog2(SEGMENTS) : 1
) (
    input  logic                                 clk_i,
    input  logic                                 rst_ni,
    input  ppp_step_t                            step_i,
    input  ppp_ahead_t                           ahead_i,
    input  logic                                 code_tvalid_i,  // the code stream, as on ppp_decoder
    output logic                                 code_tready_o,
    input  logic [31:0]                          code_tdata_i,
    input  logic                                 code_tlast_i,
    output logic                                 beat_o,         // a word is taken
    output ppp_code_t                            code_o,
    output logic [SEGMENTS*PPP_SEGMENT_BITS-1:0] segments_o,     // a descriptor for each segment, the first lowest
    output logic [INFO_BITS-1:0]                 info_o,         // the row of unfrozen positions that ahead_i last asked for
    output logic [MASKS*M-1:0]                   mask_o          // the XORs that are kept, the lowest row of joins first
);
  if (CRC_BITS < 1 || CRC_BITS > 32) begin : g_bad_crc
    ppp_error_CRC_BITS_must_be_1_to_32 u_error ();
  end

  localparam int LEVELS = $clog2(M), COUNT_BITS = $clog2(PAYLOAD_BITS + 1), WIDTH = M < 32 ? M : 32;
  localparam int PAIRS = (SEGMENTS + 1) / 2, HEADER_WORDS = 2 + 6 * PAIRS + SCRAMBLING, HEADER_BITS = $clog2(HEADER_WORDS);
  localparam int PART_BITS = $clog2(SEGMENTS + MASKS + 1);
  localparam int INDEX_BITS = M / WIDTH > HEADER_WORDS ? $clog2(M / WIDTH) : HEADER_BITS;
  localparam logic [2:0] PPP = 3'd0, PBCH = 3'd3, UCI = 3'd4;
  // The bits that the numbers of the built families have.
  localparam logic [2:0] FAMILY_BITS = {1'(FAMILY_UCI), 1'(FAMILY_PDCCH | FAMILY_PBCH), 1'(FAMILY_POLAR | FAMILY_PBCH)};
  localparam logic [1:0] UNMATCHED = 2'd0, PUNCTURED = 2'd2, SHORTENED = 2'd3;

  // The packet's first word.
  typedef struct packed {
    logic [1:0]  pairs_level;
    logic        family_top, scrambled;
    logic [17:0] sent_bits;
    logic [1:0]  matching, family;
    logic        covers_payload, early_stop;
    logic [3:0]  length_level;
  } header_t;

  header_t header;
  ppp_segment_t segment;
  logic [PART_BITS-1:0] part_q;  // 0 is the header, and the tables follow
  logic [INDEX_BITS-1:0] index_q, last_index;
  logic [3:0] root_level_q;
  logic [2*PAIRS*COUNT_BITS-1:0] ends_q;  // of each segment's share; those past the last segment have the payload's
  logic [SEGMENTS*CRC_BITS-1:0] polys_q, inits_q, rntis_q;
  logic [SEGMENTS*LEVELS-1:0] starts;
  logic [HEADER_WORDS-1:0] at_word;
  logic [2:0] family;
  logic [1:0] matching, rows, pairs_level;  // the header's rows of joins, and log2 of the code's pairs of segments
  logic [17:0] sent_bits;
  logic [4:0] crcs_end;
  logic loaded_q, early_stop_q, covers_payload_q, halves, dci, scrambled, two_blocks;

  assign code_tready_o = step_i.idle;
  assign beat_o = code_tvalid_i && code_tready_o;
  assign header = code_tdata_i;
  assign halves = SEGMENTS > 1 && (FAMILY_BITS == '0 || {FAMILY_UCI != 0 && header.family_top, header.family} == PPP);
  assign rows = 2'(halves) + (SEGMENTS > 2 ? header.pairs_level : '0);
  assign crcs_end = 5'd2 + (5'd6 << pairs_level);
  assign at_word = beat_o && part_q == '0 ? HEADER_WORDS'(1) << index_q[HEADER_BITS-1:0] : '0;
  assign last_index = part_q == '0 ? INDEX_BITS'(scrambled ? crcs_end : crcs_end - 1'b1) : INDEX_BITS'(~({32{1'b1}} << root_level_q) >> 5);

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {loaded_q, part_q, index_q} <= '0;
    end else if (beat_o) begin
      loaded_q <= code_tlast_i;
      part_q <= code_tlast_i ? '0 : part_q + PART_BITS'(index_q == last_index);
      index_q <= code_tlast_i || index_q == last_index ? '0 : index_q + 1'b1;
    end
  end

  always_ff @(posedge clk_i) begin
    if (at_word[0]) {covers_payload_q, early_stop_q} <= {header.covers_payload, header.early_stop};
    if (at_word[0]) root_level_q <= header.length_level - 4'(rows);
    if (at_word[1]) ends_q <= {{(2 * PAIRS - 1) {code_tdata_i[16+:COUNT_BITS]}}, code_tdata_i[0+:COUNT_BITS]};
    for (int index = 0; index < SEGMENTS; index++) begin
      if (at_word[3*index+2]) polys_q[index*CRC_BITS+:CRC_BITS] <= code_tdata_i[31-:CRC_BITS];
      if (at_word[3*index+3]) inits_q[index*CRC_BITS+:CRC_BITS] <= code_tdata_i[31-:CRC_BITS];
      if (at_word[3*index+4]) rntis_q[index*CRC_BITS+:CRC_BITS] <= code_tdata_i[0+:CRC_BITS] & CRC_BITS'(index < 2 ? -1 : 'hFFFF);
    end
    // From the third segment on, the RNTI's word also says where its share starts.
    for (int index = 2; index < SEGMENTS; index++) begin
      if (at_word[3*index+4]) ends_q[(index-1)*COUNT_BITS+:COUNT_BITS] <= code_tdata_i[16+:COUNT_BITS];
    end
  end

  // What is not built is a constant, so that synthesis drops all that only it uses.
  if (SEGMENTS > 2) begin : g_pairs
    logic [1:0] pairs_level_q;

    // It is reset because the header's length depends on it.
    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) pairs_level_q <= '0;
      else if (at_word[0]) pairs_level_q <= header.pairs_level & 2'(PAIRS - 1);
    end

    assign pairs_level = pairs_level_q;
  end else begin : g_one_pair
    assign pairs_level = '0;
  end

  if (FAMILY_POLAR != 0 || RATE_MATCHING != 0) begin : g_format
    logic [2:0] family_q;
    logic [1:0] matching_q;
    logic [17:0] sent_bits_q;

    always_ff @(posedge clk_i) begin
      if (at_word[0]) family_q <= {header.family_top, header.family};
      if (at_word[0]) {matching_q, sent_bits_q} <= {header.matching, header.sent_bits >> rows};
    end

    assign family = family_q & FAMILY_BITS;
    assign {matching, sent_bits} = RATE_MATCHING != 0 ? {matching_q, sent_bits_q} : '0;
  end else begin : g_ppp_alone
    assign {family, matching, sent_bits} = {PPP, UNMATCHED, 18'd0};
  end

  if (SCRAMBLING != 0) begin : g_scrambling
    logic [30:0] c_init_q;
    logic scrambled_q;

    // It is reset for the same reason.
    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) scrambled_q <= 1'b0;
      else if (at_word[0]) scrambled_q <= header.scrambled;
    end

    always_ff @(posedge clk_i) begin
      if (at_word[HEADER_BITS'(crcs_end)]) c_init_q <= code_tdata_i[30:0];
    end

    assign {scrambled, code_o.c_init} = {scrambled_q, c_init_q};
  end else begin : g_no_scrambling
    assign {scrambled, code_o.c_init} = '0;
  end

  // An uplink code's own fields stand in the words of the second CRC.
  if (FAMILY_UCI != 0) begin : g_uplink
    logic [25:0] fields_q;
    logic [6:0] last_column_q;

    always_ff @(posedge clk_i) begin
      if (at_word[5]) fields_q <= code_tdata_i[25:0];
      if (at_word[6]) last_column_q <= code_tdata_i[6:0];
    end

    assign {two_blocks, code_o.has_parity} = family == UCI ? fields_q[25:24] : '0;
    assign {code_o.parity_positions, code_o.last_column} = {fields_q[23:0], last_column_q};
  end else begin : g_no_uplink
    assign {two_blocks, code_o.has_parity, code_o.parity_positions, code_o.last_column} = '0;
  end

  assign dci = (SEGMENTS == 1 && (FAMILY_POLAR | FAMILY_UCI) == 0) || family[1];
  assign {code_o.broadcast, code_o.uplink} = {FAMILY_PBCH != 0 && family == PBCH, family == UCI};
  assign {code_o.two_blocks, code_o.has_filler, code_o.has_spare} = two_blocks ? {1'b1, ends_q[COUNT_BITS], sent_bits[0]} : '0;
  assign {code_o.loaded, code_o.early_stop, code_o.root_level} = {loaded_q, early_stop_q, root_level_q};
  assign {code_o.one_segment, code_o.dci, code_o.scrambled} = {SEGMENTS == 1 || family != PPP, dci, scrambled};
  assign {code_o.matched, code_o.punctured, code_o.shortened} = {matching != UNMATCHED, matching == PUNCTURED, matching == SHORTENED};
  assign {code_o.payload_bits, code_o.sent_bits} = {16'(ends_q[(2*PAIRS-1)*COUNT_BITS+:COUNT_BITS]), sent_bits >> two_blocks};
  assign code_o.last_segment = ~(3'b110 << pairs_level);

  // A table that a code lacks may take another's bits, and is not used.
  ppp_tables #(
      .M(M), .SEGMENTS(SEGMENTS), .ROW(INFO_BITS), .SKIP_FROZEN(SKIP_FROZEN), .LIST_HANDOFF(LIST_HANDOFF), .REGISTERED_READS(REGISTERED_READS)
  ) u_tables (
      .clk_i, .write_i(beat_o && part_q != '0 && 32'(part_q) <= SEGMENTS), .segment_i(3'(32'(part_q) - 1)),
      .position_i(LEVELS'(32'(index_q) * WIDTH)), .word_i(code_tdata_i[WIDTH-1:0]), .root_level_i(root_level_q), .ahead_i, .info_o,
      .starts_o(starts)
  );

  // The packet has the top row of joins first.
  for (genvar place = 0; place < MASKS; place++) begin : g_mask
    logic [PART_BITS-1:0] part;
    logic [M-1:0] bits_q;

    assign part = PART_BITS'(1 + ((32'(pairs_level) + 2 - place / PAIRS) << pairs_level) + place % PAIRS);

    always_ff @(posedge clk_i) begin
      for (int index = 0; index < M / WIDTH; index++) begin
        if (beat_o && part_q == part && index_q == INDEX_BITS'(index)) bits_q[index*WIDTH+:WIDTH] <= code_tdata_i[WIDTH-1:0];
      end
    end

    assign mask_o[place*M+:M] = SEGMENTS > 1 ? bits_q : '0;
  end

  always_comb begin
    for (int index = 0; index < SEGMENTS; index++) begin
      segment.poly = 32'(polys_q[index*CRC_BITS+:CRC_BITS]);
      segment.init = 32'(inits_q[index*CRC_BITS+:CRC_BITS]);
      segment.rnti = 32'(rntis_q[index*CRC_BITS+:CRC_BITS]);
      segment.covers_payload = index == (2 << pairs_level) - 1 && covers_payload_q;
      // A DCI's payload has its first 7 CRC bits among it, so a path stores those too.
      segment.stored_end = 16'(ends_q[index*COUNT_BITS+:COUNT_BITS]) + (index == 0 && dci ? 16'd7 : 16'd0);
      segment.start = 15'(starts[index*LEVELS+:LEVELS]);
      segments_o[index*PPP_SEGMENT_BITS+:PPP_SEGMENT_BITS] = segment;
    end
  end

`ifndef SYNTHESIS
  localparam logic [4:0] BUILT = {1'(FAMILY_UCI), 1'(FAMILY_PBCH), 1'(FAMILY_PDCCH), 1'(FAMILY_POLAR), SEGMENTS > 1};

  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni && at_word[0]) begin
      assert (1'(BUILT >> {header.family_top, header.family})) else $error("the decoder was built without the code's family");
      assert (header.matching == UNMATCHED || RATE_MATCHING != 0) else $error("the decoder was built without RATE_MATCHING");
      assert (header.matching == UNMATCHED || header.sent_bits != '0) else $error("a rate-matched code sends no bits");
      assert (!header.scrambled || SCRAMBLING != 0) else $error("the decoder was built without SCRAMBLING");
      assert (1 << header.pairs_level <= (halves ? PAIRS : 1)) else $error("the code has more segments than MAX_SEGMENTS or its family");
    end
    if (rst_ni && at_word[1]) begin
      assert (32'(root_level_q) <= LEVELS) else $error("the code is longer than the decoder was built for");
      assert (32'(code_tdata_i[31:16]) <= PAYLOAD_BITS) else $error("the payload is longer than PAYLOAD_BITS");
      assert (code_tdata_i[15:0] <= code_tdata_i[31:16]) else $error("the first segment's share is longer than the payload");
      assert (!dci || code_tdata_i[31:16] <= 16'd140) else $error("a DCI has more than 140 bits");
    end
    for (int index = 0; index < 2 * PAIRS; index++) begin
      if (rst_ni && at_word[3*index+2] && (index == 0 || (!code_o.uplink && 3'(index) <= code_o.last_segment))) begin
        assert (dci || code_tdata_i << CRC_BITS == '0) else $error("a CRC is wider than CRC_BITS");
      end
      if (rst_ni && at_word[3*index+4] && index >= 2) begin
        assert (code_tdata_i[31:16] <= code_o.payload_bits) else $error("a segment's share starts past the payload's end");
      end
    end
    if (rst_ni && beat_o) begin
      assert (!code_tlast_i || (part_q != '0 && index_q == last_index)) else $error("the code packet is cut short");
      assert (code_tlast_i || 32'(part_q) != (32'(pairs_level) + 3) << pairs_level || index_q != last_index)
      else $error("the code packet runs on past its tables");
    end
  end
`endif
endmodule
