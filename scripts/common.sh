# shellcheck shell=bash
# Sourced by the scripts that run the RTL: moves to the checkout, finds the binary and makes a scratch folder, $work.
# PPPOLAR names a binary to use in place of a release build.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
if [ -z "${PPPOLAR:-}" ]; then
  cargo build --release --quiet
  PPPOLAR=${CARGO_TARGET_DIR:-target}/release/pppolar
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# small_design_set DESIGN VECTORS-ARGUMENTS...: a set for a design of rtl_tb/mutants/designs.txt.
small_design_set() {
  local overrides
  IFS='|' read -ra overrides < <(grep "^$1|" rtl_tb/mutants/designs.txt | cut -d'|' -f2-)
  shift
  overrides=("${overrides[@]/#/--set=}")
  "$PPPOLAR" vectors small "${overrides[@]/#--set=--/--}" "$@" >/dev/null
}
