// Sequences of frames, each after its code. Start one on the LLR agent's sequencer, with `codes` set to the code agent's.

virtual class ppp_frames extends uvm_sequence #(ppp_packet);
  uvm_sequencer_base codes;
  int sent;
  protected chandle model = ppp_open_model();
  protected pppolar_words_t words;
  local ppp_packet loaded;

  function new(string name);
    super.new(name);
  endfunction

  protected function ppp_packet code_packet();
    pppolar_packet_t packet;
    ppp_packet code = new("code");
    int length = pppolar_checked(pppolar_code_packet(model, packet, PPPOLAR_MAX_PACKET));
    for (int index = 0; index < length; index++) code.beats.push_back(ppp_beat_t'(packet[index]));
    return code;
  endfunction

  // Sends the model's code if that is new, and then `words`. Unused lanes carry noise.
  protected task send_frame();
    ppp_packet code = code_packet(), frame = new("frame");
    int parts = ppp_property(model, "parts"), lanes = ppp_property(model, "lanes");
    int length = ppp_property(model, "sent_bits") / parts;
    bit is_new = 1'b1;
    if (loaded != null) is_new = loaded.beats != code.beats;
    if (is_new) begin
      loaded = code;
      start_item(code, -1, codes);
      finish_item(code);
    end
    for (int part = 0; part < parts; part++) begin
      for (int first = 0; first < length; first += lanes) begin
        ppp_beat_t beat = {($bits(ppp_beat_t) / 32) {$urandom}};
        for (int lane = 0; lane < lanes && first + lane < length; lane++) begin
          beat[lane*WORD_BITS+:WORD_BITS] = WORD_BITS'(words[part*length+first+lane]);
        end
        frame.beats.push_back(beat);
      end
    end
    start_item(frame);
    finish_item(frame);
    sent++;
  endtask
endclass

// Every frame of the vector set.
class ppp_set_frames extends ppp_frames;
  `uvm_object_utils(ppp_set_frames)

  function new(string name = "set_frames");
    super.new(name);
  endfunction

  task body();
    forever begin
      if (pppolar_checked(pppolar_next_frame(model, words, PPPOLAR_MAX_N)) == 0) break;
      send_frame();
    end
  endtask
endclass

// What a random frame is like. Extend it with constraints of your own, and override it in the factory.
class ppp_channel extends uvm_object;
  `uvm_object_utils(ppp_channel)
  // The sent bits' size and the noise's deviation, in percent of the largest input word.
  rand int signal, noise;
  // The percentage of words that are erased to 0, and of those that are the most negative word.
  rand int erased, most_negative;
  rand bit changes_code;

  constraint loudness {signal dist {0 :/ 1, [3 : 50] :/ 7, [51 : 200] :/ 2};}
  constraint near_the_limit {
    noise inside {[0 : 200]};
    signal > 0 -> noise >= signal / 2 && noise <= 2 * signal;
  }
  constraint damage {
    erased dist {0 :/ 4, [1 : 30] :/ 1};
    most_negative dist {0 :/ 4, [1 : 10] :/ 1};
  }

  function new(string name = "channel");
    super.new(name);
  endfunction
endclass

// Random payloads in the set's codes, each through a random channel.
class ppp_random_frames extends ppp_frames;
  `uvm_object_utils(ppp_random_frames)
  localparam int LARGEST = (1 << (WORD_BITS - 1)) - 1, MOST_CODES = 1000, MOST_DRAWS = 1000;
  int frames = ppp_setting("frames", 100);

  function new(string name = "random_frames");
    super.new(name);
  endfunction

  local function void load(ppp_packet code);
    pppolar_packet_t packet;
    foreach (code.beats[index]) packet[index] = code.beats[index][31:0];
    void'(pppolar_checked(pppolar_load_code(model, packet, code.beats.size())));
  endfunction

  // Returns whether the frame has just one right answer.
  local function bit transmit(ppp_channel channel);
    pppolar_bits_t payload, codeword;
    int bits = ppp_property(model, "payload_bits"), least = -LARGEST - 1;
    for (int index = 0; index < bits; index++) payload[index] = 8'($urandom_range(1));
    bits = pppolar_checked(pppolar_encode(model, payload, bits, codeword, PPPOLAR_MAX_N));
    for (int index = 0; index < bits; index++) begin
      // Three uniform draws from -1 to 1 add up to a deviation of 1.
      real level = codeword[index] != 0 ? -channel.signal : channel.signal;
      int word;
      repeat (3) level += channel.noise * ($urandom_range(2000) / 1000.0 - 1.0);
      word = int'(level * LARGEST / 100.0);
      words[index] = word > LARGEST ? LARGEST : word < least ? least : word;
      if (int'($urandom_range(99)) < channel.erased) words[index] = 0;
      if (int'($urandom_range(99)) < channel.most_negative) words[index] = least;
    end
    return pppolar_checked(pppolar_admit(model, words, bits)) != 0;
  endfunction

  task body();
    ppp_channel channel = ppp_channel::type_id::create("channel");
    ppp_packet known[$];
    repeat (MOST_CODES) begin
      if (pppolar_checked(pppolar_next_frame(model, words, PPPOLAR_MAX_N)) > 0) known.push_back(code_packet());
    end
    repeat (frames) begin
      bit stands = 1'b0;
      for (int draw = 0; draw < MOST_DRAWS && !stands; draw++) begin
        if (channel.randomize() == 0) break;
        if (channel.changes_code) load(known[$urandom_range(known.size()-1)]);
        stands = transmit(channel);
      end
      if (!stands) `uvm_fatal("SETUP", "the channel's constraints give no frame that has just one right answer")
      send_frame();
    end
  endtask
endclass
