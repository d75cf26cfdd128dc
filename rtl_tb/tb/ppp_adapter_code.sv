// Turns a code packet into plain values. Part of ppp_adapter, whose ports of the same names describe them.
module ppp_adapter_code #(
    parameter int N = 16
) (
    input  logic           clk_i,
    input  logic           rst_ni,
    input  logic           beat_i,
    input  logic [31:0]    word_i,
    input  logic           last_i,
    output logic           is_loaded_o,
    output logic [2:0]     family_o,
    output logic [1:0]     segments_o,
    output logic           has_filler_o,
    output logic           early_stop_o,
    output logic           covers_payload_o,
    output logic [31:0]    n_o,
    output logic [31:0]    k_o,
    output logic [31:0]    sent_bits_o,
    output logic [31:0]    payload_bits_o,
    output logic [31:0]    first_payload_bits_o,
    output logic [N-1:0]   unfrozen_o,
    output logic [N-1:0]   parity_checks_o,
    output logic [N/2-1:0] tau_mask_o,
    output logic [63:0]    crc_widths_o,
    output logic [63:0]    crc_polys_o,
    output logic [63:0]    crc_inits_o,
    output logic [63:0]    crc_masks_o,
    output logic           scrambled_o,
    output logic [30:0]    c_init_o
);
  localparam int HEADER_WORDS = 8, WORDS = HEADER_WORDS + 1 + 3 * ((N + 63) / 64);
  localparam logic [2:0] PPP = 0, NR_UCI = 4;

  logic [32*WORDS-1:0] packet;
  int next_word;

  /* verilator lint_off BLKSEQ */
  task automatic unpack;
    logic [2:0] family;
    logic [25:0] uplink;
    logic has_filler;
    logic [N-1:0] unfrozen, parity_checks;
    logic [N/2-1:0] tau_mask;
    int n, segment_length, tables, table_bits, payload_bits, first_share, k, first_k, width, crc_at;
    family = {packet[29], packet[7:6]};
    // Two uplink blocks share one table and one CRC, and the length in the packet is that of each.
    uplink = family == NR_UCI ? packet[32*5+:26] : '0;
    n = 1 << packet[3:0] << uplink[25];
    segment_length = family == PPP || uplink[25] ? n / 2 : n;
    tables = 32 * (HEADER_WORDS + 32'(packet[28]));
    table_bits = family == PPP ? (segment_length + 31) / 32 * 32 : 0;
    first_share = 32'(packet[47:32]);
    payload_bits = 32'(packet[63:48]);
    has_filler = uplink[25] && payload_bits[0];
    {unfrozen, parity_checks, tau_mask, k, first_k} = '0;
    for (int position = 0; position < n; position++) begin
      unfrozen[position] = packet[tables+position/segment_length*table_bits+position%segment_length];
      k += int'(unfrozen[position]);
      if (position < segment_length) first_k = k;
      else if (family == PPP) tau_mask[position-segment_length] = packet[tables+2*table_bits+position-segment_length];
    end
    for (int index = 0; index < 3 && uplink[24]; index++) parity_checks |= N'(1) << uplink[8*index+:8];
    {family_o, covers_payload_o, early_stop_o} <= {family, packet[5:4]};
    {segments_o, has_filler_o, parity_checks_o} <= {2'(n / segment_length), has_filler, parity_checks};
    {n_o, k_o, payload_bits_o, first_payload_bits_o} <= {n, k, payload_bits, first_share};
    sent_bits_o <= packet[27:10] == 0 ? n : 32'(packet[27:10]);
    {scrambled_o, c_init_o} <= packet[28] ? {1'b1, packet[32*HEADER_WORDS+:31]} : '0;
    {unfrozen_o, tau_mask_o} <= {unfrozen, tau_mask};
    // A segment's unfrozen bits after any filler and its share of the payload are its CRC.
    for (int segment = 0; segment < 2; segment++) begin
      width = segment == 0 ? first_k - first_share - int'(has_filler) : k - first_k - (payload_bits - first_share);
      crc_at = 32 * (family == NR_UCI ? 2 : 2 + 3 * segment);
      crc_widths_o[32*segment+:32] <= width;
      crc_polys_o[32*segment+:32] <= packet[crc_at+:32] >> 32 - width;
      crc_inits_o[32*segment+:32] <= packet[crc_at+32+:32] >> 32 - width;
      crc_masks_o[32*segment+:32] <= packet[crc_at+64+:32];
    end
  endtask

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      is_loaded_o <= 1'b0;
      next_word = 0;
      // Until a code comes the decoder sees the longest one, all frozen, rather than X.
      packet = (32 * WORDS)'($clog2(N));
      unpack();
    end else if (beat_i) begin
      packet[32*next_word+:32] = word_i;
      next_word = last_i ? 0 : next_word + 1;
      is_loaded_o <= last_i;
      if (last_i) unpack();
    end
  end
  /* verilator lint_on BLKSEQ */
endmodule
