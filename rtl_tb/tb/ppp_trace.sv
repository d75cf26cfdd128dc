// With +trace=FILE, writes the trace of the ppp_decoder beside it, which must be named u_decoder.
// It notes a cycle's inputs at the rising edge and writes its lines at the falling one, when the registers hold its results.
`include "design.svh"

`ifndef PPP_ENCODER
module ppp_trace (
    input logic clk_i
);
  localparam int L = `PPP_L, P = `PPP_P, CRC_BITS = `PPP_CRC_BITS;
`ifdef PPP_FAMILY_PPP
  localparam int M = `PPP_FAMILY_PPP != 0 ? `PPP_N / 2 : `PPP_N;
`elsif PPP_MAX_SEGMENTS
  localparam int M = `PPP_N / `PPP_MAX_SEGMENTS;
`else
  localparam int M = `PPP_N / 2;
`endif
`ifdef PPP_FAMILY_PDCCH
  `define PPP_DISTRIBUTED
`elsif PPP_FAMILY_PBCH
  `define PPP_DISTRIBUTED
`endif
  // A build for the uplink alone has no ppp_rate_recovery.
`ifdef PPP_DISTRIBUTED
  `define PPP_RUNS
`elsif PPP_FAMILY_POLAR
  `define PPP_RUNS
`elsif PPP_FAMILY_PPP
`else
  `define PPP_RUNS
`endif
`ifdef PPP_DISTRIBUTED
  localparam int DCI_END = (`PPP_PAYLOAD_BITS < 140 ? `PPP_PAYLOAD_BITS : 140) + 7;
`else
  localparam int DCI_END = 0;
`endif
  localparam int PAYLOAD_BITS = DCI_END > `PPP_PAYLOAD_BITS ? DCI_END : `PPP_PAYLOAD_BITS;
  localparam int FULL_PAGE = `PPP_WORD > 32 ? `PPP_WORD : 32, PAGE = PAYLOAD_BITS > FULL_PAGE ? FULL_PAGE : PAYLOAD_BITS;
  // The CRC registers, as ppp_core chooses them.
  localparam int CRCS = M < `PPP_N ? 2 : 1;
  localparam logic DISTRIBUTED = DCI_END > 0;
`ifdef PPP_FIRST_CRC_BITS
  localparam int FIRST_CRC_BITS = `PPP_FIRST_CRC_BITS;
`else
  localparam int FIRST_CRC_BITS = CRC_BITS;
`endif
`ifndef PPP_REGISTERED_READS
  localparam logic SHARED = 1'b0;
`elsif PPP_RATE1_FORKS
  localparam logic SHARED = DISTRIBUTED && `PPP_WORD <= 2 + `PPP_FORKS && `PPP_WORD <= 2 + `PPP_RATE1_FORKS;
`else
  localparam logic SHARED = DISTRIBUTED && `PPP_WORD <= 2 + `PPP_FORKS;
`endif
  // A pass's LLRs a cycle, a tau line's, and the partial sums that a sort copies.
`ifdef PPP_LEVELS_PER_PASS
  localparam int CHUNK = P / 2, TAU_LANES = 4 * P, SUMS_BITS = M / 8;
  `define PPP_TREE u_decoder.u_core.g_pairs.u_tree
`else
  localparam int CHUNK = P, TAU_LANES = P, SUMS_BITS = M;
  `define PPP_TREE u_decoder.u_core.g_levels.u_tree
`endif
  localparam int CHANNEL_BITS = `PPP_CHANNEL_BITS, LLR_BITS = `PPP_LLR_BITS, METRIC_BITS = `PPP_METRIC_BITS;
  localparam int WORD = `PPP_WORD, PENALTY_BITS = `PPP_PENALTY_BITS;
  localparam int SLOT_BITS = L > 1 ? $clog2(L) : 1, KEY_BITS = METRIC_BITS + 2;
  localparam int LONGEST_ROW = M > PAYLOAD_BITS ? M : PAYLOAD_BITS, ROW_WORDS = (LONGEST_ROW + 31) / 32;

  // The fields that have a value for each slot.
  localparam int BANK = 0, LEAF = 1, PENALTY = 2, METRIC = 3, PARENT = 4, PASSES = 5, FINAL_METRIC = 6;
  localparam int CODEWORD = 7, SUMS = 8, BITS = 9, PAYLOAD = 10, CRC1 = 11, CRC2 = 12, SYNDROME = 13, PARITY = 14, VALUE = 15;

  string path;
  int file;

  initial begin
    if ($value$plusargs("trace=%s", path)) begin
      file = $fopen(path, "w");
      $fdisplay(file, "pppolar-trace version=1");
    end
  end

  // With two levels a pass, the words below the root are sign and magnitude.
