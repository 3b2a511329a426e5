#!/usr/bin/env bash
# Each instruction set's object may export only its kernel table, and run nothing at start-up.
set -euo pipefail
nm=$1
shift
(($# > 0))
for object in "$@"; do
  exported=$("$nm" -C --extern-only --defined-only "$object" | grep -v DW.ref | cut -d' ' -f3-)
  if [[ ! $exported =~ ^lanerng::detail::[a-z0-9]+_kernels$ ]]; then
    printf '%s exports:\n%s\n' "$object" "$exported"
    exit 1
  fi
  if "$nm" "$object" | grep _GLOBAL__sub_I; then
    exit 1
  fi
done
