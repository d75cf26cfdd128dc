# Yosys's script for the target `place`.
yosys -import
source edalize_yosys_procs.tcl
verilog_defaults -push
verilog_defaults -add -defer
set_incdirs
read_files
verilog_defaults -pop

# Yosys 0.23 drops the sign when it makes a LUT of a comparison of up to four bits. It leaves an adder alone.
hierarchy -top $top
procs
alumacc *ppp_quantiser*

# Each distinct module is simplified once, which takes a fraction of the time. LUTs are then mapped across modules.
set options {-nowidelut -abc9 -nodsp}
synth_ecp5 -top $top {*}$options -noflatten -run :map_gates
opt_clean -purge
flatten
opt_expr -keepdc
opt_merge
opt_clean
wreduce
opt_clean
synth_ecp5 {*}$options -run map_gates:
write_json $name.json
