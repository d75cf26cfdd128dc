# Yosys's script for the target `place`.
yosys -import
source edalize_yosys_procs.tcl
verilog_defaults -push
verilog_defaults -add -defer
set_incdirs
read_files
read_verilog -sv -overwrite ecp5_crossbar.sv ecp5_magnitude_pes.sv
verilog_defaults -pop
read_verilog -lib -specify +/ecp5/cells_sim.v

# Yosys 0.23 drops the sign when it makes a LUT of a comparison of up to four bits. It leaves an adder alone.
hierarchy -top $top
procs
alumacc *ppp_quantiser*

# Each distinct module is simplified once, which takes a fraction of the time. LUTs are then mapped across modules.
set options {-nowidelut -abc9 -nodsp}
synth_ecp5 -top $top {*}$options -noflatten -run :map_ram
# A block RAM lies far from its logic, which is not worth it for a few rows.
setattr -set ram_style {"distributed"} {t:$mem_v2} r:SIZE<8 %i
synth_ecp5 {*}$options -run map_ram:map_gates
opt_clean -purge
flatten
opt_expr -keepdc
opt_merge
opt_clean
wreduce
opt_clean

# Wires take most of the time, so every path gets its fewest LUTs, and not only the one that ABC finds longest.
scratchpad -set abc9.script {+&sweep;&if,-g,-K,6;&st;&dch,-f;&if,-W,1000,-t,-C,16,-A,3}
synth_ecp5 {*}$options -run map_gates:check
stat
blackbox =A:whitebox
write_json $name.json
