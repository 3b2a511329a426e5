#!/usr/bin/env bash
# Builds and runs the manual's C++ samples, each a whole program, and runs its lanerng commands.
#   check_docs.sh COMPILER BUILD_DIRECTORY
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

awk '/^```/ { file = "" } file { print > file } /^```cpp/ { file = "sample" ++n ".cpp" }' \
  "$root/README.md" "$root"/docs/*.md
for sample in sample*.cpp; do
  "$1" -std=c++20 -I"$root/include" "$sample" -L"$2/src" -L"$2/src/analysis" -llanerng_analysis \
    -llanerng -pthread -o sample
  LD_LIBRARY_PATH=$2/src:$2/src/analysis ./sample
done

grep -hE '^(lanerng |printf )' "$root/README.md" "$root"/docs/*.md | grep -v dieharder >commands
PATH=$2/bin:$PATH bash -ex commands >/dev/null
