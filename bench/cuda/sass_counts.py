"""Counts the instructions for one value in the sm_90 machine code of our kernels, and of cuRAND's.

    sass_counts.py FILE...

The files are liblanerng_cuda.a and the object of asian_by_hand.cu, built for sm_90, and
libcurand.so. It needs no GPU, but cuobjdump
and nvdisasm must be on the path. Both are on PyPI.

A kernel's usual path is its shortest loop through a store that calls no subroutine. To that it adds
a thread's start and end, shared among the thread's values in a fill of 2^28, and the ziggurat's
misses. A miss counts for all 32 threads of its warp. cuRAND's threads run so long that their start
adds nothing. The jump with which each of our MRG32k3a threads starts is a loop, and is left out.

A step of the Asian option is two turns of the formulas' loop and half of a third: one for the
growth, one for the sum, and one that makes two normals. The kernel by hand makes two steps a turn.
"""

import math
import re
import subprocess
import sys
from collections import deque
from dataclasses import dataclass
from functools import cached_property

ZIGGURAT_MISS = 0.0043
PHILOX = "PhiloxReader<[^>]*, {}u>"
CURAND = {"philox": r"gen_sequenced_Philox<\w+, {0}4, [^&]*&\({0}4 curand_{1}"}
CURAND["mrg32k3a"] = r"gen_sequenced<curandStateMRG32k3a, {0}2?, [^&]*&\({0}2? curand_{1}.*103>"
UNIFORM = {"float": r"InputSampler<\(Input\)1>", "double": r"InputSampler<\(Input\)0>"}

# The source, type and distribution; our sampler and reader; and the bytes that a thread stores.
ROWS = [
    ("philox-32", "float", "uniform", UNIFORM["float"], PHILOX.format(1), 128),
    ("philox-32", "float", "exponential", "<ExponentialSampler<float", PHILOX.format(1), 128),
    ("philox-32", "float", "normal", "FloatNormalSampler<Unchanged", PHILOX.format(1), 128),
    ("philox", "double", "uniform", UNIFORM["double"], PHILOX.format(2), 128),
    ("philox", "double", "normal", "<double, ziggurat::NormalCurve, Unch", PHILOX.format(2), 128),
    ("mrg32k3a", "float", "uniform", UNIFORM["float"], "Mrg32k3a, 4u", 2048),
    ("mrg32k3a", "float", "normal", "BoxMullerSampler<float", "Mrg32k3a, 2u", 4096),
    ("mrg32k3a", "double", "uniform", UNIFORM["double"], "Mrg32k3a, 2u", 4096),
    ("mrg32k3a", "double", "normal", "BoxMullerSampler<double", "Mrg32k3a, 1u", 8192),
    ("lehmer", "float", "uniform", UNIFORM["float"], "LehmerReader", 512),
    ("lehmer", "double", "uniform", UNIFORM["double"], "LehmerReader", 512),
    ("Sobol", "float", "uniform", UNIFORM["float"], "SobolReader", 512),
    ("Sobol", "double", "uniform", UNIFORM["double"], "SobolReader", 1024),
]


