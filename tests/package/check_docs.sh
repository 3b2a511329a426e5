#!/usr/bin/env bash
# Builds and runs the manual's samples, each a whole program, and runs its lanerng commands.
#   check_docs.sh COMPILER BUILD_DIRECTORY
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

awk '/^```/ { file = "" } file { print > file } 
  /^```(cpp|c|fortran)$/ { file = "sample" ++n "." ($0 ~ /fortran/ ? "f90" : substr($0, 4)) }' \
  "$root/README.md" "$root"/docs/*.md
for sample in sample*.cpp; do
  "$1" -std=c++20 -I"$root/include" "$sample" -L"$2/src" -L"$2/src/analysis" -llanerng_analysis \
    -llanerng -pthread -o sample
  LD_LIBRARY_PATH=$2/src:$2/src/analysis ./sample
done

for sample in sample*.c; do
  "$1" -I"$root/include" -x c -std=c99 "$sample" -L"$2/src" -llanerng -pthread -o sample
  LD_LIBRARY_PATH=$2/src ./sample
done
fortran=$(sed -n 's/^CMAKE_Fortran_COMPILER:[A-Z]*=//p' "$2/CMakeCache.txt")
if [[ -f $2/src/fortran/modules/lanerng.mod ]]; then
  for sample in sample*.f90; do
    "$fortran" -I"$2/src/fortran/modules" "$sample" -L"$2/src" -L"$2/src/fortran" \
      -llanerng_fortran -llanerng -lstdc++ -pthread -o sample
    LD_LIBRARY_PATH=$2/src:$2/src/fortran ./sample
  done
else
  echo "skipped the Fortran samples: this build has no Fortran"
fi

# shellcheck disable=SC2016 # the backquotes are Markdown's
sed -n '/^```sh$/,/^```$/p' "$root/README.md" "$root"/docs/*.md | grep -E '^(lanerng |printf )' >commands
PATH=$2/bin:$PATH bash -ex commands >/dev/null
