"""Counts the instructions that the GPU benchmark's kernels execute, with Nsight Compute.

    counts.py PATH_OF_lanerng_bench_cuda

An instruction counts for all 32 threads of its warp, so a rare path costs what it really does.
"""

import csv
import re
import subprocess
import sys
import tempfile

METRIC = "smsp__inst_executed.sum"


def main() -> None:
    with tempfile.NamedTemporaryFile("r") as log:
        options = ["--clock-control", "none", "--cache-control", "none", "--metrics", METRIC]
        options += ["--print-kernel-base", "demangled", "--csv", "--log-file", log.name]
        tables = subprocess.check_output(["ncu", *options, sys.argv[1], "--mark"], text=True)
        launches = list(csv.DictReader(line for line in log if line.startswith('"')))
    sums = [0.0]
    for launch in launches:
        if "NarrowBody" in launch["Kernel Name"]:
            sums.append(0.0)
        elif "generate_seed" not in launch["Kernel Name"]:  # cuRAND sets up its states only once.
            sums[-1] += 32 * float(launch["Metric Value"].replace(",", ""))

    def fill_cell(values: re.Match[str]) -> str:
        total = sums.pop(0)
        return f"{total / int(values[1]):.1f}" if total else ""

    print(re.sub(r"\{([0-9]+)\}", fill_cell, tables))


if __name__ == "__main__":
    main()