@dataclass
class Kernel:
    code: list[str]

    def target(self, i: int) -> int:
        return int(self.code[i].rsplit("0x", 1)[1], 16) // 16

    @cached_property
    def orphans(self) -> set[int]:
        jumps = {self.target(i) for i in self.places("BRA|CALL|BSSY")}
        return {i + 1 for i in self.places(r"^(BRX|BRA 0x)")} - jumps - self.places("^NOP")

    def after(self, i: int) -> list[int]:
        text = self.code[i]
        if "BRX" in text:  # Its targets come after it, and no other instruction leads to them.
            later = range(i + 1, len(self.code))
            end = next((k for k in later if "BRX" in self.code[k]), len(self.code))
            return [k for k in self.orphans if i < k <= end]
        if "BRA" in text:
            return [self.target(i)] + ([i + 1] if re.search(r"^@|BRA\S* !?U?P", text) else [])
        return [] if re.match("EXIT|RET", text) or "CALL" in text else [i + 1]

    def path(self, start: int, is_end: set[int]) -> list[int]:
        """The fewest instructions from `start` to one of the ends, or none."""
        queue, seen = deque([[start]]), {start}
        while queue:
            path = queue.popleft()
            if path[-1] in is_end:
                return path
            for following in sorted(set(self.after(path[-1])) - seen):
                seen.add(following)
                queue.append([*path, following])
        return []

    def places(self, pattern: str) -> set[int]:
        return {i for i, text in enumerate(self.code) if re.search(pattern, text)}

    def stored(self, path: list[int], store: str) -> int:
        widths = (re.search(store + r"(?:\.E)?(?:\.(\d+))? ", self.code[i]) for i in path)
        return sum(int(found[1] or 32) // 8 for found in widths if found)

    def loop(self, store: str) -> list[int]:
        """Of the loops through that kind of store, the one with the fewest steps for a byte."""
        loops = filter(None, (self.path(i + 1, {i}) for i in self.places(store)))
        return min(loops, key=lambda loop: len(loop) / self.stored(loop, store), default=[])

    def for_a_byte(self, thread_bytes: float) -> float:
        outer, inner = self.loop("STG"), self.loop("STS")
        steps = len(set(outer) - set(inner)) / self.stored(outer, "STG")
        steps += len(inner) / self.stored(inner, "STS") if inner else 0
        last_exit = max(self.places("^EXIT"))
        ends = self.path(0, {outer[-1]}) + self.path(outer[-1], {last_exit})
        return steps + len(set(ends) - set(outer)) / thread_bytes

    def loop_through(self, *stops: int) -> list[int]:
        legs = [self.path(a, {b}) for a, b in zip(stops, [*stops[1:], stops[0]], strict=True)]
        return [i for leg in legs for i in leg[1:]] if all(legs) else []

    def turn_at(self, i: int) -> list[int]:
        """The shortest loop through an instruction."""
        return min(filter(None, (self.path(k, {i}) for k in self.after(i))), key=len, default=[])

    def doubles_in(self, path: list[int]) -> str:
        """The first letters of its arithmetic: A for an addition, M for a product, F for both."""
        return "".join(m[1] for i in path if (m := re.match("D(A|M|F)(DD|UL|MA)", self.code[i])))

    def miss(self) -> int:
        """The usual path through the longest subroutine, with its call."""
        ends = self.places("RET")
        return 6 + max(len(self.path(self.target(i), ends)) for i in self.places("CALL"))


def asian_step(tape: Kernel, miss: float) -> float:
    head = min(tape.places(r"LDG\.E\.128"))
    turns = [tape.loop_through(head, i) for i in sorted(tape.places("^D(ADD|MUL)"))]

    def turn_with(arithmetic: str) -> int:
        return min(len(turn) for turn in turns if re.fullmatch(arithmetic, tape.doubles_in(turn)))

    normals = [i for i in sorted(tape.places("DADD .*, -3$")) if tape.loop_through(head, i)]
    drawing = len(tape.loop_through(head, *normals)) / 2 + miss
    return turn_with("MAMF+AM") + turn_with("A") + drawing


def read_kernels(paths: list[str]) -> dict[str, Kernel]:
    kernels = {}
    for path in paths:
        listing = subprocess.check_output(["cuobjdump", "-sass", "-arch", "sm_90", path], text=True)
        listing = subprocess.check_output(["c++filt"], input=listing, text=True)
        for part in listing.split("Function : ")[1:]:
            name = re.sub("lanerng::|detail::", "", part.split("\n", 1)[0])
            kernels[name] = Kernel(re.findall(r"/\*[0-9a-f]{4,}\*/\s+(.*?) ?;", part))
    return kernels


def main() -> None:
    kernels = read_kernels(sys.argv[1:])

    def named(pattern: str) -> list[Kernel]:
        return [kernel for name, kernel in kernels.items() if re.search(pattern, name)]

    print("| instructions a value | lanerng | cuRAND |\n| --- | ---: | ---: |")
    for source, kind, law, sampler, reader, thread_bytes in ROWS:
        size = 4 if kind == "float" else 8
        kernel = named(f"(Direct|Staged)Body.*{sampler}.*{reader}")[0]
        ours = size * kernel.for_a_byte(thread_bytes)
        if "ziggurat" in sampler:
            miss = (1 - (1 - ZIGGURAT_MISS) ** 32) * kernel.miss()
            ours += miss
        like = CURAND.get(source.removesuffix("-32"))
        theirs = (
            [size * k.for_a_byte(math.inf) for k in named(like.format(kind, law))] if like else []
        )
        print(f"| {source} {kind} {law} | {ours:.1f} | {f'{min(theirs):.1f}' if theirs else ''} |")

    (by_hand,) = named("asian_paths")
    step = max(len(by_hand.turn_at(i)) for i in by_hand.places("MUFU")) / 2
    print(f"| a step of the Asian option | {asian_step(named('TapeBody')[0], miss):.1f} | {step} |")

    # Each attempt goes round the loop that has its divisions, and then the one that stores it.
    poisson = named("PackingBody<PoissonRejectionSampler<unsigned int.*PhiloxReader")[0]
    making = max(len(poisson.turn_at(i)) for i in poisson.places("MUFU"))
    storing = max(len(poisson.turn_at(i)) for i in poisson.places(r"STG\.E "))
    print(f"| an attempt at a Poisson value | {making} + {storing} | |")


if __name__ == "__main__":
    main()
