// The coverage bins of `pppolar vectors`, in the simulator's own database.
// They depend on the design and the codes, so the model names them, and each gets an instance of one covergroup.

class ppp_bin;
  int frames;

  covergroup frame_bin(string name) with function sample (bit is_hit);
    option.per_instance = 1;
    option.name = name;
    frame: coverpoint is_hit {bins hit = {1};}
  endgroup

  function new(string name);
    frame_bin = new(name);
  endfunction
endclass

// A frame counts only if the DUT answered it rightly.
class ppp_coverage extends uvm_component;
  `uvm_component_utils(ppp_coverage)
  int goal_percent = ppp_setting("goal", 100);
  ppp_bin named[string];

  function new(string name, uvm_component parent);
    super.new(name, parent);
  endfunction

  function void sample_frame(chandle model, bit is_right);
    for (int index = 0; ; index++) begin
      int frames;
      string name = pppolar_bin(model, index, frames);
      ppp_bin bin;
      if (name == "") break;
      if (named.exists(name) == 0) begin
        bin = new(name);
        named[name] = bin;
      end
      bin = named[name];
      bin.frame_bin.sample(is_right && frames > bin.frames);
      bin.frames = frames;
    end
  endfunction

  function void check_phase(uvm_phase phase);
    int hit = 0;
    foreach (named[name]) begin
      ppp_bin bin = named[name];
      bit is_hit = bin.frame_bin.get_inst_coverage() > 0.0;
      hit += int'(is_hit);
      $display("bin %s: %s", name, is_hit ? $sformatf("%0d frames", bin.frames) : "MISSED");
    end
    $display("Coverage: %0d of %0d bins", hit, named.size());
    if (100 * hit < goal_percent * named.size()) `uvm_error("COVERAGE", $sformatf("the goal is +goal=%0d percent", goal_percent))
  endfunction
endclass
