// Turns a code packet into plain values. Part of ppp_adapter, whose ports of the same names describe them.
module ppp_adapter_code #(
    parameter int N = 16,
    parameter int SEGMENTS = 2,
    localparam int JOIN_ROWS = $clog2(SEGMENTS), MASK_BITS = N / 2 * JOIN_ROWS
) (
    input  logic                   clk_i,
    input  logic                   rst_ni,
    input  logic                   beat_i,
    input  logic [31:0]            word_i,
    input  logic                   last_i,
    output logic                   is_loaded_o,
    output logic [2:0]             family_o,
    output logic [JOIN_ROWS:0]     segments_o,
    output logic                   has_filler_o,
    output logic                   early_stop_o,
    output logic                   covers_payload_o,
    output logic [31:0]            n_o,
    output logic [31:0]            k_o,
    output logic [31:0]            sent_bits_o,
    output logic [31:0]            payload_bits_o,
    output logic [31:0]            first_payload_bits_o,
    output logic [N-1:0]           unfrozen_o,
    output logic [N-1:0]           parity_checks_o,
    output logic [MASK_BITS-1:0]   tau_mask_o,
    output logic [32*SEGMENTS-1:0] crc_widths_o,
    output logic [32*SEGMENTS-1:0] crc_polys_o,
    output logic [32*SEGMENTS-1:0] crc_inits_o,
    output logic [32*SEGMENTS-1:0] crc_masks_o,
    output logic                   scrambled_o,
    output logic [30:0]            c_init_o
);
  localparam int WORDS = 3 + 3 * SEGMENTS + (2 + JOIN_ROWS) * SEGMENTS / 2 * ((N + 63) / 64);
  localparam logic [2:0] PPP = 0, NR_UCI = 4;

  logic [32*WORDS-1:0] packet;
  int next_word;

  /* verilator lint_off BLKSEQ */
  task automatic unpack;
    logic [2:0] family;
    logic [25:0] uplink;
    logic has_filler;
    logic [N-1:0] unfrozen, parity_checks;
    logic [MASK_BITS-1:0] tau_mask;
    int n, segments, segment_length, crcs_end, tables, table_bits, payload_bits, first_share, k, start, stop, width, crc_at;
    family = {packet[29], packet[7:6]};
    // Two uplink blocks share one table and one CRC, and the length in the packet is that of each.
    uplink = family == NR_UCI ? packet[32*5+:26] : '0;
    n = 1 << packet[3:0] << uplink[25];
    segments = family == PPP || uplink[25] ? 2 << packet[31:30] : 1;
    segment_length = n / segments;
    crcs_end = 2 + (6 << packet[31:30]);
    tables = 32 * (crcs_end + 32'(packet[28]));
    table_bits = family == PPP ? (segment_length + 31) / 32 * 32 : 0;
    first_share = 32'(packet[47:32]);
    payload_bits = 32'(packet[63:48]);
    has_filler = uplink[25] && payload_bits[0];
    {unfrozen, parity_checks, tau_mask, k, stop} = '0;
    for (int position = 0; position < n; position++) begin
      unfrozen[position] = packet[tables+position/segment_length*table_bits+position%segment_length];
      k += int'(unfrozen[position]);
    end
    for (int index = 0; family == PPP && index < n / 2 * (1 + 32'(packet[31:30])); index++) begin
      tau_mask[index] = packet[tables+(segments+index/segment_length)*table_bits+index%segment_length];
    end
    for (int index = 0; index < 3 && uplink[24]; index++) parity_checks |= N'(1) << uplink[8*index+:8];
    {family_o, covers_payload_o, early_stop_o} <= {family, packet[5:4]};
    {segments_o, has_filler_o, parity_checks_o} <= {(JOIN_ROWS + 1)'(segments), has_filler, parity_checks};
    {n_o, k_o, payload_bits_o, first_payload_bits_o} <= {n, k, payload_bits, first_share};
    sent_bits_o <= packet[27:10] == 0 ? n : 32'(packet[27:10]);
    {scrambled_o, c_init_o} <= packet[28] ? {1'b1, packet[32*crcs_end+:31]} : '0;
    {unfrozen_o, tau_mask_o} <= {unfrozen, tau_mask};
    // A segment's unfrozen bits after any filler and its share of the payload are its CRC.
    for (int segment = 0; segment < SEGMENTS; segment++) begin
      crc_at = 32 * (family == NR_UCI || (segment >= 2 && segment >= segments) ? 2 : 2 + 3 * segment);
      start = stop;
      stop = segment == 0 ? first_share : segment + 1 >= segments ? payload_bits : 32'(packet[crc_at+5*32+16+:16]);
      width = start - stop - int'(has_filler && segment == 0);
      for (int position = segment * segment_length; position < (segment + 1) * segment_length && position < n; position++) begin
        width += int'(unfrozen[position]);
      end
      crc_widths_o[32*segment+:32] <= width;
      crc_polys_o[32*segment+:32] <= packet[crc_at+:32] >> 32 - width;
      crc_inits_o[32*segment+:32] <= packet[crc_at+32+:32] >> 32 - width;
      crc_masks_o[32*segment+:32] <= segment >= 2 && segment >= segments ? 0 : 32'(packet[crc_at+64+:16]);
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
