// Reads the vector set in the working folder, a frame at a time, into one of two slots. For inclusion in ppp_tb.

localparam file_t CODE = 3;
`ifdef PPP_ENCODER
localparam int LONGEST_FRAME = PAYLOAD_BITS;
`elsif PPP_SENT_BITS
localparam int LONGEST_FRAME = `PPP_SENT_BITS > N ? `PPP_SENT_BITS : N;
`else
localparam int LONGEST_FRAME = N;
`endif
`ifdef PPP_MAX_SEGMENTS
localparam int SEGMENTS = `PPP_MAX_SEGMENTS;
`else
localparam int SEGMENTS = 2;
`endif
localparam int CODE_WORDS = 3 + 3 * SEGMENTS + (2 + $clog2(SEGMENTS)) * SEGMENTS / 2 * ((N / SEGMENTS + 31) / 32);
// An answer is a payload after three words of flags and metrics, or sent bits alone.
localparam int HEADER_WORDS = ENCODER ? 0 : 3, ANSWER_WORDS = (ANSWER_BITS + 31) / 32, RESULT_WORDS = 3 + ANSWER_WORDS;
localparam int METRIC_DIGITS = METRIC_BITS > 24 ? 8 : 6;
// The bits of a mask of fields, as in set.hex and +check.
localparam int HAS_PAYLOAD = 0, HAS_CRC = 1, HAS_STOP = 2, HAS_METRICS = 3, HAS_CYCLES = 4, HAS_SENT = 5;
localparam logic [31:0] KNOWN_FIELDS = ENCODER ? 1 << HAS_SENT | 1 << HAS_CYCLES : (1 << HAS_SENT) - 1;

int frames;
logic [31:0] fields_of_set;
logic [31:0] code_words[2*CODE_WORDS];
logic [INPUT_BITS-1:0] llr_words[2*LONGEST_FRAME];
int code_lengths[2], answer_lengths[2];
// A frame is some segments of so many words. Each starts a new beat, and fills so many of a beat's lanes.
int segment_counts[2], segment_lengths[2], lane_counts[2];
// The expected response. A flag is a whole hex digit, so that no change to the file goes unseen.
logic [32*ANSWER_WORDS-1:0] expected_bits[2];
logic [31:0] expected_cycles[2], expected_first_metrics[2], expected_second_metrics[2], expected_flags[2];

task automatic rewind_frames;
  name_hex(CODE, "code.hex");
  name_hex(STIMULUS, "stimulus.hex");
  name_hex(RESPONSE, "response.hex");
endtask

// +code_byte, +code_line and their like say where a frame starts, which saves reading the frames before it.
task automatic skip_to_given_places(output logic are_given);
  longint value;
  are_given = $value$plusargs("code_byte=%d", value) != 0;
  if (are_given) file_places[CODE] = value;
  if ($value$plusargs("code_line=%d", value)) file_lines[CODE] = value;
  if ($value$plusargs("stimulus_byte=%d", value)) file_places[STIMULUS] = value;
  if ($value$plusargs("stimulus_line=%d", value)) file_lines[STIMULUS] = value;
  if ($value$plusargs("response_byte=%d", value)) file_places[RESPONSE] = value;
  if ($value$plusargs("response_line=%d", value)) file_lines[RESPONSE] = value;
endtask

// The first two words of a code packet say how long the packet, the frame and the answer are.
task automatic take_shape(input logic slot, input logic [31:0] word, input int payload_bits);
  logic has_joins;
  int length, sent, inputs, pairs_level, segments, half;
  length = 1 << (word & 15);
  sent = word[27:10] == 0 ? length : 32'(word[27:10]);
  has_joins = {word[29], word[7:6]} == 0;
  pairs_level = 32'(word[31:30]);
  segments = has_joins ? 2 << pairs_level : 1;
  half = length / 2 >> pairs_level;
  inputs = ENCODER ? payload_bits : sent;
  answer_lengths[slot] = ENCODER ? sent : payload_bits;
  segment_counts[slot] = ENCODER ? 1 : segments;
  segment_lengths[slot] = inputs / segment_counts[slot];
  lane_counts[slot] = half < P && !ENCODER ? half : P;
  code_lengths[slot] = 2 + (6 << pairs_level) + 32'(word[28]) + (has_joins ? ((3 + pairs_level) << pairs_level) * ((half + 31) / 32) : (length + 31) / 32);
  if (2 << pairs_level > (has_joins ? SEGMENTS : 2) || half == 0 || length < 8 || length > N || inputs > LONGEST_FRAME || inputs % segment_counts[slot] != 0) refuse_word(CODE);
  else if (answer_lengths[slot] > ANSWER_BITS || code_lengths[slot] > CODE_WORDS) refuse_word(CODE);
endtask

task automatic read_frame(input int frame);
  logic [31:0] word, digest;
  logic [32*ANSWER_WORDS-1:0] bits;
  int slot;
  slot = frame % 2;
  digest = mix(DIGEST_START, frame);
  resume_hex(CODE);
  resume_hex(STIMULUS);
  resume_hex(RESPONSE);

  code_lengths[slot] = 8;
  for (int index = 0; index < code_lengths[slot] && file_fault == NO_FAULT; index++) begin
    read_word(CODE, 32, word);
    code_words[slot*CODE_WORDS+index] = word;
    digest = mix(digest, word);
    if (index == 1) take_shape(1'(slot), code_words[slot*CODE_WORDS], word >> 16);
  end

  for (int index = 0; index < segment_counts[slot] * segment_lengths[slot] && file_fault == NO_FAULT; index++) begin
    read_word(STIMULUS, INPUT_BITS, word);
    llr_words[slot*LONGEST_FRAME+index] = word[INPUT_BITS-1:0];
    digest = mix(digest, word);
  end

  bits = 0;
  for (int digit = ((ENCODER ? answer_lengths[slot] : PAYLOAD_BITS) + 3) / 4 - 1; digit >= 0 && file_fault == NO_FAULT; digit--) begin
    read_digits(RESPONSE, 1, word);
    bits[4*digit+:4] = word[3:0];
  end
  expected_bits[slot] = bits;
  read_digits(RESPONSE, 8, word);
  if (word != digest && file_fault == NO_FAULT) begin
    abort($sformatf("file frame %0d of stimulus.hex or code.hex has changed: it does not match the digest in response.hex", frame));
  end
  read_digits(RESPONSE, 8, word);
  expected_cycles[slot] = word;
  read_digits(RESPONSE, METRIC_DIGITS, word);
  expected_second_metrics[slot] = word;
  read_digits(RESPONSE, METRIC_DIGITS, word);
  expected_first_metrics[slot] = word;
  read_digits(RESPONSE, SEGMENTS > 2 ? 5 : 3, word);
  expected_flags[slot] = word;
  end_line(RESPONSE);

  for (int file = int'(STIMULUS); file <= int'(CODE); file++) begin
    if (frame == frames - 1) expect_end(2'(file));
    pause_hex(2'(file));
  end
  abort_on_file_fault();
endtask
