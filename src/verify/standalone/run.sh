#!/bin/sh
# sh run.sh SIMULATOR [ARGUMENTS FOR ITS COMPILER]
# Builds and runs the bench in this folder, and leaves record.txt for `pppolar verify --record`. It gives no verdict itself.
# PLUSARGS, such as +seed=7, comes before the plusargs below. The commands for verilator and icarus are tested; the others are not.
# shellcheck disable=SC2046,SC2086
set -eu
cd "$(dirname "$0")"
rm -f record.txt record.part log.txt
simulator=${1:-}
[ $# -eq 0 ] || shift
case " $* " in *" -D"* | *" -d "* | *+define+* | *"-define "*)
  echo "The record would not show that macro: write the folder with --define" >&2 && exit 2 ;;
esac
top={top}
plusargs="+record=record.part +script=$simulator ${PLUSARGS:-} {plusargs}"

case $simulator in
vcs)
  [ ! -s vhdl.f ] || vhdlan -full64 -vhdl08 -f vhdl.f
  vlogan -full64 -sverilog -f files.f "$@"
  vcs -full64 -o simv $top
  set -- ./simv $plusargs
  ;;
xcelium)
  xrun -64bit -clean -elaborate -sv -v200x $(cat vhdl.f) -f files.f -top $top "$@"
  set -- xrun -64bit -R $plusargs
  ;;
questa)
  rm -rf work && vlib work
  [ ! -s vhdl.f ] || vcom -2008 -f vhdl.f
  vlog -sv -mfcu -f files.f "$@"
  set -- vsim -c $top $plusargs -do 'run -all; quit -f'
  ;;
vivado)
  rm -rf xsim.dir
  [ ! -s vhdl.f ] || xvhdl -2008 $(cat vhdl.f)
  xvlog -sv $(sed 's/^+incdir+/-i /; s/^+define+/-d /' files.f) "$@"
  xelab -s bench $top
  set -- xsim bench -R $(echo " $plusargs" | sed 's/ +/ -testplusarg /g')
  ;;
verilator | icarus)
  [ ! -s vhdl.f ] || { echo "$simulator has no VHDL; pppolar verify runs it beside GHDL" >&2 && exit 2; }
  # `make` cannot build under a path with spaces.
  build=$(mktemp -d)
  trap 'rm -rf "$build"' EXIT
  if [ "$simulator" = icarus ]; then
    iverilog -g2012 -s $top -o "$build/bench" -f files.f "$@"
    set -- vvp -N "$build/bench" $plusargs
  else
    cp pppolar/verilator_main.cpp "$build"
    verilator --cc --exe --build --Mdir "$build" -o bench --top-module $top --no-timing --unroll-count 8192 --unroll-stmts 200 \
      {verilator} -f files.f "$build/verilator_main.cpp" "$@"
    set -- "$build/bench" $plusargs
  fi
  ;;
*)
  echo "usage: sh run.sh vcs|xcelium|questa|vivado|verilator|icarus [ARGUMENTS FOR ITS COMPILER]" >&2
  exit 2
  ;;
esac

status=0
"$@" >log.txt 2>&1 || status=$?
[ -f record.part ] || { cat log.txt >&2 && exit 2; }
# Most simulators only print a failed assertion, and run on. The record then loses its end, so that it cannot pass.
errors=$(awk '/PPP powers up/ { early = 1 } /PPP is reset/ { early = 0 }
  !early && /(ERROR|FATAL|Error|Fatal)( \(.*\))?:|%Error|%Fatal|\*[EF],|started at .* failed at/' log.txt)
if [ $status -ne 0 ] || [ -n "$errors" ]; then
  printf 'The simulator ended with status %d, and log.txt says:\n%s\n' $status "$errors" | head -20 >&2
  { grep -v -e '^done ' -e '^seal ' record.part && echo assertion; } >record.txt
  rm record.part
else
  mv record.part record.txt
fi
echo "Wrote record.txt; pppolar verify --record gives the verdict"
