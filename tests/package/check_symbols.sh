#!/usr/bin/env bash
# Each shard of kernels may export only its tables, which are data, and run nothing at start-up.
set -euo pipefail
nm=$1
shift
(($# > 0))
for object in "$@"; do
  exported=$("$nm" -C --extern-only --defined-only "$object" | grep -v DW.ref | cut -d' ' -f2-)
  isa=$(basename "$object" | cut -d_ -f1)
  if grep -qvE "^[DR] lanerng::detail::kernels::$isa::[a-z0-9_]+$" <<<"$exported"; then
    printf '%s exports:\n%s\n' "$object" "$exported"
    exit 1
  fi
  if "$nm" "$object" | grep _GLOBAL__sub_I; then
    exit 1
  fi
done