`ifdef PPP_LEVELS_PER_PASS
  localparam int OWN_BITS = LLR_BITS + 1 - `PPP_SYMMETRIC;

  function automatic int value_of(input logic [OWN_BITS-1:0] word);
    value_of = word[OWN_BITS-1] ? -int'(word[OWN_BITS-2:0]) : int'(word[OWN_BITS-2:0]);
  endfunction
`else
  localparam int OWN_BITS = LLR_BITS;

  function automatic int value_of(input logic [OWN_BITS-1:0] word);
    value_of = int'($signed(word));
  endfunction
`endif

  `define PPP_STEP u_decoder.step
  `define PPP_CHECKS u_decoder.u_core.u_checks
  `define PPP_RECOVERY u_decoder.u_input.g_recovery.u_rate_recovery

  // Each slot's first LLR of a node, and those that this cycle computes.
  wire [L*OWN_BITS-1:0] current_leaves;
  wire [L*P*OWN_BITS-1:0] current_llrs;
  for (genvar slot = 0; slot < L; slot++) begin : g_slot
    assign current_leaves[slot*OWN_BITS+:OWN_BITS] = u_decoder.u_core.u_node_unit.g_slot[slot].u_buffer.llrs_q[OWN_BITS-1:0];
`ifdef PPP_LEVELS_PER_PASS
    assign current_llrs[slot*P*OWN_BITS+:P*OWN_BITS] = `PPP_STEP.inner ?
        (P * OWN_BITS)'(`PPP_TREE.g_slot[slot].inner_llrs) : (P * OWN_BITS)'(`PPP_TREE.g_slot[slot].u_pes.node_llrs_o);
`else
    assign current_llrs[slot*P*OWN_BITS+:P*OWN_BITS] = `PPP_TREE.stored[slot*P*OWN_BITS+:P*OWN_BITS];
`endif
  end

  // What only some designs have.
`ifdef PPP_FAMILY_UCI
  `define PPP_UPLINK u_decoder.u_input.g_uplink.u_uplink_recovery
  wire [L*5-1:0] parity_sums = u_decoder.u_core.g_parity.u_parity_checks.sums_q;
  wire [31:0] uplink_lane = 32'(`PPP_UPLINK.lane);
  wire uplink_takes = u_decoder.code.uplink && `PPP_UPLINK.takes;
`else
  wire [L*5-1:0] parity_sums = '0;
  wire [31:0] uplink_lane = '0;
  wire uplink_takes = 1'b0;
