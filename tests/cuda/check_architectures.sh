#!/usr/bin/env bash
# Reads which GPUs the built library has code for, and which ones other settings would give it.
#   check_architectures.sh NVCC LIBRARY ITS_ARCHITECTURES
set -euo pipefail
nvcc=$1
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Every file of kernels has PTX for sm_75, which the driver compiles for any later GPU.
if [[ $3 == *75-virtual* ]]; then
  python3 "$root/tests/cuda/list_device_code.py" "$2" >"$work/listing"
  grep -q "$([[ $3 == *75-real* ]] && echo sm_75 || echo compute_75)" "$work/listing"
  if grep -v 'compute_75' "$work/listing"; then
    exit 1
  fi
fi

codes() {
  rm -rf "$work/build"
  cmake -S "$root" -B "$work/build" -DCMAKE_CUDA_COMPILER="$nvcc" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
    -DBUILD_TESTING=OFF -DLANERNG_BUILD_CLI=OFF -DLANERNG_FORTRAN=OFF -DLANERNG_MPI=OFF -DLANERNG_SIMD=OFF "$@" >/dev/null
  grep -m 1 'generate-code' "$work/build/compile_commands.json" | grep -oE 'code=\[[^]]*' |
    cut -d[ -f2 | paste -sd,
}
unset CUDAARCHS
usual=$(codes)
echo "by default: $usual"
[[ $usual == sm_75,sm_80,sm_90,*compute_75 ]]
[[ $(codes -DCMAKE_CUDA_ARCHITECTURES=86-real) == sm_86 ]]
[[ $(CUDAARCHS=89 codes) == compute_89,sm_89 ]]
