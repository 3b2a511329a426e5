"""Checks that includes run one way: each layer includes only itself and the layers before it."""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PUBLIC = "include/lanerng/"

# A file belongs to the layer with the longest prefix of its path. docs/architecture.md draws these.
LAYERS = [
    [PUBLIC + name for name in ("detail/base/", "errors.hpp", "options.hpp", "version.hpp")],
    [PUBLIC + "math/"],
    [PUBLIC + "engines/"],
    [PUBLIC + "distributions/", PUBLIC + "catalogue.hpp"],
    [PUBLIC + "detail/sequence/"],
    [PUBLIC + "detail/registry.hpp"],
    [PUBLIC + "formula/", PUBLIC + "formula.hpp"],
    [PUBLIC + "integration/", PUBLIC + "variate.hpp"],
    [PUBLIC],
    [PUBLIC + "cuda/"],
    [PUBLIC + "classic/", PUBLIC + "classic.hpp"],
    [PUBLIC + "analysis/"],
    ["python/", "examples/"],
    ["src/system/"],
    ["src/processor/"],
    ["src/text/"],
    ["src/distributions/", "src/sequence/", "src/sobol/"],
    ["src/cpu/kernels/"],
    ["src/cpu/engines/"],
    ["src/cpu/isa/"],
    ["src/cpu/drivers/"],
    ["src/cpu/sources/"],
    ["src/density/"],
    ["src/formula/"],
    ["src/integration/"],
    ["src/cuda/"],
    ["src/exports.hpp", "src/c/", "src/fortran/", "src/verify/"],
    ["src/analysis/"],
    ["src/io/"],
    ["src/cli/flags/"],
    ["src/cli/commands/"],
    ["src/cli/main.cpp"],
    ["src/mpi/"],
    ["bench/", "tests/"],
]


def layer_of(path: str) -> int:
    found = [(len(p), i) for i, layer in enumerate(LAYERS) for p in layer if path.startswith(p)]
    if not found:
        sys.exit(f"{path} is in no layer: add its folder to {Path(__file__).name}")
    return max(found)[1]


def included_files(path: str) -> list[str]:
    files = []
    for name in re.findall(r'^#include [<"](.+)[>"]', (ROOT / path).read_text(), re.MULTILINE):
        places = [(ROOT / base / name).resolve() for base in (Path(path).parent, "include", "src")]
        files += [str(place.relative_to(ROOT)) for place in places if place.is_file()][:1]
    return files


def main() -> None:
    listing = ["git", "ls-files", "-co", "--exclude-standard", "*.[ch]pp", "*.cu", "*.cuh", "*.h"]
    paths = subprocess.check_output(listing, cwd=ROOT, text=True).split()
    faults = [
        f"{path} includes {other}, which is in a later layer"
        for path in paths
        if (ROOT / path).exists()
        for other in included_files(path)
        if layer_of(other) > layer_of(path)
    ]
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
