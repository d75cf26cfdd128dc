`ifndef PPP_TYPES
`include "ppp_0_types.sv"
`endif
// The encoder's controller. It counts a segment's unfrozen positions, a row of 32 a cycle, and then walks from each to
// the next. A PPP code's segments are all filled and then all sent; an uplink block is sent before the next is filled.
module ppp_encoder_control #(
    parameter int M = 512,
    parameter int SEGMENTS = 2,
    parameter int FAMILY_UCI = 0
) (
    input  logic              clk_i,
    input  logic              rst_ni,
    input  ppp_code_t         code_i,
    input  logic [31:0]       flags_i,         // the unfrozen positions of the step's row
    input  logic              payload_beat_i,  // a beat is taken
    input  logic              ready_i,         // an unfrozen position can have its bit
    input  logic              held_i,          // a sent beat waits to be taken
    input  logic              segment_sent_i,  // this run is the segment's last
    output ppp_encoder_step_t step_o,
    output ppp_ahead_t        ahead_o          // the next step's row
);
  localparam int LEVELS = $clog2(M), PART_BITS = SEGMENTS > 2 ? $clog2(SEGMENTS) : 1;
  localparam logic [LEVELS-1:0] ROW_BITS = LEVELS'(M - 32);  // those of a position that give its row

  typedef enum logic [2:0] {
    IDLE,
    COUNT,
    WALK,
    SEND,
    SPARE,  // the last bit of an odd number in two blocks
    DRAIN   // a beat that is on offer leaves
  } state_e;

  state_e state_d, state_q;
  logic [LEVELS-1:0] from_d, from_q, position;
  logic [31:0] stops;
  logic [PART_BITS-1:0] part_d, part_q, segment;  // a part is a segment or a block
  logic second, has_joins, two_blocks, has_spare, has_parity, unfrozen, moves, at_end;

  function automatic logic [4:0] lowest(input logic [31:0] lanes);
    lowest = 5'd31;
    for (int lane = 30; lane >= 0; lane--) if (lanes[lane]) lowest = 5'(lane);
  endfunction

  assign has_joins = SEGMENTS > 1 && !code_i.one_segment;
  assign {two_blocks, has_spare, has_parity} = {code_i.two_blocks, code_i.has_spare, code_i.has_parity} & {3{1'(FAMILY_UCI)}};
  assign second = part_q == PART_BITS'(code_i.last_segment | 3'd1);
  assign segment = has_joins ? part_q : '0;

  // A pass also stops at the end of each row. The register of the parity checks turns at every position.
  assign stops = state_q == COUNT ? '0 : has_parity ? '1 : flags_i;
  assign position = (from_q & ROW_BITS) | LEVELS'(lowest(stops & ({32{1'b1}} << from_q[4:0])));
  assign unfrozen = state_q == WALK && flags_i[position[4:0]];
  assign moves = state_q == COUNT || (state_q == WALK && (ready_i || !unfrozen));
  assign at_end = moves && position == (~({LEVELS{1'b1}} << code_i.root_level) | ~ROW_BITS);
  assign from_d = !moves ? from_q : at_end ? '0 : position + 1'b1;

  always_comb begin
    state_d = state_q;
    part_d = part_q;
    case (state_q)
      IDLE: if (payload_beat_i) state_d = COUNT;
      COUNT: if (at_end) state_d = WALK;
      WALK:
      if (at_end) begin
        if (has_joins && !second) state_d = COUNT;
        else state_d = SEND;
        if (has_joins) part_d = second ? '0 : part_q + 1'b1;
      end
      SEND:
      if (segment_sent_i) begin
        if (has_joins && !second) part_d = part_q + 1'b1;
        else if (has_spare && second) state_d = SPARE;
        else state_d = DRAIN;
      end
      SPARE: if (!held_i) state_d = DRAIN;
      default:
      if (!held_i) begin
        part_d = PART_BITS'(two_blocks && !second);
        if (part_d != '0) state_d = COUNT;
        else state_d = IDLE;
      end
    endcase
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      state_q <= IDLE;
      {part_q, from_q} <= '0;
    end else begin
      state_q <= state_d;
      {part_q, from_q} <= {part_d, from_d};
    end
  end

  assign {step_o.idle, step_o.clear} = {state_q == IDLE, state_q == IDLE || state_q == DRAIN};
  assign {step_o.count, step_o.walk, step_o.unfrozen} = {state_q == COUNT, state_q == WALK, unfrozen};
  assign {step_o.send, step_o.spare} = {state_q == SEND, FAMILY_UCI != 0 && state_q == SPARE};
  assign step_o.last = state_q == DRAIN && (second || !two_blocks);
  assign {step_o.second, step_o.segment, step_o.position} = {second, 3'(segment), 15'(position)};
  assign {ahead_o.moves, ahead_o.segment, ahead_o.target} = {1'b1, has_joins ? 3'(part_d) : 3'd0, 15'(from_d)};
  assign {ahead_o.starts, ahead_o.after_load, ahead_o.tau, ahead_o.pass, ahead_o.outer_level, ahead_o.chunk} = '0;
endmodule
