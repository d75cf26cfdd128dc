// Undoes rate matching (3GPP TS 38.212, 5.4.1) as a frame is loaded: de-interleaves, adds up repeated LLRs, and fills
// in the positions that are not sent. It walks the circular buffer a run at a time. A run ends with its group (a
// sub-block, or P places of one), its beat or its phase, so it lies in one row, which is read, changed and written back.
module ppp_rate_recovery #(
    parameter int M = 512,
    parameter int P = 64,
    parameter int CHANNEL_BITS = 6,
    parameter int SYMMETRIC = 1,
    parameter int AHEAD = 0,  // 1: lower_half_o and chunk_o say where the next run lies
    localparam int CHUNK_BITS = $clog2(M / P),
    localparam int ROW = P * CHANNEL_BITS
) (
    input  logic                  clk_i,
    // The code.
    input  logic [3:0]            root_level_i,   // log2 of a segment's length, at least 5
    input  logic                  one_segment_i,  // else the frame has two, each starting a beat
    input  logic                  split_i,        // the one segment is stored as two halves
    input  logic                  punctured_i,    // the buffer's first places are not sent
    input  logic                  shortened_i,    // its last are not
    input  logic [17:0]           sent_bits_i,    // of each segment
    // The frame.
    input  logic                  restart_i,      // the code is changing: go back to the frame's start
    input  logic                  step_i,         // a beat is on offer, so a run is stored
    input  logic [ROW-1:0]        llrs_i,         // that beat, quantised
    output logic                  beat_ends_o,    // this run uses up the beat
    output logic                  frame_ends_o,   // and the frame
    // The channel memory.
    output logic                  lower_half_o,   // where the run lies
    output logic [CHUNK_BITS-1:0] chunk_o,        // its row
    input  logic [ROW-1:0]        row_i,          // that row as it is
    output logic [ROW-1:0]        row_o           // and with the run in it
);
  if (M < 32) begin : g_bad_m
    ppp_error_RATE_MATCHING_needs_segments_of_32_or_more u_error ();
  end

  localparam int LEVELS = $clog2(M), LOG_P = $clog2(P);
  localparam int GROUP = P < M / 32 ? P : M / 32, LOG_GROUP = $clog2(GROUP);
  localparam int SIGN = CHANNEL_BITS - 1;
  localparam logic [SIGN:0] MOST = {1'b0, {SIGN{1'b1}}};
  localparam logic [SIGN:0] LEAST = ~MOST | CHANNEL_BITS'(SYMMETRIC);

  typedef enum logic [1:0] {
    FILL,        // the places that are not sent, which take no LLRs
    FIRST_LAP,   // an LLR replaces what the last frame left
    LATER_LAPS   // an LLR is added
  } phase_e;

  phase_e phase_d, phase_q;
  logic [17:0] left_d, left_q;             // the places left in FILL, or the LLRs left in the segment
  logic [LEVELS-1:0] place_d, place_q;     // the run's start in the buffer
  logic [LEVELS-1:0] position;             // in the codeword
  logic [LEVELS-1:0] offset_d, offset_q;   // and in its half of the memory
  logic [LEVELS-1:0] last_place, half_bit;
  logic [LOG_P:0] word_q, beat_words_q, within_group_q, group_room, beat_room, room, count;
  logic one_segment_q, segment_d, segment_q, lower_half_d, lower_half_q, phase_ends, segment_ends;

  assign last_place = ~({LEVELS{1'b1}} << root_level_i);

  // What only the code decides is registered, since the path through the room is long.
  always_ff @(posedge clk_i) begin
    if (restart_i) begin
      one_segment_q <= one_segment_i;
      beat_words_q <= (LOG_P + 1)'(last_place >> one_segment_i & LEVELS'(P - 1)) + 1'b1;
      within_group_q <= (LOG_P + 1)'(last_place >> 5 & LEVELS'(GROUP - 1));
    end
  end

  assign group_room = ((LOG_P + 1)'(~place_q) & within_group_q) + 1'b1;
  assign beat_room = beat_words_q - word_q;
  assign room = phase_q != FILL && beat_room < group_room ? beat_room : group_room;
  assign phase_ends = left_q <= 18'(room);
  assign count = phase_ends ? left_q[LOG_P:0] : room;
  assign segment_ends = phase_q != FILL && phase_ends;
  assign beat_ends_o = segment_ends || (phase_q != FILL && room == beat_room);
  assign frame_ends_o = segment_ends && (one_segment_q || segment_q);

  always_comb begin
    phase_d = phase_q;
    place_d = (place_q + LEVELS'(count)) & last_place;
    left_d = left_q - 18'(count);
    segment_d = segment_q;
    if (restart_i || segment_ends) begin
      if (punctured_i || shortened_i) phase_d = FILL;
      else phase_d = FIRST_LAP;
      place_d = shortened_i ? LEVELS'(sent_bits_i) : '0;
      left_d = punctured_i || shortened_i ? (18'd1 << root_level_i) - sent_bits_i : sent_bits_i;
      segment_d = !restart_i && !frame_ends_o;
    end else if (phase_ends) begin
      phase_d = FIRST_LAP;
      left_d = sent_bits_i;
    end else if (place_d == '0) begin
      phase_d = LATER_LAPS;
    end
  end

  // The next run's address is registered, which keeps the de-interleaver off the path through the memory.
  ppp_sub_blocks #(.M(M)) u_sub_blocks (.root_level_i, .place_i(place_d), .position_o(position));

  assign half_bit = split_i ? last_place ^ (last_place >> 1) : '0;
  assign {lower_half_d, offset_d} = {segment_d || (position & half_bit) != '0, position & ~half_bit};
  assign {lower_half_o, chunk_o} = AHEAD != 0 ? {lower_half_d, offset_d[LEVELS-1:LOG_P]} : {lower_half_q, offset_q[LEVELS-1:LOG_P]};

  always_ff @(posedge clk_i) begin
    if (restart_i || step_i) begin
      phase_q <= phase_d;
      place_q <= place_d;
      left_q <= left_d;
      segment_q <= segment_d;
      word_q <= restart_i || beat_ends_o ? '0 : phase_q == FILL ? word_q : word_q + count;
      {lower_half_q, offset_q} <= {lower_half_d, offset_d};
    end
  end

  // GROUP words from word `first` of a longer row. Each stage shifts by whole words, so no multiplier is implied.
  function automatic logic [GROUP*CHANNEL_BITS-1:0] group_from(input logic [ROW+GROUP*CHANNEL_BITS-1:0] words,
                                                               input logic [LOG_P:0] first);
    logic [ROW+GROUP*CHANNEL_BITS-1:0] shifted;
    shifted = words;
    for (int stage = LOG_P; stage >= 0; stage--) begin
      if (first[stage]) shifted = shifted >> (CHANNEL_BITS << stage);
    end
    group_from = shifted[GROUP*CHANNEL_BITS-1:0];
  endfunction

  function automatic logic [SIGN:0] accumulate(input logic [SIGN:0] sum, input logic [SIGN:0] arrival);
    logic [SIGN+1:0] total;
    total = {sum[SIGN], sum} + {arrival[SIGN], arrival};
    accumulate = total[SIGN+1] != total[SIGN] ? (total[SIGN+1] ? LEAST : MOST) : total[SIGN:0] == ~MOST ? LEAST : total[SIGN:0];
  endfunction

  logic [LOG_P:0] first_lane, in_group;
  logic [GROUP*CHANNEL_BITS-1:0] arrivals, sums, results;
  logic [P-1:0] in_run;

  assign first_lane = (LOG_P + 1)'(offset_q & LEVELS'(P - 1));
  assign in_group = first_lane & (LOG_P + 1)'(GROUP - 1);
  assign arrivals = group_from({llrs_i, (GROUP * CHANNEL_BITS)'(0)}, word_q + (LOG_P + 1)'(GROUP) - in_group);
  assign sums = group_from({(GROUP * CHANNEL_BITS)'(0), row_i}, first_lane >> LOG_GROUP << LOG_GROUP);
  assign in_run = ~({P{1'b1}} << count) << first_lane;

  for (genvar lane = 0; lane < GROUP; lane++) begin : g_adder
    assign results[lane*CHANNEL_BITS+:CHANNEL_BITS] = phase_q == FILL ? (shortened_i ? MOST : '0) :
        accumulate(phase_q == LATER_LAPS ? sums[lane*CHANNEL_BITS+:CHANNEL_BITS] : '0, arrivals[lane*CHANNEL_BITS+:CHANNEL_BITS]);
  end

  for (genvar lane = 0; lane < P; lane++) begin : g_lane
    assign row_o[lane*CHANNEL_BITS+:CHANNEL_BITS] =
        in_run[lane] ? results[lane%GROUP*CHANNEL_BITS+:CHANNEL_BITS] : row_i[lane*CHANNEL_BITS+:CHANNEL_BITS];
  end

`ifndef SYNTHESIS
  bit was_cleared;  // registers hold anything until then

  always @(posedge clk_i) begin
    if (restart_i) was_cleared <= 1'b1;
    if (was_cleared && !restart_i) begin
      assert (!step_i || root_level_i >= 4'd5) else $error("a rate-matched segment is shorter than 32");
      assert (!step_i || !(punctured_i || shortened_i) || sent_bits_i >> root_level_i == '0)
      else $error("a punctured or shortened segment sends all its bits");
    end
  end
`endif
endmodule
