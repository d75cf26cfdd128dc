// The scoreboard. It knows only what the monitors saw, and asks the live model what each frame should give.
`uvm_analysis_imp_decl(_code)
`uvm_analysis_imp_decl(_frame)
`uvm_analysis_imp_decl(_result)

class ppp_checker extends uvm_scoreboard;
  `uvm_component_utils(ppp_checker)
  // The bits of a mask of fields, as in set.hex and +check.
  localparam int PAYLOAD = 0, CRC = 1, STOP = 2, METRICS = 3, CYCLES = 4, HEADER_WORDS = 3;

  uvm_analysis_imp_code #(ppp_packet, ppp_checker) code_port;
  uvm_analysis_imp_frame #(ppp_packet, ppp_checker) frame_port;
  uvm_analysis_imp_result #(ppp_packet, ppp_checker) result_port;
  ppp_coverage coverage;
  int fields, checked, failed;
  string left_open;
  local chandle model = ppp_open_model();
  local ppp_packet codes[$], frames[$];
  local bit is_right;

  function new(string name, uvm_component parent);
    super.new(name, parent);
    code_port = new("code_port", this);
    frame_port = new("frame_port", this);
    result_port = new("result_port", this);
    fields = ppp_property(model, "fields") & ppp_setting("check", -1);
    case (ppp_property(model, "open"))
      0: left_open = "";
      1: left_open = ", with ties left open";
      2: left_open = ", with most_negative left open";
      default: left_open = ", with ties and most_negative left open";
    endcase
  endfunction

  function void build_phase(uvm_phase phase);
    coverage = ppp_coverage::type_id::create("coverage", this);
    if (!fields[PAYLOAD]) `uvm_fatal("SETUP", "+check must select the payload")
    expect_parameter("N", `PPP_N);
    expect_parameter("P", `PPP_P);
    expect_parameter("L", `PPP_L);
    expect_parameter("CHANNEL_BITS", `PPP_CHANNEL_BITS);
    expect_parameter("GUARD_BITS", `PPP_GUARD_BITS);
  endfunction

  local function void expect_parameter(string name, int value);
    if (pppolar_parameter(model, name) != value) `uvm_fatal("SETUP", {"the set and the compiled design.svh differ in ", name})
  endfunction

  function void write_code(ppp_packet code);
    codes.push_back(code);
  endfunction

  function void write_frame(ppp_packet frame);
    frames.push_back(frame);
  endfunction

  // A code applies from the first frame that has not begun.
  local function void load_code(ppp_packet frame);
    pppolar_packet_t packet;
    while (codes.size() > 0) begin
      ppp_packet code = codes[0];
      if (code.ended > frame.started) break;
      foreach (code.beats[index]) packet[index] = code.beats[index][31:0];
      void'(pppolar_checked(pppolar_load_code(model, packet, code.beats.size())));
      void'(codes.pop_front());
    end
  endfunction

  // Returns the number of payload bits.
  local function int decode(ppp_packet frame, output pppolar_bits_t payload);
    pppolar_words_t words;
    int parts = ppp_property(model, "parts"), lanes = ppp_property(model, "lanes"), count = ppp_property(model, "sent_bits");
    int length = count / parts, beats = (length + lanes - 1) / lanes;
    if (frame.beats.size() != parts * beats || count > PPPOLAR_MAX_N) `uvm_fatal("SETUP", "a frame does not fit its code, or PPPOLAR_MAX_N")
    for (int index = 0; index < count; index++) begin
      ppp_beat_t beat = frame.beats[index/length*beats+index%length/lanes];
      words[index] = int'(signed'(beat[index%length%lanes*WORD_BITS+:WORD_BITS]));
    end
    return pppolar_checked(pppolar_decode(model, words, count, payload, PPPOLAR_MAX_N));
  endfunction

  local function void fail(string why);
    is_right = 1'b0;
    `uvm_error("MISMATCH", $sformatf("frame %0d: %s", checked, why))
  endfunction

  local function void expect_field(int field, string name, logic [31:0] observed);
    int expected;
    if (!fields[field]) return;
    expected = pppolar_checked(pppolar_result(model, name));
    if (observed !== expected) fail($sformatf("%s: expected %0d, observed %0d", name, expected, observed));
  endfunction

  function void write_result(ppp_packet result);
    pppolar_bits_t payload;
    ppp_packet frame = frames.size() > 0 ? frames[0] : result;
    logic [31:0] flags = result.beats[0][31:0];
    int bits, words;
    if (result.offered <= frame.ended) `uvm_fatal("PROTOCOL", "a result is offered before its frame has been sent")
    void'(frames.pop_front());
    load_code(frame);
    bits = decode(frame, payload);
    words = HEADER_WORDS + (bits + 31) / 32;
    if (result.beats.size() != words) `uvm_fatal("PROTOCOL", $sformatf("tlast is on beat %0d of %0d", result.beats.size(), words))
    is_right = 1'b1;
    for (int index = 0; index < 32 * (words - HEADER_WORDS) && is_right; index++) begin
      if (result.beats[HEADER_WORDS+index/32][index%32] !== (index < bits && payload[index] != 0)) fail($sformatf("payload bit %0d differs", index));
    end
    expect_field(CRC, "crc_first", 32'(flags[0]));
    expect_field(CRC, "crc_second", 32'(flags[1]));
    if (ppp_property(model, "segments") > 2) begin
      expect_field(CRC, "segment_crc", 32'(flags[15:8]));
      flags[15:8] = '0;
    end
    expect_field(STOP, "stopped_early", 32'(flags[31:2]));
    expect_field(METRICS, "metric_first", result.beats[1][31:0]);
    expect_field(METRICS, "metric_second", result.beats[2][31:0]);
    expect_field(CYCLES, "cycles", 32'(result.offered - frame.ended - 1));
    coverage.sample_frame(model, is_right);
    checked++;
    failed += int'(!is_right);
  endfunction

  function void check_phase(uvm_phase phase);
    if (checked == 0) `uvm_error("MISSING", "no frame was checked")
    if (frames.size() > 0) `uvm_error("MISSING", $sformatf("%0d frames have no result", frames.size()))
  endfunction
endclass
