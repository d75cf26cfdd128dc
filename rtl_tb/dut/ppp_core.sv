// The length-M list decoder that both stages use. The controller drives it.
module ppp_core #(
    parameter int M = 512,
    parameter int L = 8,
    parameter int P = 64,
    parameter int PAYLOAD_BITS = 160,
    parameter int CRC_BITS = 16,
    parameter int LLR_BITS = 8,
    parameter int METRIC_BITS = 10,
    parameter int SYMMETRIC = 1,
    parameter int LIST_HANDOFF = 0,
    parameter int TIE_ORDER = 0,
    parameter int NORMALISE = 1,
    parameter int NODE = 1,
    parameter int WORD = 1,
    parameter int FAMILY_PPP = 1,
    parameter int FAMILY_POLAR = 0,
    parameter int FAMILY_PDCCH = 0,
    parameter int CHANNEL_BITS = 6,
    parameter int LEVELS_PER_PASS = 1,
    parameter int WEAKEST_PER_CYCLE = 1,
    localparam int ROOTS = LIST_HANDOFF != 0 ? L : 1,
    localparam int LEVELS = $clog2(M),
    localparam int CHUNK_BITS = $clog2(M / P),
    localparam int COUNT_BITS = $clog2(PAYLOAD_BITS + 1),
    localparam int ROW = P * LLR_BITS,
    localparam int CHANNEL_ROW = (LEVELS_PER_PASS == 2 ? 4 * P : P) * CHANNEL_BITS
) (
    input  logic                    clk_i,
    // From the controller.
    input  logic                    clear_i,                  // a new frame
    input  logic                    tau_i,                    // root_llrs_i are stored
    input  logic                    pass_i,                   // a chunk of f or g
    input  logic                    weigh_i,                  // a node's first cycle after its pass
    input  logic                    anchor_i,                 // a single-parity node's parity is evened
    input  logic                    sort_i,                   // every path forks
    input  logic                    check_i,                  // the end of a stage
    input  logic                    pay_frozen_i,             // the last node's penalty is paid
    input  logic                    retire_i,                 // the last node's bits are taken
    input  logic                    to_node_i,                // this pass fills a node
    input  logic                    last_chunk_i,             // it is the level's last chunk
    input  logic                    last_sort_i,              // it is the node's last sort
    input  logic                    stage_i,                  // the segment being decoded
    input  logic [LEVELS-1:0]       position_i,               // the subtree's first position in its segment
    input  logic [3:0]              level_i,                  // the level being written, of 2^level LLRs
    input  logic [CHUNK_BITS-1:0]   chunk_i,                  // which P LLRs of that level
    input  logic                    node_is_bit_i,            // the node has one unfrozen position
    input  logic                    node_is_repetition_i,     // only its last is unfrozen
    input  logic                    node_is_single_parity_i,  // only its first is frozen
    input  logic [3:0]              word_level_i,             // log2 of the bits in the node's word
    // From the code registers.
    input  logic                    covers_payload_i,         // the second CRC spans both shares
    input  logic [COUNT_BITS-1:0]   payload_end_i,            // payload bits up to this segment's end
    input  logic [2*CRC_BITS-1:0]   polys_i,                  // the first CRC's lowest, left-aligned
    input  logic [2*CRC_BITS-1:0]   inits_i,                  // likewise
    input  logic [2*CRC_BITS-1:0]   rntis_i,                  // likewise, but right-aligned
    // To and from the tau stage.
    output logic [ROOTS*P-1:0]      first_codewords_o,        // a chunk of c1 for each path that goes on
    input  logic [ROOTS*ROW-1:0]    root_llrs_i,              // a chunk of the segment's LLRs for each
    // The winner: its verdict during a check, and its payload after it.
    output logic                    winner_passes_o,          // with check_i: the best path passes its CRC
    output logic [METRIC_BITS-1:0]  winner_metric_o,          // with check_i: its metric
    output logic [PAYLOAD_BITS-1:0] payload_o,                // after check_i: its payload
    // With FAMILY_POLAR, FAMILY_PDCCH or two levels a pass.
    input  logic                    one_segment_i,            // the code has one segment
    input  logic [3:0]              root_level_i,             // log2 of a segment's length
    input  logic [CHANNEL_ROW-1:0]  channel_upper_i,          // this chunk of the frame's first half
    input  logic [CHANNEL_ROW-1:0]  channel_lower_i,          // and of its second
    // With FAMILY_PDCCH.
    input  logic                    dci_i,                    // the code is a DCI
    output logic                    none_agree_o,             // after a node's bits are taken: every path has failed its CRC
    // With two levels a pass.
    input  logic                    inner_i,                  // this pass goes on to its inner level
    input  logic [LEVELS-1:0]       target_i,                 // the position that the walk is making for
    input  logic [3:0]              outer_level_i,            // this pass's outer level
    output logic [CHUNK_BITS-1:0]   fetch_chunk_o,            // the chunk of channel LLRs that is wanted
    input  logic [4*P-1:0]          mask_i                    // its lanes whose XOR is kept
);
  localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1;
  localparam int LANES = P < NODE ? P : NODE;
  // With two levels a pass the PEs give a sign and a magnitude, and else two's complement.
  localparam int SIGN_MAGNITUDE = LEVELS_PER_PASS - 1, MAGNITUDE_BITS = LLR_BITS - SIGN_MAGNITUDE * SYMMETRIC;
  localparam int BITS = MAGNITUDE_BITS + SIGN_MAGNITUDE;
  localparam int PENALTY_BITS = LLR_BITS + $clog2(NODE);
  localparam int KEY_BITS = METRIC_BITS + 2;
  localparam int ONE_SEGMENT = FAMILY_POLAR | FAMILY_PDCCH;
  // The partial sums that a path carries along, and how many of them a pass reads.
  localparam int SUMS = LEVELS_PER_PASS == 2 ? M / 8 : M;
  localparam int WINDOW = LEVELS_PER_PASS == 2 ? SUMS : P;

  logic [L*SLOT_BITS-1:0] parents, banks;
  logic [L-1:0] against, live, first_passes, second_passes, agrees, passes;
  logic [L*P*BITS-1:0] stored;
  logic [L*LANES*BITS-1:0] node_llrs;
  logic [L*WINDOW-1:0] partial_sums;
  logic [L*PENALTY_BITS-1:0] dues, fork_penalties;
  logic [2*L*KEY_BITS-1:0] keys;
  logic [L*KEY_BITS-1:0] sorted_keys;
  logic [L*WORD-1:0] sorted_words, words, bits;
  logic [WORD-1:0] payload_lanes, parity_lanes;
  logic [COUNT_BITS-1:0] payload_offset;
  logic [$clog2(SUMS)-1:0] sums_offset;
  logic [PAYLOAD_BITS-1:0] winner_bits;
  logic permute, clear_sums, dci;

  // The families that are not built are ruled out here, so that synthesis drops what only they use.
  assign dci = FAMILY_PDCCH != 0 && ((FAMILY_PPP | FAMILY_POLAR) == 0 || dci_i);
  assign passes = dci ? agrees : FAMILY_PPP != 0 && stage_i ? second_passes : first_passes;
  assign permute = sort_i || check_i;

  // From a segment's input LLRs to those of its nodes. `stored` is what a cycle computes, and `banks` where it reads.
  if (LEVELS_PER_PASS == 2) begin : g_pairs
    ppp_pair_tree #(
        .M(M), .L(L), .P(P), .NODE(NODE), .CHANNEL_BITS(CHANNEL_BITS), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC),
        .ROOTS(FAMILY_PPP != 0 ? ROOTS : 1), .FAMILY_PPP(FAMILY_PPP)
    ) u_tree (
        .clk_i, .restart_i(clear_i || check_i), .tau_i, .pass_i, .store_i(pass_i && !to_node_i), .inner_i, .last_chunk_i,
        .stage_i, .root_level_i, .target_i, .outer_level_i, .chunk_i, .fetch_chunk_o, .mask_i, .upper_i(channel_upper_i),
        .lower_i(channel_lower_i), .live_i(live), .permute_i(permute), .parents_i(parents), .rows_i(partial_sums),
        .new_block_o(clear_sums), .banks_o(banks), .llrs_o(stored), .node_llrs_o(node_llrs)
    );

    assign {sums_offset, first_codewords_o} = '0;

    logic unused_wires;
    assign unused_wires = ^{root_llrs_i, one_segment_i, position_i, banks, stored};
  end else begin : g_single_levels
    logic [L*SLOT_BITS-1:0] pointers;
    logic [L*ROW-1:0] upper, lower, computed;
    logic [ROW-1:0] wide_upper, wide_lower;
    logic [LEVELS-1:0] level_bit;
    logic store, use_g, from_channel;

    assign store = tau_i || (pass_i && !to_node_i);
    assign from_channel = ONE_SEGMENT != 0 && one_segment_i && level_i + 4'd1 == root_level_i;
    assign banks = from_channel ? '0 : pointers;
    // A right child takes g, with the sums of its left sibling. In the tau stage the position is 0.
    assign level_bit = LEVELS'(1) << level_i;
    assign use_g = (position_i & level_bit) != '0;
    assign sums_offset = (position_i & ~level_bit) | (LEVELS'(chunk_i) << $clog2(P));
    assign clear_sums = (tau_i && last_chunk_i) || (ONE_SEGMENT != 0 && clear_i);
    assign first_codewords_o = partial_sums[ROOTS*P-1:0];
    assign fetch_chunk_o = '0;

    for (genvar lane = 0; lane < P; lane++) begin : g_widen
      assign wide_upper[lane*LLR_BITS+:LLR_BITS] = LLR_BITS'($signed(channel_upper_i[lane*CHANNEL_BITS+:CHANNEL_BITS]));
      assign wide_lower[lane*LLR_BITS+:LLR_BITS] = LLR_BITS'($signed(channel_lower_i[lane*CHANNEL_BITS+:CHANNEL_BITS]));
    end

    ppp_pointer_memory #(.M(M), .L(L)) u_pointer_memory (
        .clk_i, .level_i, .write_i(store), .permute_i(permute), .parents_i(parents), .banks_o(pointers)
    );

    ppp_llr_memory #(
