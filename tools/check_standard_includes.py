"""Finds a standard header that a file needs, and gets only because this library happens to include
it from another. Microsoft's library often does not.

    check_standard_includes.py FOLDER_WITH_compile_commands.json

clang-include-cleaner lists what each file uses. A header counts as included if the file, or any
header of ours that it reaches, names it.
"""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Every library has these with any other header. The tool takes std::abs for that of <cstdlib>.
ALWAYS = {
    "cstddef",
    "cstdint",
    "cstdlib",
    "initializer_list",
    "compare",
    "new",
    "type_traits",
    "utility",
}


@cache
def reached_from(path: Path) -> frozenset[str]:
    names: set[str] = set()
    for name in re.findall(r'^#include [<"](.*)[>"]', path.read_text(), re.MULTILINE):
        places = (folder / name for folder in (path.parent, ROOT / "include", ROOT / "src"))
        own = next((place for place in places if place.is_file()), None)
        names |= {name} if own is None else reached_from(own.resolve())
    return frozenset(names)


def missing_in(path: Path) -> list[str]:
    command = ["clang-include-cleaner-22", "-p", sys.argv[1], "--print=changes", "--disable-remove"]
    command += ["--extra-arg=-w", "--extra-arg=-fconstexpr-steps=100000000", str(path)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    name = path.relative_to(ROOT)
    if "Skipping file" in done.stderr:
        return [f"{name} does not compile alone:\n{done.stderr[:600]}"]
    used = set(re.findall(r"^\+ <(\w+)>", done.stdout, re.MULTILINE))
    return [f"{name} needs <{each}>" for each in sorted(used - reached_from(path) - ALWAYS)]


def main() -> None:
    # These are for other systems, or are parts of one file for each instruction set.
    left_out = re.compile(
        r"/(windows|macos|mpi)\.[ch]pp|/src/cpu/(kernels|engines|isa)/.*\.hpp|/cuda/"
    )
    files = [*ROOT.glob("include/**/*.hpp"), *ROOT.glob("src/**/*.[ch]pp")]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        found = pool.map(missing_in, [path for path in files if not left_out.search(str(path))])
    sys.exit("\n".join(line for lines in found for line in lines) or None)


if __name__ == "__main__":
    main()
