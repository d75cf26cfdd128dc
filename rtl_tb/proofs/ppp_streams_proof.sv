// The decoder's three streams keep their rules for ever after a reset, whatever arrives and whatever stalls.
module prove_streams #(
    parameter int N = 16,
    parameter int PAYLOAD_BITS = 8,
    parameter int CRC_BITS = 4,
    parameter int L = 2,
    parameter int P = 2,
    parameter int NODE = 1
) (
    input  logic           clk_i,
    input  logic           reset_i,
    input  logic           code_tvalid_i,
    input  logic [31:0]    code_tdata_i,
    input  logic           code_tlast_i,
    input  logic           llr_tvalid_i,
    input  logic [P*6-1:0] llr_tdata_i,
    input  logic           llr_tlast_i,
    input  logic           result_tready_i,
    output logic           bad_o
);
  logic rst_ni, code_tready_o, llr_tready_o, result_tvalid_o, result_tlast_o;
  logic [31:0] result_tdata_o;
  logic code_beat, llr_beat, started_q = 1'b0, has_code_q, in_frame_q, is_due_q, waits_q;
  logic [32:0] offered_q;

  assign rst_ni = started_q && !reset_i;

  ppp_decoder #(
      .N(N), .PAYLOAD_BITS(PAYLOAD_BITS), .CRC_BITS(CRC_BITS), .L(L), .P(P), .MAX_RATE0(NODE), .MAX_REPETITION(NODE),
      .MAX_RATE1(NODE), .MAX_SINGLE_PARITY(NODE), .FORKS(NODE > 1 ? 2 : 1)
  ) u_dut (.*);

  assign code_beat = code_tvalid_i && code_tready_o;
  assign llr_beat = llr_tvalid_i && llr_tready_o;

  always_ff @(posedge clk_i) begin
    started_q <= 1'b1;
    has_code_q <= rst_ni && (code_beat ? code_tlast_i : has_code_q);
    in_frame_q <= rst_ni && (llr_beat ? !llr_tlast_i : in_frame_q);
    is_due_q <= rst_ni && ((llr_beat && llr_tlast_i) || (is_due_q && !(result_tvalid_o && result_tready_i && result_tlast_o)));
    waits_q <= rst_ni && result_tvalid_o && !result_tready_i;
    offered_q <= {result_tlast_o, result_tdata_o};
  end

  logic [6:0] broken;

  assign broken = {
    // A result beat stays as it is until it is taken.
    waits_q && {result_tvalid_o, result_tlast_o, result_tdata_o} != {1'b1, offered_q},
    // A frame has one result packet, and no result comes without a frame.
    result_tvalid_o && !is_due_q,
    is_due_q && (code_tready_o || llr_tready_o),
    // A frame is taken only with a whole code, and never in the same cycle as a code word.
    llr_beat && (!has_code_q || code_beat),
    // No code is taken in the middle of a frame.
    code_beat && in_frame_q,
    // An idle decoder takes a code, and with a code it takes a frame to its end.
    !is_due_q && !in_frame_q && !code_tready_o,
    !is_due_q && has_code_q && !code_beat && !llr_tready_o
  };
  assign bad_o = rst_ni ? broken != '0 : result_tvalid_o;
endmodule
