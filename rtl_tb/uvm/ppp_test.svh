// The environment, and a test that sends the set's frames and then random ones.

class ppp_env extends uvm_env;
  `uvm_component_utils(ppp_env)
  ppp_agent code, llr, result;
  ppp_checker scoreboard;

  function new(string name, uvm_component parent);
    super.new(name, parent);
  endfunction

  function void build_phase(uvm_phase phase);
    code = ppp_agent::type_id::create("code", this);
    llr = ppp_agent::type_id::create("llr", this);
    result = ppp_agent::type_id::create("result", this);
    result.is_sink = 1'b1;
    scoreboard = ppp_checker::type_id::create("scoreboard", this);
  endfunction

  function void connect_phase(uvm_phase phase);
    code.monitor.packets.connect(scoreboard.code_port);
    llr.monitor.packets.connect(scoreboard.frame_port);
    result.monitor.packets.connect(scoreboard.result_port);
  endfunction
endclass

class ppp_test extends uvm_test;
  `uvm_component_utils(ppp_test)
  // A further result, or a failed assertion, would show in these cycles after the last frame.
  localparam int CLOSING_CYCLES = 3;
  ppp_env env;
  int sent;
  // Several times what a decoder takes that has one PE for all its paths.
  int timeout = ppp_setting("timeout", 8 * `PPP_L * `PPP_N * $clog2(`PPP_N) + 1000);
  local bit has_ended;

  function new(string name, uvm_component parent);
    super.new(name, parent);
  endfunction

  function void build_phase(uvm_phase phase);
    env = ppp_env::type_id::create("env", this);
  endfunction

  task send(ppp_frames frames);
    frames.codes = env.code.sequencer;
    frames.start(env.llr.sequencer);
    sent += frames.sent;
  endtask

  // Override this to send other sequences.
  virtual task send_all();
    send(ppp_set_frames::type_id::create("set_frames"));
    send(ppp_random_frames::type_id::create("random_frames"));
  endtask

  function bit is_quiet(ppp_agent agent);
    return agent.monitor.edges - agent.monitor.last_beat > longint'(timeout);
  endfunction

  task run_phase(uvm_phase phase);
    ppp_stream_t stream = env.result.monitor.stream;
    phase.raise_objection(this);
    fork
      forever begin
        @(posedge stream.clk);
        if (is_quiet(env.code) && is_quiet(env.llr) && is_quiet(env.result)) begin
          `uvm_fatal("TIMEOUT", $sformatf("the DUT took and gave nothing for +timeout=%0d cycles", timeout))
        end
      end
    join_none
    send_all();
    while (env.scoreboard.checked < sent) @(posedge stream.clk);
    repeat (CLOSING_CYCLES) @(posedge stream.clk);
    if (env.result.monitor.packet != null) `uvm_error("PROTOCOL", "a result is offered after the last frame's")
    has_ended = 1'b1;
    phase.drop_objection(this);
  endtask

  function void final_phase(uvm_phase phase);
    uvm_report_server server = uvm_report_server::get_server();
    int errors = server.get_severity_count(UVM_ERROR) + server.get_severity_count(UVM_FATAL);
    ppp_passed = has_ended && errors == 0 && env.scoreboard.failed == 0 && sent > 0;
    if (ppp_passed) $display("PASS: %0d frames match the model in the fields of +check=%0d%s", sent, env.scoreboard.fields,
                             env.scoreboard.left_open);
  endfunction
endclass
