#!/usr/bin/env bash
# A user's function that a GPU cannot run must be a compile error, even with lanerng's headers
# included as system headers, whose warnings are hidden.
#   check_host_functions.sh NVCC
set -euo pipefail
nvcc=$1
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

compile() {
  cat >"$work/user.cu" <<END
#include <lanerng/cuda/fill.hpp>
#include <lanerng/cuda/integrate.cuh>
#include <lanerng/cuda/kernel_generator.hpp>
using namespace lanerng;
template <int> struct Good { template <class X> __device__ double operator()(X) const { return 1; } };
template <int> struct Bad { template <class X> double operator()(X) const { return 1; } };
double of_value(double x) { return x; }
double of_point(const double* x) { return x[0]; }
template <class D> __global__ void draw(cuda::KernelGenerator<> g, D d, double* x) { *x = g.draw(d); }
void use(Generator<>& rng, double* out, const Box& box, cuda::KernelSource<>& source) { $1 }
END
  "$nvcc" -std=c++20 -arch=compute_75 -ptx -isystem "$root/include" "$work/user.cu" \
    -o "$work/user.ptx" >"$work/log" 2>&1
}

# Takes the body of a function, and patterns that must each match an error.
require_errors() {
  if compile "$1"; then
    echo "this compiled: $1"
    exit 1
  fi
  for pattern in "${@:2}"; do
    grep -q "error.*$pattern" "$work/log" || { cat "$work/log" && echo "no error has $pattern" && exit 1; }
  done
}

uses='lanerng::cuda::fill(rng, out, 1, inverse_transform(F<1>{}));
  lanerng::cuda::fill(rng, out, 1, accept_reject(F<2>{}, Proposal{F<3>{}, F<4>{}}, 1));
  lanerng::cuda::integrate<1>(rng, F<5>{}, box);
  draw<<<1, 1>>>(source.parent(), inverse_transform(F<6>{}), out);'
compile "${uses//F</Good<}" || { cat "$work/log" && exit 1; }
require_errors "${uses//F</Bad<}" '__host__ function.*Bad<.*'{1,2,3,4,5,6}'>.*must_be_device_code'

pointer="cannot call a host's function pointer"
require_errors 'lanerng::cuda::fill(rng, out, 1, inverse_transform(of_value));' "$pointer"
require_errors 'lanerng::cuda::fill(rng, out, 1, accept_reject(Good<1>{}, Proposal{Good<1>{}, of_value}, 1));' "$pointer"
require_errors 'lanerng::cuda::integrate<1>(rng, &of_point, box);' "$pointer"
