`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// Rate-matches the codeword (3GPP TS 38.212, 5.4.1), packs it into beats and scrambles them. A cycle adds one run to the
// beat. A run ends with its group (a sub-block, or 32 places of one), its beat or its segment, so it lies in one row.
// Under the uplink's channel interleaver a group is a single bit.
module ppp_encoder_output #(
    parameter int M = 512,
    parameter int SENT_BITS = 9,  // log2 of the most bits that a segment sends
    parameter int FAMILY_UCI = 0,
    parameter int RATE_MATCHING = 0,
    parameter int SCRAMBLING = 0,
    localparam int LEVELS = $clog2(M)
) (
    input  logic              clk_i,
    input  logic              rst_ni,
    input  ppp_encoder_step_t step_i,
    input  ppp_code_t         code_i,
    output logic [LEVELS-1:0] position_o,      // where the run starts in its segment
    input  logic [31:0]       row_i,           // the row that holds it
    output logic              held_o,          // a beat waits to be taken, and so nothing moves
    output logic              segment_sent_o,  // the segment's last run is added
    output logic              sent_tvalid_o,   // the stream of sent bits, as on ppp_encoder
    input  logic              sent_tready_i,
    output logic [31:0]       sent_tdata_o,
    output logic              sent_tlast_o
);
  logic [SENT_BITS-1:0] sent_q, last_sent, left;  // of this segment; what is left does not count the run's first bit
  logic [31:0] beat_q, scrambled, run, kept;
  logic [5:0] filled_q, count;
  logic [4:0] beat_room, room;                    // nor does any room
  logic adds, is_last_run;

  assign sent_tvalid_o = filled_q[5] || step_i.last;
  assign sent_tlast_o = step_i.last;
  assign sent_tdata_o = scrambled & ~({32{1'b1}} << filled_q);
  assign held_o = sent_tvalid_o && !sent_tready_i;
  assign adds = (step_i.send || step_i.spare) && !held_o;

  if (RATE_MATCHING != 0) begin : g_matching
    logic [LEVELS-1:0] index, place, position;
    logic [4:0] group_room;
    logic is_interleaved;

    if (FAMILY_UCI != 0) begin : g_uplink
      logic [9:0] interleaved;
      logic unused_last;

      ppp_triangle u_triangle (
          .clk_i, .last_column_i(code_i.last_column), .sent_bits_i(14'(code_i.sent_bits)), .restart_i(step_i.idle), .step_i(adds),
          .index_o(interleaved), .last_o(unused_last)
      );

      assign is_interleaved = code_i.uplink;
      assign index = is_interleaved ? LEVELS'(interleaved) : LEVELS'(sent_q);
    end else begin : g_no_uplink
      assign {is_interleaved, index} = {1'b0, LEVELS'(sent_q)};
    end

    // Puncturing starts as many places before the buffer's end as are sent.
    assign place = code_i.punctured ? index - LEVELS'(code_i.sent_bits) : index;

    ppp_sub_blocks #(.M(M)) u_sub_blocks (.root_level_i(code_i.root_level), .place_i(place), .position_o(position));

    assign position_o = code_i.matched ? position : place;
    assign group_room = is_interleaved ? '0 : ~place[4:0] & 5'(~({10{1'b1}} << code_i.root_level) >> 5);
    assign room = code_i.matched && group_room < beat_room ? group_room : beat_room;
    assign last_sent = code_i.matched ? SENT_BITS'(code_i.sent_bits) - 1'b1 : ~({SENT_BITS{1'b1}} << code_i.root_level);
  end else begin : g_no_matching
    assign position_o = sent_q;
    assign room = beat_room;
    assign last_sent = ~({SENT_BITS{1'b1}} << code_i.root_level);
  end

  assign beat_room = ~filled_q[4:0];
  assign left = last_sent - sent_q;
  assign is_last_run = left <= SENT_BITS'(room);
  assign count = {1'b0, is_last_run ? left[4:0] : room} + 1'b1;
  assign segment_sent_o = adds && is_last_run;

  // The row is turned so that the run follows what the beat has. Later runs overwrite what follows it.
  assign run = step_i.spare ? '0 : 32'({row_i, row_i} >> 5'(position_o[4:0] - filled_q[4:0]));
  assign kept = ~({32{1'b1}} << filled_q[4:0]);

  always_ff @(posedge clk_i) begin
    if (step_i.idle || segment_sent_o) sent_q <= '0;
    else if (adds) sent_q <= sent_q + SENT_BITS'(count);
    if (adds) beat_q <= (beat_q & kept) | (run & ~kept);
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) filled_q <= '0;
    else if (!held_o) filled_q <= step_i.last ? '0 : 6'(filled_q[4:0]) + (adds ? count : '0);
  end

  // A bit is scrambled as an LLR of +1 or -1 is descrambled: it is the sign.
  if (SCRAMBLING != 0) begin : g_scrambling
    logic [63:0] llrs, negated;
    logic [31:0] unused_ones;

    for (genvar lane = 0; lane < 32; lane++) begin : g_lane
      assign llrs[2*lane+:2] = {beat_q[lane], 1'b1};
      assign {scrambled[lane], unused_ones[lane]} = negated[2*lane+:2];
    end

    ppp_descrambler #(.P(32), .CHANNEL_BITS(2)) u_descrambler (
        .clk_i, .scrambled_i(code_i.scrambled), .c_init_i(code_i.c_init), .restart_i(step_i.idle),
        .step_i(filled_q[5] && sent_tready_i), .count_i(6'd32), .llrs_i(llrs), .llrs_o(negated)
    );
  end else begin : g_no_scrambling
    assign scrambled = beat_q;
  end

`ifndef SYNTHESIS
  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni && adds) begin
      assert (!code_i.matched || code_i.root_level >= 4'd5) else $error("a rate-matched segment is shorter than 32");
      assert (code_i.sent_bits <= 18'd1 << SENT_BITS) else $error("the code sends more bits than any of its family");
    end
  end
`endif
endmodule
