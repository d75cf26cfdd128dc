`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Undoes the channel interleaver and the rate matching of an uplink block as it is loaded. Neighbouring LLRs go to rows far
// apart, so it takes one a cycle. Any copy of a position may arrive first, so the whole block is filled beforehand.
module ppp_uplink_recovery #(
    parameter int M = 512,
    parameter int P = 64,
    parameter int CHANNEL_BITS = 6,
    parameter int SYMMETRIC = 1,
    parameter int SPLIT = 1,  // 1: the channel memory keeps a block as two halves
    localparam int CHUNK_BITS = $clog2(M / P),
    localparam int ROW = P * CHANNEL_BITS
) (
    input  logic                  clk_i,
    input  ppp_code_t             code_i,
    // The frame.
    input  logic                  restart_i,       // the code is changing: go back to the frame's start
    input  logic                  step_i,          // a beat is on offer
    input  logic                  second_block_i,  // the first of two is decoded
    input  logic [ROW-1:0]        llrs_i,          // that beat, quantised
    output logic                  beat_ends_o,     // this step uses up the beat
    output logic                  block_ends_o,    // it completes the block
    // The channel memory.
    output logic                  writes_o,        // this step changes a row
    output logic                  lower_half_o,    // where that lies
    output logic [CHUNK_BITS-1:0] chunk_o,
    output logic [CHUNK_BITS:0]   next_o,          // the same two of the next LLR
    input  logic [ROW-1:0]        row_i,           // the row as it is
    output logic [ROW-1:0]        row_o            // and as it becomes
);
  localparam int LEVELS = $clog2(M), LOG_P = $clog2(P), LANE_BITS = P > 1 ? LOG_P : 1;
  localparam logic [CHANNEL_BITS-1:0] MOST = {1'b0, {(CHANNEL_BITS - 1) {1'b1}}};

  typedef enum logic [1:0] {
    FILL,  // a row is set to 0, or under shortening to the most positive word
    TAKE,  // an LLR is added, or under shortening replaces that
    SPARE  // ends each block of an odd frame, and after the second drops the last word
  } phase_e;

  phase_e phase_q;
  logic [LEVELS-1:0] last_place, within_beat, half_bit, place, position, position_q, offset;
  logic [LANE_BITS-1:0] word_q, lane;
  logic [9:0] index;
  logic is_last, is_last_q, takes, fill_ends, fetches;

  assign last_place = ~({LEVELS{1'b1}} << code_i.root_level);
  assign within_beat = last_place >> 1 & LEVELS'(P - 1);
  assign takes = phase_q == TAKE;
  assign fill_ends = phase_q == FILL && (position_q | within_beat) == last_place;
  assign block_ends_o = phase_q == SPARE || (is_last_q && !code_i.has_spare);
  assign beat_ends_o = (takes && LEVELS'(word_q) == within_beat) || (block_ends_o && second_block_i == code_i.two_blocks);
  assign writes_o = phase_q != SPARE;

  // The walk runs an LLR ahead, which keeps both interleavers off the path through the memory.
  assign fetches = fill_ends || (takes && !is_last_q);
  assign place = LEVELS'(index) - (code_i.punctured ? LEVELS'(code_i.sent_bits) : '0);

  ppp_triangle u_triangle (
      .clk_i, .last_column_i(code_i.last_column), .sent_bits_i(14'(code_i.sent_bits)), .restart_i, .step_i(step_i && fetches),
      .index_o(index), .last_o(is_last)
  );
  ppp_sub_blocks #(.M(M)) u_sub_blocks (.root_level_i(code_i.root_level), .place_i(place), .position_o(position));

  always_ff @(posedge clk_i) begin
    if (restart_i || (step_i && block_ends_o)) begin
      phase_q <= FILL;
      {position_q, is_last_q} <= '0;
    end else if (step_i && fetches) begin
      phase_q <= TAKE;
      {position_q, is_last_q} <= {position, is_last};
    end else if (step_i) begin
      if (is_last_q) phase_q <= SPARE;
      position_q <= (position_q | within_beat) + 1'b1;
    end

    if (restart_i || (step_i && beat_ends_o)) word_q <= '0;
    else if (step_i && takes) word_q <= word_q + 1'b1;
  end

  assign half_bit = SPLIT != 0 ? last_place ^ (last_place >> 1) : '0;
  assign offset = position_q & ~half_bit;
  assign {lower_half_o, chunk_o} = {offset != position_q, offset[LEVELS-1:LOG_P]};
  assign next_o = {(position & half_bit) != '0, position[LEVELS-1:LOG_P] & ~half_bit[LEVELS-1:LOG_P]};
  assign lane = LANE_BITS'(offset & LEVELS'(P - 1));

  wire [CHANNEL_BITS-1:0] arrivals[P], sums[P];
  logic [CHANNEL_BITS-1:0] held, arrival, sum, result;

  assign {held, arrival} = {code_i.shortened ? CHANNEL_BITS'(0) : sums[lane], arrivals[word_q]};

  // g with a partial sum of 0 is a saturating adder.
  ppp_pe_array #(.P(1), .LLR_BITS(CHANNEL_BITS), .SYMMETRIC(SYMMETRIC)) u_adder (
      .use_g_i(1'b1), .a_i(held), .b_i(arrival), .partial_sums_i(1'b0), .llrs_o(sum)
  );

  assign result = takes ? sum : code_i.shortened ? MOST : '0;

  for (genvar at = 0; at < P; at++) begin : g_lane
    assign arrivals[at] = llrs_i[at*CHANNEL_BITS+:CHANNEL_BITS];
    assign sums[at] = row_i[at*CHANNEL_BITS+:CHANNEL_BITS];
    assign row_o[at*CHANNEL_BITS+:CHANNEL_BITS] = phase_q == FILL || lane == LANE_BITS'(at) ? result : sums[at];
  end
endmodule
