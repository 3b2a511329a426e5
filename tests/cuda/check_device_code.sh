#!/usr/bin/env bash
# Reads the device code, which needs no GPU.
#   check_device_code.sh NVCC DIRECTORY_WITH_THE_PTX_OF_USER_KERNELS DIRECTORY_WITH_THAT_OF_THE_SHARDS
set -euo pipefail
nvcc=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Approximate or flushing instructions, and ones with no rounding mode, which ptxas may contract.
inexact='\.(approx|full|ftz)[. ]|^\s*(add|sub|mul|mad)\.f(32|64)'

require_exact() {
  grep -q '\.rn\.f64' "$1"
  if grep -E -m 5 "$inexact" "$1"; then
    echo "$1 has the inexact instructions above"
    exit 1
  fi
}

# The check can fail: ordinary code trips it.
echo '__global__ void k(double* x) { x[0] = x[1] * x[2]; }' >"$work/plain.cu"
"$nvcc" -ptx "$work/plain.cu" -o "$work/plain.ptx"
grep -Eq "$inexact" "$work/plain.ptx"

for ptx in "$2"/user_kernels*.ptx "$3"/*.ptx; do
  require_exact "$ptx"
done

# No kernel of a table reads a double as eight single bytes.
awk '/\.entry/ { has_table = /(Density|Discrete|Empirical)Sampler/; tables += has_table }
  has_table && /ld\.global(\.nc)?\.[ub]8/ { print "a table is read a byte at a time:", $0; exit 1 }
  END { if (!tables) exit 1 }' "$3"/*.ptx

# A thread that steps a substream of xoshiro keeps its eight lanes in memory.
for ptx in "$3"/cuda_basic_*.ptx "$3"/utilities*.ptx; do
  main=$(grep -oE '\.entry \w*(Input|Uniform|BoxMuller|NormalInversion|Exponential|Ziggurat)Sampler\w*' "$ptx" |
    grep -v 'EngineColumns.*Xoshiro' | cut -d' ' -f2 | paste -sd,)
  "$(dirname "$nvcc")/ptxas" -v -arch="$(sed -n 's/^\.target //p' "$ptx")" --entry "$main" "$ptx" \
    -o "$work/cubin" 2>>"$work/report"
done
kernels=$(grep -c 'Compiling entry' "$work/report")
echo "$kernels uniform, normal and exponential kernels; most registers: $(grep -oE 'Used [0-9]+' "$work/report" | cut -d' ' -f2 | sort -n | tail -1)"
((kernels >= 20))
! grep 'spill' "$work/report" | grep -v ' 0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads'
