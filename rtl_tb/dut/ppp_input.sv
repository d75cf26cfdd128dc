`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Takes a frame's beats, quantises them, undoes any scrambling and rate matching, and writes the rows of the channel memory.
module ppp_input #(
    parameter int M = 512,
    parameter int SEGMENTS = 2,
    parameter int P = 64,
    parameter int CHANNEL_BITS = 6,
    parameter int GUARD_BITS = 0,
    parameter int ROUNDING = 0,
    parameter int SYMMETRIC = 1,
    parameter int RATE_MATCHING = 0,  // of codes other than the uplink's
    parameter int FAMILY_UCI = 0,
    parameter int SCRAMBLING = 0,
    parameter int LEVELS_PER_PASS = 1,
    parameter int REGISTERED_READS = 0,
    localparam int ROW = P * CHANNEL_BITS
) (
    input  logic                        clk_i,
    input  logic                        rst_ni,
    input  ppp_step_t                   step_i,
    input  ppp_code_t                   code_i,
    input  logic                        code_beat_i,   // a word of a code is taken, which goes before a frame
    input  logic                        llr_tvalid_i,  // the LLR stream, as on ppp_decoder
    output logic                        llr_tready_o,
    input  logic [ROW+P*GUARD_BITS-1:0] llr_tdata_i,
    input  logic                        llr_tlast_i,
    output logic                        beat_o,        // a beat is taken
    output logic                        block_ends_o,  // an uplink block's last LLR is stored
    output ppp_write_t                  write_o,       // a row of the channel memory
    input  logic [ROW-1:0]              row_i,         // what it holds
    output logic [ROW-1:0]              row_o          // what replaces that
);
  localparam int CHUNK_BITS = $clog2(M / P);

  logic [ROW-1:0] quantised, descrambled, recovered, uplink_row;
  logic [CHUNK_BITS-1:0] chunk_q, run_chunk, uplink_chunk;
  logic [CHUNK_BITS:0] next_run, next_uplink, next;
  logic lower_half_q, half_ends, is_open, recovers, run_ends_beat, run_ends_frame, run_is_lower;
  logic is_offered, uplink, uplink_ends_beat, uplink_writes, uplink_is_lower, pair_ends;

  assign is_open = step_i.load && code_i.loaded && !code_beat_i;
  assign is_offered = llr_tvalid_i && is_open;
  assign uplink = FAMILY_UCI != 0 && code_i.uplink;
  assign recovers = RATE_MATCHING != 0 && code_i.matched && !uplink;
  assign llr_tready_o = is_open && (uplink ? uplink_ends_beat : !recovers || run_ends_beat);
  assign beat_o = llr_tvalid_i && llr_tready_o;
  assign write_o.enable = is_offered && (!uplink || uplink_writes);
  assign {write_o.lower_half, write_o.chunk} =
      uplink ? {uplink_is_lower, 15'(uplink_chunk)} : recovers ? {run_is_lower, 15'(run_chunk)} : {lower_half_q, 15'(chunk_q)};
  // Without rate matching, a beat keeps nothing of its row unless the beat before wrote that row too.
  assign next = uplink ? next_uplink : recovers ? next_run : {lower_half_q, chunk_q};
  assign {write_o.next_lower_half, write_o.next_chunk} = {next[CHUNK_BITS], 15'(next[CHUNK_BITS-1:0])};
  assign row_o = uplink ? uplink_row : recovers ? recovered : descrambled;

  ppp_quantiser #(
      .P(P), .CHANNEL_BITS(CHANNEL_BITS), .GUARD_BITS(GUARD_BITS), .ROUNDING(ROUNDING), .SYMMETRIC(SYMMETRIC)
  ) u_quantiser (.words_i(llr_tdata_i), .llrs_o(quantised));

  if (SCRAMBLING != 0) begin : g_descrambling
    localparam int COUNT_BITS = $clog2(P) + 1;

    // The sequence runs on through all segments, though each one's last beat may be only partly filled.
    logic [17:0] left_q;
    logic [COUNT_BITS-1:0] full_beat;
    logic ends_segment;

    assign full_beat = COUNT_BITS'(~({32{1'b1}} << code_i.root_level) >> code_i.one_segment & 32'(P - 1)) + 1'b1;
    assign ends_segment = recovers && left_q <= 18'(full_beat);

    always_ff @(posedge clk_i) begin
      if (code_beat_i || beat_o) left_q <= code_beat_i || ends_segment ? code_i.sent_bits : left_q - 18'(full_beat);
    end

    ppp_descrambler #(.P(P), .CHANNEL_BITS(CHANNEL_BITS), .SYMMETRIC(SYMMETRIC)) u_descrambler (
        .clk_i, .scrambled_i(code_i.scrambled), .c_init_i(code_i.c_init), .restart_i(code_beat_i || (beat_o && llr_tlast_i)),
        .step_i(beat_o), .count_i(ends_segment ? left_q[COUNT_BITS-1:0] : full_beat), .llrs_i(quantised), .llrs_o(descrambled)
    );
  end else begin : g_no_descrambling
    assign descrambled = quantised;
  end

  // Without rate matching, each beat is the next row.
  assign half_ends = chunk_q == CHUNK_BITS'(~({32{1'b1}} << code_i.root_level) >> code_i.one_segment >> $clog2(P));

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) {lower_half_q, chunk_q} <= '0;
    else if (beat_o) {lower_half_q, chunk_q} <= pair_ends ? '0 : half_ends ? {1'b1, CHUNK_BITS'(0)} : {lower_half_q, chunk_q + 1'b1};
  end

  // Each pair of segments is loaded as a frame of two is.
  if (SEGMENTS > 2) begin : g_pairs
    logic [$clog2(SEGMENTS)-2:0] pair_q;

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) pair_q <= '0;
      else if (beat_o && pair_ends) pair_q <= llr_tlast_i ? '0 : pair_q + 1'b1;
    end

    assign pair_ends = uplink ? llr_tlast_i : recovers ? run_ends_frame : lower_half_q && half_ends;
    assign write_o.pair = 2'(pair_q);
  end else begin : g_one_pair
    assign {pair_ends, write_o.pair} = {llr_tlast_i, 2'd0};
  end

  // ppp_level_tree keeps a code of one segment as two halves, and ppp_pair_tree keeps it whole. There are two instances so
  // that a user's own ppp_rate_recovery needs no AHEAD unless the reads are registered.
  if (RATE_MATCHING != 0 && REGISTERED_READS != 0) begin : g_recovery
    logic [CHUNK_BITS:0] run_q;
    logic steps;

    assign steps = recovers && is_offered;

    ppp_rate_recovery #(.M(M), .P(P), .CHANNEL_BITS(CHANNEL_BITS), .SYMMETRIC(SYMMETRIC), .AHEAD(1)) u_rate_recovery (
        .clk_i, .root_level_i(code_i.root_level), .one_segment_i(code_i.one_segment),
        .split_i(code_i.one_segment && LEVELS_PER_PASS == 1), .punctured_i(code_i.punctured), .shortened_i(code_i.shortened),
        .sent_bits_i(code_i.sent_bits), .restart_i(code_beat_i), .step_i(steps), .llrs_i(descrambled),
        .beat_ends_o(run_ends_beat), .frame_ends_o(run_ends_frame), .lower_half_o(next_run[CHUNK_BITS]),
        .chunk_o(next_run[CHUNK_BITS-1:0]), .row_i, .row_o(recovered)
    );

    always_ff @(posedge clk_i) if (code_beat_i || steps) run_q <= next_run;

    assign {run_is_lower, run_chunk} = run_q;
  end else if (RATE_MATCHING != 0) begin : g_recovery
    ppp_rate_recovery #(.M(M), .P(P), .CHANNEL_BITS(CHANNEL_BITS), .SYMMETRIC(SYMMETRIC)) u_rate_recovery (
        .clk_i, .root_level_i(code_i.root_level), .one_segment_i(code_i.one_segment),
        .split_i(code_i.one_segment && LEVELS_PER_PASS == 1), .punctured_i(code_i.punctured), .shortened_i(code_i.shortened),
        .sent_bits_i(code_i.sent_bits), .restart_i(code_beat_i), .step_i(recovers && is_offered), .llrs_i(descrambled),
        .beat_ends_o(run_ends_beat), .frame_ends_o(run_ends_frame), .lower_half_o(run_is_lower), .chunk_o(run_chunk),
        .row_i, .row_o(recovered)
    );

    assign next_run = '0;
  end else begin : g_no_recovery
    assign {run_ends_beat, run_ends_frame, run_is_lower, run_chunk, next_run, recovered} = '0;
  end

  if (FAMILY_UCI != 0) begin : g_uplink
    logic block_ends;

    ppp_uplink_recovery #(
        .M(M), .P(P), .CHANNEL_BITS(CHANNEL_BITS), .SYMMETRIC(SYMMETRIC), .SPLIT(LEVELS_PER_PASS == 1 ? 1 : 0)
    ) u_uplink_recovery (
        .clk_i, .code_i, .restart_i(code_beat_i), .step_i(uplink && is_offered), .second_block_i(step_i.second_block),
        .llrs_i(descrambled), .beat_ends_o(uplink_ends_beat), .block_ends_o(block_ends), .writes_o(uplink_writes),
        .lower_half_o(uplink_is_lower), .chunk_o(uplink_chunk), .next_o(next_uplink), .row_i, .row_o(uplink_row)
    );

    assign block_ends_o = is_offered && block_ends;
  end else begin : g_no_uplink
    assign {block_ends_o, uplink_ends_beat, uplink_writes, uplink_is_lower, uplink_chunk, next_uplink, uplink_row} = '0;
  end

`ifndef SYNTHESIS
  wire uplink_ends_frame = block_ends_o && step_i.second_block == code_i.two_blocks;
  wire is_last_pair = write_o.pair == code_i.last_segment[2:1];
  // Rate recovery reads a beat in several cycles before it takes it.
  logic [ROW-1:0] half_read;
  logic is_half_read;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {is_half_read, half_read} <= '0;
    end else begin
      if (is_offered || code_beat_i) {is_half_read, half_read} <= {!beat_o && !code_beat_i, quantised};
      assert (!is_offered || !is_half_read || quantised === half_read) else $error("llr_tdata_i changes before it is taken");
      assert (!beat_o || llr_tlast_i == (uplink ? uplink_ends_frame : is_last_pair && (recovers ? run_ends_frame : lower_half_q && half_ends)))
      else $error("llr_tlast_i must be high on a frame's last beat, and on no other");
    end
  end
`endif
endmodule