`ifndef PPP_VERSION_1_PORTS
        .ONE_SEGMENT(ONE_SEGMENT),
`endif
        .M(M), .L(L), .P(P), .LLR_BITS(LLR_BITS), .ROOTS(FAMILY_PPP * ROOTS)
    ) u_llr_memory (
`ifndef PPP_VERSION_1_PORTS
        .from_channel_i(from_channel), .channel_upper_i(wide_upper), .channel_lower_i(wide_lower),
`endif
        .clk_i, .level_i, .chunk_i, .write_i(store ? live : '0), .llrs_i(stored), .banks_i(banks),
        .upper_o(upper), .lower_o(lower)
    );

    for (genvar slot = 0; slot < L; slot++) begin : g_slot
      ppp_pe_array #(.P(P), .LLR_BITS(LLR_BITS), .SYMMETRIC(SYMMETRIC)) u_pe_array (
          .use_g_i(use_g), .a_i(upper[slot*ROW+:ROW]), .b_i(lower[slot*ROW+:ROW]),
          .partial_sums_i(partial_sums[slot*P+:P]), .llrs_o(computed[slot*ROW+:ROW])
      );

      assign node_llrs[slot*LANES*LLR_BITS+:LANES*LLR_BITS] = computed[slot*ROW+:LANES*LLR_BITS];
      assign stored[slot*ROW+:ROW] =
          slot < FAMILY_PPP * ROOTS && tau_i ? root_llrs_i[slot%ROOTS*ROW+:ROW] : computed[slot*ROW+:ROW];
    end

    logic unused_ports;
    assign unused_ports = ^{inner_i, target_i, outer_level_i, mask_i};
  end

  ppp_node_unit #(
