// Turns a decoder's answer into a result packet. Part of ppp_adapter, which describes the parameters and the code.
module ppp_adapter_result #(
    parameter int N = 16,
    parameter int PAYLOAD_BITS = 1,
    parameter logic [63:0] ANSWER = "payload",
    parameter bit GIVES_CRC = 0,
    parameter bit SYSTEMATIC = 0,
    parameter bit BIT_REVERSED = 0,
    parameter int SEGMENTS = 2,
    localparam int JOIN_ROWS = $clog2(SEGMENTS), MASK_BITS = N / 2 * JOIN_ROWS
) (
    input  logic                   clk_i,
    input  logic                   rst_ni,
    input  logic [2:0]             family_i,
    input  logic [JOIN_ROWS:0]     segments_i,
    input  logic                   has_filler_i,
    input  logic                   early_stop_i,
    input  logic                   covers_payload_i,
    input  logic [31:0]            n_i,
    input  logic [31:0]            k_i,
    input  logic [31:0]            payload_bits_i,
    input  logic [N-1:0]           unfrozen_i,
    input  logic [N-1:0]           parity_checks_i,
    input  logic [MASK_BITS-1:0]   tau_mask_i,
    input  logic [32*SEGMENTS-1:0] crc_widths_i,
    input  logic [32*SEGMENTS-1:0] crc_polys_i,
    input  logic [32*SEGMENTS-1:0] crc_inits_i,
    input  logic [32*SEGMENTS-1:0] crc_masks_i,
    // The answer, with index 0 in bit 0, is taken in the cycle in which this is high.
    input  logic                   take_i,
    input  logic [N-1:0]           bits_i,
    input  logic [SEGMENTS-1:0]    crc_passed_i,
    input  logic                   stopped_early_i,
    input  logic [63:0]            metrics_i,
    output logic                   tvalid_o,
    input  logic                   tready_i,
    output logic [31:0]            tdata_o,
    output logic                   tlast_o
);
  localparam int PAYLOAD_WORDS = (PAYLOAD_BITS + 31) / 32;
  localparam logic [2:0] PPP = 0, NR_PDCCH = 2, NR_PBCH = 3;
  // The interleaver of 3GPP TS 38.212, table 5.3.1.1-1, is 8 ascending runs. This is the run of each bit, the last lowest.
  localparam logic [4*164-1:0] RUNS = {
    328'h0101012010123401234001230001012012012345670120123000100101001001200010000123001230,
    328'h0012300010101012012012010101001010120001001200101201012300012345677777777777777777
  };

  logic [32*(3+PAYLOAD_WORDS)-1:0] packet;
  int beat;
  // Any filler; then a segment's payload bits and its CRC, for one segment after the other.
  logic [N-1:0] message;
  wire is_interleaved = family_i == NR_PDCCH || family_i == NR_PBCH;
  wire [31:0] filler = 32'(has_filler_i && ANSWER != "payload");

  assign tdata_o = packet[32*beat+:32];
  assign tlast_o = beat == 2 + (payload_bits_i + 31) / 32;

  /* verilator lint_off BLKSEQ */
  // Each segment's u from its codeword, or the other way round.
  function automatic logic [N-1:0] transformed(input logic [N-1:0] given);
    logic [N-1:0] word;
    word = given;
    for (int half = 1; half < n_i / 32'(segments_i); half *= 2) begin
      for (int index = 0; index < n_i; index++) if ((index & half) == 0) word[index] = word[index] ^ word[index+half];
    end
    transformed = word;
  endfunction

  function automatic logic [N-1:0] in_natural_order(input logic [N-1:0] given);
    logic [N-1:0] word;
    int reversed;
    word = '0;
    for (int index = 0; index < n_i; index++) begin
      reversed = 0;
      for (int weight = 1; weight < n_i; weight *= 2) reversed = 2 * reversed + int'((index & weight) != 0);
      word[index] = given[reversed];
    end
    in_natural_order = word;
  endfunction

  task automatic pick_unfrozen_bits;
    logic [N-1:0] word, u;
    logic [4:0] parities;
    int count, half, upper;
    word = bits_i;
    if (BIT_REVERSED) word = in_natural_order(word);
    u = word;
    if (ANSWER == "codeword") begin
      // Each row of joins has n/2 bits of the mask.
      for (int index = 0; family_i == PPP && 2 << index / (n_i / 2) <= 32'(segments_i); index++) begin
        half = n_i / 2 >> index / (n_i / 2);
        upper = index % (n_i / 2) / half * 2 * half + index % half;
        if (tau_mask_i[index]) word[upper] = word[upper] ^ word[upper+half];
      end
      u = transformed(word);
    end
    if (!SYSTEMATIC) word = u;
    else if (ANSWER != "codeword") word = transformed(u);
    {count, parities} = '0;
    for (int position = 0; position < n_i; position++) begin
      if (unfrozen_i[position]) begin
        message[count] = word[position];
        parities[position%5] ^= u[position];
        count++;
      end else if (parity_checks_i[position]) begin
        if (u[position] !== parities[position%5]) $error("in the decoder's answer, bit %0d of u fails its parity check", position);
      end else if (u[position] !== 1'b0) begin
        $error("in the decoder's answer, bit %0d of u is %b, but it is frozen", position, u[position]);
      end
    end
  endtask

  task automatic deinterleave;
    logic [N-1:0] interleaved;
    int count;
    interleaved = message;
    count = 0;
    for (int run = 0; count < k_i; run++) begin
      for (int index = 0; index < k_i; index++) begin
        if (32'(RUNS[4*(k_i-1-index)+:4]) == run) begin
          message[index] = interleaved[count];
          count++;
        end
      end
    end
  endtask

  // The CRC spans the payload from `start` to `stop`, and stands in the message from `place` on.
  function automatic logic crc_passes(input int segment, input logic [32*PAYLOAD_WORDS-1:0] payload, input int start,
                                      input int stop, input int place);
    logic [31:0] register;
    int width;
    width = crc_widths_i[32*segment+:32];
    register = crc_inits_i[32*segment+:32];
    // An uplink CRC starts from 0, and takes the filler as it was decided.
    if (segment == 0 && has_filler_i && message[0]) register = crc_polys_i[31:0];
    for (int index = start; index < stop && width > 0; index++) begin
      register = register << 1 ^ crc_polys_i[32*segment+:32] & {32{register[width-1] ^ payload[index]}};
    end
    register ^= crc_masks_i[32*segment+:32];
    crc_passes = 1'b1;
    for (int index = 0; index < width; index++) crc_passes = crc_passes & (message[place+index] ~^ register[width-1-index]);
  endfunction

  task automatic pack;
    logic [32*PAYLOAD_WORDS-1:0] payload;
    logic [SEGMENTS-1:0] passed;
    logic [7:0] further;
    logic has_stopped;
    int length, start, stop, place, width;
    message = bits_i;
    if (ANSWER == "u" || ANSWER == "codeword") pick_unfrozen_bits();
    if (ANSWER != "payload" && is_interleaved) deinterleave();
    {payload, further, has_stopped, stop} = '0;
    {passed, length, place} = {{SEGMENTS{1'b1}}, n_i / 32'(segments_i), filler};
    for (int segment = 0; segment < 32'(segments_i); segment++) begin
      width = crc_widths_i[32*segment+:32];
      start = stop;
      stop -= width + int'(segment == 0 && has_filler_i);
      for (int position = segment * length; position < (segment + 1) * length; position++) stop += int'(unfrozen_i[position]);
      for (int index = start; index < stop; index++) payload[index] = message[place+index-start];
      place += stop - start;
      if (ANSWER == "payload" || GIVES_CRC) passed[segment] = crc_passed_i[segment];
      else passed[segment] = crc_passes(segment, payload, covers_payload_i && segment + 1 == 32'(segments_i) ? 0 : start, stop, place);
      if (ANSWER != "payload") place += width;
      // A CRC of no bits passes. A flag that the decoder does not give is false after an early stop.
      if (width == 0) passed[segment] = 1'b1;
      if (has_stopped && (!GIVES_CRC || width == 0)) passed[segment] = 1'b0;
      if (early_stop_i && (family_i == PPP || is_interleaved) && !passed[segment]) has_stopped = 1'b1;
      if (32'(segments_i) > 2) further[segment] = passed[segment];
    end
    if (has_stopped && segments_i == 1) passed[1] = 1'b0;
    packet <= {payload, metrics_i, 16'd0, further, 5'd0, stopped_early_i, &passed[SEGMENTS-1:1], passed[0]};
  endtask

  always @(posedge clk_i) begin
    if (!rst_ni || tvalid_o && tready_i && tlast_o) begin
      tvalid_o <= 1'b0;
      beat <= 0;
    end else if (take_i) begin
      pack();
      tvalid_o <= 1'b1;
    end else if (tvalid_o && tready_i) begin
      beat <= beat + 1;
    end
  end
  /* verilator lint_on BLKSEQ */
endmodule
