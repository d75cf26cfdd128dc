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
