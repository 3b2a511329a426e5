#!/usr/bin/env bash
# Reads the device code, which needs no GPU.
#   check_device_code.sh NVCC ARCHITECTURE DIRECTORY_WITH_THE_PTX_OF_USER_KERNELS
set -euo pipefail
nvcc=$1
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Approximate or flushing instructions, and ones with no rounding mode, which ptxas may contract.
inexact='\.(approx|full|ftz)[. ]|^\s*(add|sub|mul|mad)\.f(32|64)'

require_exact() {
  grep -q 'fma.rn.f64' "$1"
  if grep -E -m 5 "$inexact" "$1"; then
    echo "$1 has the inexact instructions above"
    exit 1
  fi
}

# The check can fail: ordinary code trips it.
echo '__global__ void k(double* x) { x[0] = x[1] * x[2]; }' >"$work/plain.cu"
"$nvcc" -ptx "$work/plain.cu" -o "$work/plain.ptx"
grep -Eq "$inexact" "$work/plain.ptx"

for ptx in "$3"/user_kernels*.ptx; do
  require_exact "$ptx"
done

for width in wide narrow; do
  "$nvcc" -std=c++20 -arch="compute_$2" -ptx -I"$root/include" "$root/src/cuda/kernels_$width.cu" \
    -o "$work/$width.ptx"
  require_exact "$work/$width.ptx"
  main=$(grep -oE '\.entry \w*(Uniform|BoxMuller|NormalInversion|Exponential)Sampler\w*' "$work/$width.ptx" |
    cut -d' ' -f2 | paste -sd,)
  "$(dirname "$nvcc")/ptxas" -v -arch="sm_$2" --entry "$main" "$work/$width.ptx" \
    -o "$work/cubin" 2>>"$work/report"
done
kernels=$(grep -c 'Compiling entry' "$work/report")
echo "$kernels uniform, normal and exponential kernels; most registers: $(grep -oE 'Used [0-9]+' "$work/report" | cut -d' ' -f2 | sort -n | tail -1)"
((kernels >= 20))
! grep 'spill' "$work/report" | grep -v ' 0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads'
