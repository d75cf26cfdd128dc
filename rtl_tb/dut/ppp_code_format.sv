// Takes the family and the rate matching from the first word of a code packet, and hands ppp_code_registers that word
// as a PPP code with segments of the same length would have it.
module ppp_code_format #(
    parameter int FAMILY_PPP = 1,
    parameter int FAMILY_POLAR = 1,
    parameter int FAMILY_PDCCH = 1,
    parameter int RATE_MATCHING = 1
) (
    input  logic        clk_i,
    input  logic        rst_ni,         // asynchronous, active low
    input  logic        write_i,        // a word of the packet is taken
    input  logic [31:0] word_i,         // that word
    input  logic        last_i,         // it is the packet's last
    output logic [31:0] word_o,         // the word for ppp_code_registers
    output logic        one_segment_o,  // a plain polar code or a DCI
    output logic        dci_o,          // the CRC is distributed
    output logic        matched_o,      // the code is rate-matched
    output logic        punctured_o,    // by leaving out the first bits of the circular buffer
    output logic        shortened_o,    // by leaving out its last
    output logic [17:0] sent_bits_o     // the bits that are sent of each segment
);
  localparam logic [1:0] PPP = 2'd0, POLAR = 2'd1, PDCCH = 2'd2;
  localparam logic [1:0] UNMATCHED = 2'd0, PUNCTURED = 2'd2, SHORTENED = 2'd3;

  typedef struct packed {
    logic [21:0] sent_bits;
    logic [1:0]  matching;
    logic [1:0]  family;
    logic [1:0]  flags;
    logic [3:0]  length_level;
  } header_t;

  header_t header;
  logic at_header_q, one_segment;

  assign header = word_i;
  assign one_segment = header.family != PPP;
  assign word_o = at_header_q ? {26'd0, header.flags, header.length_level + 4'(one_segment)} : word_i;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) at_header_q <= 1'b1;
    else if (write_i) at_header_q <= last_i;
  end

  always_ff @(posedge clk_i) begin
    if (write_i && at_header_q) begin
      one_segment_o <= one_segment;
      dci_o <= header.family == PDCCH;
      matched_o <= header.matching != UNMATCHED;
      punctured_o <= header.matching == PUNCTURED;
      shortened_o <= header.matching == SHORTENED;
      sent_bits_o <= 18'(header.sent_bits >> !one_segment);
    end
  end

`ifndef SYNTHESIS
  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni && write_i && at_header_q) begin
      assert (header.family == PPP ? FAMILY_PPP != 0 :
              header.family == POLAR ? FAMILY_POLAR != 0 : header.family == PDCCH && FAMILY_PDCCH != 0)
      else $error("the decoder was built without the code's family");
      assert (header.matching == UNMATCHED || RATE_MATCHING != 0) else $error("the decoder was built without RATE_MATCHING");
      assert (header.sent_bits < 22'h40000) else $error("the code sends 2^18 bits or more");
    end
  end
`endif
endmodule
