// An agent for one stream. It sends packets, or as a sink takes them, with stalls; and its monitor checks the handshake.

class ppp_packet extends uvm_sequence_item;
  `uvm_object_utils(ppp_packet)
  ppp_beat_t beats[$];
  // The monitor's count of clock edges: when the first beat was offered and taken, and when the last was taken.
  longint offered, started, ended;

  function new(string name = "packet");
    super.new(name);
  endfunction
endclass

class ppp_driver extends uvm_driver #(ppp_packet);
  `uvm_component_utils(ppp_driver)
  ppp_stream_t stream;
  bit is_sink;
  int stall_percent = ppp_setting("stall", 20);

  function new(string name, uvm_component parent);
    super.new(name, parent);
  endfunction

  function bit stalls();
    return int'($urandom_range(99)) < stall_percent;
  endfunction

  task idle();
    stream.own_valid <= 1'b0;
    stream.own_last <= 1'($urandom);
    stream.own_data <= {($bits(ppp_beat_t) / 32) {$urandom}};
  endtask

  task send(ppp_packet packet);
    foreach (packet.beats[index]) begin
      while (stalls()) @(posedge stream.clk);
      stream.own_valid <= 1'b1;
      stream.own_last <= index == packet.beats.size() - 1;
      stream.own_data <= packet.beats[index];
      do @(posedge stream.clk); while (stream.ready !== 1'b1);
      idle();
    end
  endtask

  // For every other packet it waits for tvalid before it raises tready, as a receiver may.
  task take();
    bit waits;
    forever begin
      @(posedge stream.clk);
      if (stream.valid && stream.ready && stream.last) waits = !waits && stall_percent > 0;
      stream.own_ready <= !stalls() && (stream.valid === 1'b1 || !waits);
    end
  endtask

  task run_phase(uvm_phase phase);
    if (is_sink) take();
    idle();
    do @(posedge stream.clk); while (stream.rst_n !== 1'b1);
    forever begin
      seq_item_port.get_next_item(req);
      send(req);
      seq_item_port.item_done();
    end
  endtask
endclass

class ppp_monitor extends uvm_monitor;
  `uvm_component_utils(ppp_monitor)
  ppp_stream_t stream;
  uvm_analysis_port #(ppp_packet) packets;
  // The one that is passing, if any.
  ppp_packet packet;
  longint edges, last_beat;

  covergroup handshake with function sample (bit [1:0] valid_and_ready);
    option.per_instance = 1;
    state: coverpoint valid_and_ready {bins idle = {[0 : 1]}; bins waits = {2}; bins passes = {3};}
  endgroup

  function new(string name, uvm_component parent);
    super.new(name, parent);
    packets = new("packets", this);
    handshake = new();
  endfunction

  task run_phase(uvm_phase phase);
    logic [$bits(ppp_beat_t)+1:0] held, now;
    bit is_held;
    forever begin
      @(posedge stream.clk);
      edges++;
      if (stream.rst_n !== 1'b1) begin
        if (edges > 1 && stream.valid !== 1'b0) `uvm_fatal("PROTOCOL", "tvalid is not low during reset")
        continue;
      end
      now = {stream.valid, stream.last, stream.data};
      if ($isunknown({stream.valid, stream.ready, stream.valid && stream.last})) `uvm_fatal("PROTOCOL", "tvalid, tready or tlast is unknown")
      if (is_held && now !== held) `uvm_fatal("PROTOCOL", "a beat is changed or withdrawn before it is taken")
      held = now;
      is_held = stream.valid && !stream.ready;
      handshake.sample({stream.valid, stream.ready});
      if (stream.valid && packet == null) begin
        packet = new();
        packet.offered = edges;
      end
      if (stream.valid && stream.ready) begin
        if (packet.beats.size() == 0) packet.started = edges;
        if (packet.beats.size() > PPPOLAR_MAX_N) `uvm_fatal("PROTOCOL", "a packet has no tlast")
        packet.beats.push_back(stream.data);
        packet.ended = edges;
        last_beat = edges;
        if (stream.last) begin
          packets.write(packet);
          packet = null;
        end
      end
    end
  endtask
endclass

// Its interface is `stream` in the configuration database. Make it passive to watch a decoder inside your own system.
class ppp_agent extends uvm_agent;
  `uvm_component_utils(ppp_agent)
  bit is_sink;
  uvm_sequencer #(ppp_packet) sequencer;
  ppp_driver driver;
  ppp_monitor monitor;

  function new(string name, uvm_component parent);
    super.new(name, parent);
  endfunction

  function void build_phase(uvm_phase phase);
    super.build_phase(phase);
    monitor = ppp_monitor::type_id::create("monitor", this);
    if (!uvm_config_db#(ppp_stream_t)::get(this, "", "stream", monitor.stream)) `uvm_fatal("SETUP", "no `stream` is set")
    if (get_is_active() == UVM_PASSIVE) return;
    sequencer = new("sequencer", this);
    driver = ppp_driver::type_id::create("driver", this);
    driver.stream = monitor.stream;
    driver.is_sink = is_sink;
  endfunction

  function void connect_phase(uvm_phase phase);
    if (driver != null) driver.seq_item_port.connect(sequencer.seq_item_export);
  endfunction
endclass