`endif
  wire [L*24-1:0] syndromes;
  wire [2*L*32-1:0] crcs;

  if (SHARED) begin : g_shared
    `define PPP_SHARED `PPP_CHECKS.g_dci.g_shared.u_crc
    // A syndrome has the RNTI and the 24 ones from the start, where this register has a part of the ones with each bit.
    logic [23:0] lacking;

    always @(posedge clk_i) begin : follow
      logic [23:0] sum;
      sum = lacking;
      for (int row = 0; row < WORD; row++) if (`PPP_SHARED.places[row] && `PPP_SHARED.flips[row]) sum = sum ^ `PPP_SHARED.columns[row*24+:24];
      if (`PPP_SHARED.start_i) begin
        sum = u_decoder.code.broadcast ? '0 : 24'h32E241;
        for (int power = 0; power < int'(u_decoder.code.payload_bits); power++) sum = (sum << 1) ^ (sum[23] ? 24'hB2B117 : '0);
        sum = sum ^ 24'(`PPP_SHARED.dci_rnti_i);
      end
      lacking <= sum;
    end

    for (genvar slot = 0; slot < L; slot++) begin : g_slot
      localparam int LOW = slot * (CRC_BITS > 24 ? CRC_BITS : 24);
      assign syndromes[slot*24+:24] = `PPP_SHARED.registers_q[LOW+:24] ^ lacking;
      assign crcs[((CRCS-1)*L+slot)*32+:32] = 32'(`PPP_SHARED.registers_q[LOW+:CRC_BITS]);
    end
  end else if (DISTRIBUTED) begin : g_distributed
    assign syndromes = `PPP_CHECKS.g_dci.g_own.u_crc.syndromes_q;
  end else begin : g_appended
    assign syndromes = '0;
  end

  for (genvar register = 0; register < 2; register++) begin : g_crc
    localparam int WIDTH = register < CRCS - 1 ? FIRST_CRC_BITS : CRC_BITS;
    for (genvar slot = 0; slot < L; slot++) begin : g_slot
      if (register < CRCS - int'(SHARED)) begin : g_own
        assign crcs[(register*L+slot)*32+:32] = 32'(`PPP_CHECKS.g_segment[register].g_own.u_crc.registers_q[slot*WIDTH+:WIDTH]);
      end else if (register == CRCS) begin : g_none
        assign crcs[(register*L+slot)*32+:32] = '0;
      end
    end
  end

  // Only the winner's full pages are ever read back, so the others' are followed here as they are written.
  `define PPP_PATHS u_decoder.u_core.u_path_memory
  logic [L*PAYLOAD_BITS-1:0] full_pages;
  int first_stored;

  always @(posedge clk_i) begin : follow_pages
    logic [PAYLOAD_BITS-1:0] pages;
    if (`PPP_STEP.clear) full_pages <= '0;
    if (`PPP_STEP.load) first_stored <= u_decoder.code.dci ? DCI_END - 7 - int'(u_decoder.code.payload_bits) : 0;
    for (int slot = 0; slot < L && `PPP_STEP.retire; slot++) begin
      pages = full_pages[int'(u_decoder.u_core.origins[slot*SLOT_BITS+:SLOT_BITS])*PAYLOAD_BITS+:PAYLOAD_BITS];
      if (`PPP_PATHS.turns_page) pages = pages | PAYLOAD_BITS'(`PPP_PATHS.filled[slot*PAGE+:PAGE]) << PAGE * `PPP_PATHS.open_page;
      full_pages[slot*PAYLOAD_BITS+:PAYLOAD_BITS] <= pages;
    end
  end

  function automatic logic [PAYLOAD_BITS-1:0] payload_of(input int slot);
    logic [PAYLOAD_BITS-1:0] stored;
    stored = PAYLOAD_BITS'(full_pages >> slot * PAYLOAD_BITS) |
        PAYLOAD_BITS'(`PPP_PATHS.open_q[slot*PAGE+:PAGE]) << PAGE * `PPP_PATHS.open_page;
    payload_of = (stored & ~({PAYLOAD_BITS{1'b1}} << `PPP_PATHS.offset_i)) >> first_stored;
  endfunction

  // What this cycle writes into the channel memory: from which lane of the row, and how many LLRs.
  int half, run_lane, run_count, load_lane, load_count;

  assign half = 1 << u_decoder.code.root_level >> u_decoder.code.one_segment;
`ifndef PPP_RATE_MATCHING
  `undef PPP_RUNS
`endif
`ifdef PPP_RUNS
  assign {run_lane, run_count} = {int'(`PPP_RECOVERY.first_lane), int'(`PPP_RECOVERY.count)};
`else
  assign {run_lane, run_count} = '0;
`endif
  assign load_lane = u_decoder.code.uplink ? uplink_lane : u_decoder.u_input.recovers ? run_lane : 0;
  assign load_count = uplink_takes ? 1 : u_decoder.u_input.recovers ? run_count : P < half ? P : half;

  bit running;
  logic was_stop, was_load, was_tau, was_pass, was_pay, was_sort, was_parity, was_retire, was_check;
  logic [L-1:0] values;
  wire [31:0] current_stage = 32'(`PPP_STEP.segment) + 32'(`PPP_STEP.second_block);
  int cycle, next_cycle, stage, position, level, index, loaded, live, node_bit, node_size, filled_bit, filled_size;
  logic [P*CHANNEL_BITS-1:0] quantised;
  logic [L*P*OWN_BITS-1:0] llrs;
  int lanes, tau_index, tau_lanes, roots;
  logic [L*OWN_BITS-1:0] leaves;
  logic [L*PENALTY_BITS-1:0] penalties;
  logic [L*SLOT_BITS-1:0] banks, parents;
  logic [L*KEY_BITS-1:0] sorted_keys;
  logic [L*WORD-1:0] bits;

  // With two levels a pass, a tau line has what is fetched for the next chunk of a top pass.
`ifdef PPP_LEVELS_PER_PASS
  wire fetches = `PPP_TREE.fetch, is_outer = !`PPP_STEP.inner;
  wire [31:0] fetch_chunk = 32'(`PPP_TREE.fetch_chunk_q);
  wire [L*TAU_LANES*OWN_BITS-1:0] tau_llrs = (L * TAU_LANES * OWN_BITS)'(`PPP_TREE.by_root);
