#!/usr/bin/env bash
# A newcomer's usual mistakes get one plain line from the compiler, before anything else.
#   check_mistakes.sh COMPILER
set -euo pipefail
compiler=$1
root=$(cd "$(dirname "$0")/../.." && pwd)

# Prints the errors and warnings of a function's body, and "compiled" if it does.
messages() {
  printf '%s\n' '#include <lanerng/lanerng.hpp>' '#include <algorithm>' '#include <array>' '#include <cmath>' 'using namespace lanerng;' \
    "void use(Generator<>& rng, Substreams<>& paths) { $1 }" |
    { LC_ALL=C "$compiler" -std=c++20 "${@:2}" -isystem "$root/include" -fsyntax-only -x c++ - 2>&1 &&
      echo compiled; } | grep -E ': (fatal )?(error|warning):|^compiled' || true
}

# Takes messages, the most that there may be, and a pattern for all of them together.
expect() {
  # shellcheck disable=SC2053
  if [[ $1 != $3 ]] || (($(wc -l <<<"$1") > $2)); then
    printf 'expected %s, got:\n%s\n' "$3" "$1"
    exit 1
  fi
}

expect "$(messages '' -std=c++17)" 3 '*needs C++20: compile with -std=c++20*'
expect "$(messages '' -U__SIZEOF_INT128__)" 3 '*clang-cl in place of MSVC*'
expect "$(cmake -DCMAKE_CXX_COMPILER_ID=MSVC -P "$root/cmake/system.cmake" 2>&1 | tr -s '\n ' ' ')" 1 \
  '*Error*needs GCC or Clang, and this compiler is MSVC*clang-cl*'
expect "$(messages 'std::vector<int> x(9); rng.fill(x, Normal{});')" 3 '*of double or float for a real*'
expect "$(messages 'double x[9]; paths.fill(x, Poisson{});')" 3 '*or bool for an integer one*'
expect "$(messages 'rng.fill(std::vector<double>(9), Normal{});')" 3 '*warning*values are lost*compiled'
expect "$(messages 'paths.fill(std::array<float, 9>{}, Normal{});')" 3 '*warning*values are lost*compiled'
expect "$(messages 'Buffered gap{rng, Exponential{}};')" 2 '*pass rng.stream(k) or std::move(rng)*'
expect "$(messages 'Real x; if (x > 0) { x = 1; }')" 2 '*write lanerng::where*'
expect "$(messages 'Real x; x = std::tan(x);')" 2 '*without std::*'
expect "$(messages 'Real x; using std::max; x = max(x, x) * pow(x, 2.0) + fma(x, 2.0, 1) + exp(2.0);')" 1 compiled
[[ $(messages 'int x[9]; std::shuffle(x, x + 9, rng.engine());') != *compiled ]]
expect "$(messages 'int x[9]; std::shuffle(x, x + 9, rng); Generator seeded{42}, unseeded;')" 1 compiled
expect "$(echo 'void use(lanerng_generator* rng) { lanerng_discard(rng, 1); }' |
  LC_ALL=C "$compiler" -include "$root/include/lanerng/lanerng.h" -x c -c - -o /dev/null 2>&1 | grep '^<stdin>.*warning:')" 1 \
  '*ignoring return value*'
expect "$(messages 'double x[9]; rng.fill(std::span(x), Normal{}); rng.fill(x, Normal{});')" 1 compiled
expect "$(messages '[](auto& g) { int x[9]; static_assert(!requires { g.fill(x, Normal{}); }); }(rng);')" 1 compiled
