// The code, loaded at run time from a packet of 32-bit words: eight of header, then three tables of N/2 bits.
module ppp_code_registers #(
    parameter int M = 512,
    parameter int PAYLOAD_BITS = 160,
    parameter int CRC_BITS = 16,
    localparam int COUNT_BITS = $clog2(PAYLOAD_BITS + 1)
) (
    input  logic                  clk_i,
    input  logic                  rst_ni,            // asynchronous, active low
    input  logic                  write_i,           // a word of the packet is taken
    input  logic [31:0]           word_i,            // that word
    input  logic                  last_i,            // it is the packet's last
    output logic                  loaded_o,          // a whole packet has arrived
    output logic [3:0]            root_level_o,      // log2 of a segment's length
    output logic                  early_stop_o,      // a failed first CRC ends the frame
    output logic                  covers_payload_o,  // the second CRC spans both shares
    output logic [COUNT_BITS-1:0] first_share_o,     // payload bits in the first segment
    output logic [COUNT_BITS-1:0] payload_bits_o,    // payload bits in all
    // The first CRC's in the low half, the second's in the high half.
    output logic [2*CRC_BITS-1:0] polys_o,           // left-aligned
    output logic [2*CRC_BITS-1:0] inits_o,           // left-aligned
    output logic [2*CRC_BITS-1:0] rntis_o,           // right-aligned
    output logic [M-1:0]          first_info_o,      // the first segment's unfrozen positions
    output logic [M-1:0]          second_info_o,     // the second's
    output logic [M-1:0]          mask_o             // the last layer's XORs that are kept
);
  if (CRC_BITS < 1 || CRC_BITS > 32) begin : g_bad_crc
    ppp_error_CRC_BITS_must_be_1_to_32 u_error ();
  end

  localparam int WIDTH = M < 32 ? M : 32;
  localparam int INDEX_BITS = M / WIDTH > 8 ? $clog2(M / WIDTH) : 3;

  // The packet's parts, in order. They are counted through, which an enum does not allow.
  localparam logic [1:0] HEADER = 2'd0, FIRST_INFO = 2'd1, SECOND_INFO = 2'd2, MASK = 2'd3;

  logic [1:0] part_q;
  logic [INDEX_BITS-1:0] index_q, last_index;

  assign last_index = part_q == HEADER ? INDEX_BITS'(7) : INDEX_BITS'(~({32{1'b1}} << root_level_o) >> 5);

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      loaded_o <= 1'b0;
      part_q <= '0;
      index_q <= '0;
    end else if (write_i) begin
      loaded_o <= last_i;
      part_q <= last_i ? '0 : part_q + 2'(index_q == last_index);
      index_q <= last_i || index_q == last_index ? '0 : index_q + 1'b1;
    end
  end

  always_ff @(posedge clk_i) begin
    if (write_i && part_q == HEADER) begin
      case (index_q[2:0])
        3'd0: {covers_payload_o, early_stop_o, root_level_o} <= {word_i[5:4], word_i[3:0] - 4'd1};
        3'd1: {payload_bits_o, first_share_o} <= {word_i[16+:COUNT_BITS], word_i[0+:COUNT_BITS]};
        3'd2: polys_o[0+:CRC_BITS] <= word_i[31-:CRC_BITS];
        3'd3: inits_o[0+:CRC_BITS] <= word_i[31-:CRC_BITS];
        3'd4: rntis_o[0+:CRC_BITS] <= word_i[0+:CRC_BITS];
        3'd5: polys_o[CRC_BITS+:CRC_BITS] <= word_i[31-:CRC_BITS];
        3'd6: inits_o[CRC_BITS+:CRC_BITS] <= word_i[31-:CRC_BITS];
        3'd7: rntis_o[CRC_BITS+:CRC_BITS] <= word_i[0+:CRC_BITS];
      endcase
    end
  end

  for (genvar part = 1; part <= 3; part++) begin : g_table
    logic [M-1:0] bits_q;

    always_ff @(posedge clk_i) begin
      for (int index = 0; index < M / WIDTH; index++) begin
        if (write_i && part_q == 2'(part) && index_q == INDEX_BITS'(index)) bits_q[index*WIDTH+:WIDTH] <= word_i[WIDTH-1:0];
      end
    end
  end

  assign first_info_o = g_table[FIRST_INFO].bits_q;
  assign second_info_o = g_table[SECOND_INFO].bits_q;
  assign mask_o = g_table[MASK].bits_q;

  // A small decoder needs only some bits of a word.
  logic unused_word;
  assign unused_word = ^word_i;

`ifndef SYNTHESIS
  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni && write_i) begin
      assert (part_q != HEADER || index_q != '0 || word_i[31:6] == '0)
      else $error("the decoder was built without the code's family, or without RATE_MATCHING");
      if (part_q == HEADER && index_q == INDEX_BITS'(1)) begin
        assert (32'(root_level_o) <= $clog2(M)) else $error("the code is longer than the decoder was built for");
        assert (32'(word_i[31:16]) <= PAYLOAD_BITS) else $error("the payload is longer than PAYLOAD_BITS");
      end
      assert (!last_i || (part_q != HEADER && index_q == last_index)) else $error("the code packet is cut short");
      assert (last_i || part_q != MASK || index_q != last_index) else $error("the code packet runs on past its tables");
    end
  end
`endif
endmodule