`else
  wire fetches = `PPP_STEP.tau, is_outer = 1'b0;
  wire [31:0] fetch_chunk = 32'(`PPP_STEP.chunk);
  wire [L*TAU_LANES*OWN_BITS-1:0] tau_llrs = llrs;
`endif

  function automatic int least(input int one, input int other);
    least = one < other ? one : other;
  endfunction

  function automatic int count_live(input logic [L-1:0] flags);
    count_live = 0;
    for (int slot = 0; slot < L; slot++) count_live += int'(flags[slot]);
  endfunction

  always @(posedge clk_i) begin
    running <= file != 0 && u_decoder.rst_ni;
    if (file != 0) begin
      {was_load, was_tau, was_pass, was_pay} <= {u_decoder.write.enable, fetches, `PPP_STEP.pass, `PPP_STEP.pay};
      {was_sort, was_parity, was_retire, was_check} <= {`PPP_STEP.sort, `PPP_STEP.parity, `PPP_STEP.retire, `PPP_STEP.check};
      next_cycle <= `PPP_STEP.load ? 0 : next_cycle + 1;
      cycle <= next_cycle;
      stage <= current_stage;
      values <= u_decoder.u_core.parities;
      was_stop <= u_decoder.u_controller.give_up;
      loaded <= load_count;
      position <= (current_stage << u_decoder.code.root_level) + int'(`PPP_STEP.position);
      level <= int'(`PPP_STEP.level);
      index <= u_decoder.write.enable ? int'({u_decoder.write.pair, u_decoder.write.lower_half}) * half + P * int'(u_decoder.write.chunk) + load_lane : CHUNK * int'(`PPP_STEP.chunk);
      lanes <= least(is_outer ? P : CHUNK, 1 << `PPP_STEP.level);
      tau_index <= CHUNK * fetch_chunk;
      tau_lanes <= CHUNK < P ? TAU_LANES : least(P, 1 << `PPP_STEP.level);
      if (`PPP_STEP.tau) roots <= count_live(u_decoder.u_core.live);
      live <= count_live(u_decoder.u_core.live);
      if (`PPP_STEP.to_node) begin
        filled_bit <= (current_stage << u_decoder.code.root_level) + int'(`PPP_STEP.position);
        filled_size <= 1 << `PPP_STEP.level;
      end
      node_bit <= filled_bit;
      node_size <= filled_size;
      quantised <= u_decoder.new_row >> CHANNEL_BITS * load_lane;
      llrs <= current_llrs;
      leaves <= current_leaves;
      penalties <= `PPP_STEP.sort ? u_decoder.u_core.fork_penalties : u_decoder.u_core.dues;
      banks <= `PPP_TREE.banks;
      parents <= u_decoder.u_core.parents;
      sorted_keys <= u_decoder.u_core.u_list.sorted_keys;
      bits <= u_decoder.u_core.bits;
    end
  end

  function automatic logic [31:0] digest(input logic [32*ROW_WORDS-1:0] row);
    digest = '0;
    for (int word = ROW_WORDS - 1; word >= 0; word--) digest = digest * 32'h0100_0193 + row[32*word+:32];
  endfunction

  task automatic write_field(input string key, input int field, input int slots);
    $fwrite(file, " %s=", key);
    for (int slot = 0; slot < slots; slot++) begin
      if (slot > 0) $fwrite(file, ",");
      case (field)
        BANK: $fwrite(file, "%0d", banks[slot*SLOT_BITS+:SLOT_BITS]);
        LEAF: $fwrite(file, "%0d", value_of(leaves[slot*OWN_BITS+:OWN_BITS]));
        PENALTY: $fwrite(file, "%0d", penalties[slot*PENALTY_BITS+:PENALTY_BITS]);
        METRIC: $fwrite(file, "%0d", u_decoder.u_core.u_list.u_path_metrics.metrics_q[slot*METRIC_BITS+:METRIC_BITS]);
        PARENT: $fwrite(file, "%0d", parents[slot*SLOT_BITS+:SLOT_BITS]);
        PASSES: $fwrite(file, "%0d", !sorted_keys[slot*KEY_BITS+METRIC_BITS]);
        FINAL_METRIC: $fwrite(file, "%0d", sorted_keys[slot*KEY_BITS+:METRIC_BITS]);
        CODEWORD: $fwrite(file, "%0h", u_decoder.u_core.words[slot*WORD+:WORD]);
        SUMS: $fwrite(file, "%0h", digest((32 * ROW_WORDS)'(`PPP_TREE.u_partial_sums.sums_q[slot*SUMS_BITS+:SUMS_BITS])));
        BITS: $fwrite(file, "%0h", bits[slot*WORD+:WORD]);
        PAYLOAD: $fwrite(file, "%0h", digest((32 * ROW_WORDS)'(payload_of(slot))));
        // The paths of the last stage have the same first CRC, so that is not copied.
        CRC1: $fwrite(file, "%0h", crcs[(`PPP_CHECKS.current ? 0 : slot)*32+:32]);
        CRC2: $fwrite(file, "%0h", u_decoder.code.uplink ? '0 : crcs[(L+slot)*32+:32]);
        SYNDROME: $fwrite(file, "%0h", syndromes[slot*24+:24]);
        PARITY: $fwrite(file, "%0h", parity_sums[slot*5+:5]);
        VALUE: $fwrite(file, "%0d", values[slot]);
        default: ;
      endcase
    end
  endtask

  task automatic write_start(input string kind);
    $fwrite(file, "%s cycle=%0d stage=%0d", kind, cycle, stage + 1);
  endtask

  task automatic write_llr_rows(input logic [L*TAU_LANES*OWN_BITS-1:0] rows, input int count, input int stride, input int shown);
    for (int slot = 0; slot < count; slot++) begin
      $fwrite(file, " llr%0d=%0d", slot, value_of(rows[slot*stride*OWN_BITS+:OWN_BITS]));
      for (int lane = 1; lane < shown; lane++) $fwrite(file, ",%0d", value_of(rows[(slot*stride+lane)*OWN_BITS+:OWN_BITS]));
    end
    $fwrite(file, "\n");
  endtask

  task automatic write_decision(input int now_live);
    write_start("decision");
    $fwrite(file, " bit=%0d size=%0d", node_bit, node_size);
    if (node_size == 1) write_field("llr", LEAF, live);
    else write_field("penalty", PENALTY, live);
    write_field("metric", METRIC, now_live);
    if (was_sort) begin
      write_field("parent", PARENT, now_live);
      write_field("word", CODEWORD, now_live);
    end
    if (was_parity) write_field("word", VALUE, now_live);
    if (was_sort || was_parity) write_field("sums", SUMS, now_live);
    $fwrite(file, "\n");
  endtask

  always @(negedge clk_i) begin
    if (running) begin
      if (was_load) begin
        $fwrite(file, "load index=%0d llr=%0d", index, int'($signed(quantised[0+:CHANNEL_BITS])));
        for (int lane = 1; lane < loaded; lane++) $fwrite(file, ",%0d", int'($signed(quantised[lane*CHANNEL_BITS+:CHANNEL_BITS])));
        $fwrite(file, "\n");
      end
      if (was_pay || was_sort) write_decision(count_live(u_decoder.u_core.live));
      if (was_retire) begin
        write_start("retire");
        $fwrite(file, " bit=%0d", node_bit);
        write_field("bits", BITS, live);
        write_field("payload", PAYLOAD, live);
        if (u_decoder.code.dci) begin
          write_field("syndrome", SYNDROME, live);
        end else begin
          write_field("crc1", CRC1, live);
          write_field("crc2", CRC2, live);
        end
        if (u_decoder.code.has_parity) write_field("parity", PARITY, live);
        $fwrite(file, "\n");
      end
      if (was_tau) begin
        write_start("tau");
        $fwrite(file, " index=%0d", tau_index);
        write_llr_rows(tau_llrs, roots, TAU_LANES, tau_lanes);
      end
      if (was_pass) begin
        write_start("pass");
        $fwrite(file, " bit=%0d level=%0d index=%0d", position, level, index);
        write_field("bank", BANK, live);
        write_llr_rows((L * TAU_LANES * OWN_BITS)'(llrs), live, P, lanes);
      end
      if (was_check) begin
        write_start("check");
        write_field("parent", PARENT, live);
        write_field("crc", PASSES, live);
        write_field("metric", FINAL_METRIC, live);
        $fwrite(file, " kept=%0d\n", count_live(u_decoder.u_core.live));
      end
      if (was_stop) begin
        write_start("stop");
        $fwrite(file, "\n");
      end
      $fflush(file);
    end
  end
endmodule
`endif
