#!/usr/bin/env bash
# Installs a build outside the checkout, runs the command, and builds a user's project against it.
set -euo pipefail
build=$1
shift # The rest are options for the user's project.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cmake --install "$build" --prefix "$work/prefix" >/dev/null
[[ $("$work/prefix/bin/lanerng" generate uniform -n 1 --seed 42) == 0.8143051451229099 ]]
cmake -S "$(dirname "$0")/consumer" -B "$work/build" -DCMAKE_PREFIX_PATH="$work/prefix" "$@"
cmake --build "$work/build"
"$work/build/consumer"