`ifndef PPP_VERSION_1_PORTS
      .SIGN_MAGNITUDE(SIGN_MAGNITUDE), .MAGNITUDE_BITS(MAGNITUDE_BITS), .WEAKEST_PER_CYCLE(WEAKEST_PER_CYCLE),
`endif
      .L(L), .NODE(NODE), .WORD(WORD), .LANES(LANES), .LLR_BITS(LLR_BITS), .CHUNK_BITS(CHUNK_BITS)
  ) u_node_unit (
      .clk_i, .write_i(to_node_i), .level_i, .chunk_i(LEVELS_PER_PASS == 2 ? '0 : chunk_i), .llrs_i(node_llrs), .weigh_i,
      .anchor_i, .sort_i, .is_bit_i(node_is_bit_i), .is_repetition_i(node_is_repetition_i), .parents_i(parents),
      .against_i(against), .dues_o(dues), .fork_penalties_o(fork_penalties), .sorted_words_o(sorted_words), .words_o(words)
  );

  ppp_path_metrics #(
      .L(L), .METRIC_BITS(METRIC_BITS), .PENALTY_BITS(PENALTY_BITS), .LIST_HANDOFF(LIST_HANDOFF), .NORMALISE(NORMALISE)
  ) u_path_metrics (
      .clk_i, .clear_i, .pay_i(pay_frozen_i || weigh_i || anchor_i), .dues_i(dues), .sort_i,
      .fork_penalties_i(fork_penalties), .check_i, .crc_passes_i(passes),
      .keys_o(keys), .sorted_keys_i(sorted_keys), .live_o(live), .winner_passes_o, .winner_metric_o
  );

  ppp_sorter #(.L(L), .KEY_BITS(KEY_BITS), .TIE_ORDER(TIE_ORDER)) u_sorter (
      .keys_i(keys), .by_slot_i(check_i), .keys_o(sorted_keys), .parents_o(parents), .against_o(against)
  );

  ppp_partial_sums #(.M(SUMS), .L(L), .P(WINDOW), .WORD(WORD)) u_partial_sums (
      .clk_i, .clear_i(clear_sums), .permute_i(permute), .parents_i(parents), .add_i(last_sort_i),
      .position_i(position_i[$clog2(SUMS)-1:0]), .node_level_i(level_i), .word_level_i, .words_i(sorted_words),
      .read_offset_i(sums_offset), .sums_o(partial_sums)
  );

  ppp_retire #(.L(L), .PAYLOAD_BITS(PAYLOAD_BITS), .WORD(WORD)) u_retire (
      .clk_i, .clear_i, .retire_i, .word_level_i, .first_is_frozen_i(node_is_single_parity_i), .payload_end_i,
      .words_i(words), .bits_o(bits), .payload_lanes_o(payload_lanes), .parity_lanes_o(parity_lanes),
      .offset_o(payload_offset)
  );

  ppp_path_memory #(.L(L), .PAYLOAD_BITS(PAYLOAD_BITS), .WORD(WORD)) u_path_memory (
      .clk_i, .clear_i, .permute_i(permute), .parents_i(parents), .lanes_i(payload_lanes), .offset_i(payload_offset),
      .bits_i(bits), .winner_o(winner_bits)
  );

  ppp_crc #(.L(L), .CRC_BITS(CRC_BITS), .WORD(WORD)) u_first_crc (
      .clk_i, .poly_i(polys_i[0+:CRC_BITS]), .init_i(inits_i[0+:CRC_BITS]), .rnti_i(rntis_i[0+:CRC_BITS]),
      .clear_i, .permute_i(permute), .parents_i(parents), .message_lanes_i(stage_i ? '0 : payload_lanes),
      .parity_lanes_i(stage_i ? '0 : parity_lanes), .bits_i(bits), .passes_o(first_passes)
  );

  ppp_crc #(.L(L), .CRC_BITS(CRC_BITS), .WORD(WORD)) u_second_crc (
      .clk_i, .poly_i(polys_i[CRC_BITS+:CRC_BITS]), .init_i(inits_i[CRC_BITS+:CRC_BITS]),
      .rnti_i(rntis_i[CRC_BITS+:CRC_BITS]), .clear_i, .permute_i(permute), .parents_i(parents),
      .message_lanes_i(stage_i || covers_payload_i ? payload_lanes : '0), .parity_lanes_i(stage_i ? parity_lanes : '0),
      .bits_i(bits), .passes_o(second_passes)
  );

  if (FAMILY_PDCCH != 0) begin : g_dci
    logic [WORD*8-1:0] powers;
    logic [139:0] payload;
    logic [7:0] payload_bits;
    logic retired_q;

    // A DCI's payload has its first 7 CRC bits among it, so the path memory takes those too.
    assign payload_bits = 8'(payload_end_i) - 8'd7;

    ppp_dci_interleaver #(.WORD(WORD)) u_interleaver (
        .clk_i, .payload_bits_i(payload_bits), .clear_i, .lanes_i(payload_lanes | parity_lanes), .powers_o(powers),
        .message_i(147'(winner_bits)), .payload_o(payload)
    );

    ppp_distributed_crc #(.L(L), .WORD(WORD)) u_crc (
        .clk_i, .payload_bits_i(payload_bits), .rnti_i(rntis_i[15:0]), .clear_i, .permute_i(permute), .parents_i(parents),
        .lanes_i(payload_lanes | parity_lanes), .powers_i(powers), .bits_i(bits), .agrees_o(agrees)
    );

    always_ff @(posedge clk_i) retired_q <= retire_i;

    assign none_agree_o = dci && retired_q && !clear_i && (agrees & live) == '0;
    assign payload_o = dci ? PAYLOAD_BITS'(payload) : winner_bits;

    logic unused_payload;
    assign unused_payload = ^payload;
  end else begin : g_no_dci
    assign {agrees, none_agree_o} = '0;
    assign payload_o = winner_bits;
  end

`ifndef SYNTHESIS
  // Icarus 11 gets $onehot0 of a concatenation wrong.
  wire [5:0] steps = {tau_i, pass_i, weigh_i, anchor_i && !(WEAKEST_PER_CYCLE == 2 && weigh_i), sort_i, check_i};
  // Registers hold anything until the first clear.
  logic was_cleared = 1'b0;

  always @(posedge clk_i) begin
    if (clear_i) was_cleared <= 1'b1;
    if (was_cleared && !clear_i) begin
      assert ($onehot0(steps)) else $error("two steps in one cycle");
      assert ((pass_i || !to_node_i) && (sort_i || !last_sort_i)) else $error("a step's detail comes without the step");
    end
  end
`endif
endmodule
