"""Reads the benchmarks' JSON files."""

import json
from dataclasses import dataclass
from pathlib import Path

HEADLINE = 16384


@dataclass
class Run:
    """One process's results: the best nanoseconds a value, by task, who and values a call."""

    context: dict[str, str]
    times: dict[tuple[str, str, int], float]

    @classmethod
    def read(cls, path: Path) -> "Run":
        data = json.loads(path.read_text())
        times: dict[tuple[str, str, int], float] = {}
        for row in data["benchmarks"]:
            if row["run_type"] == "iteration":
                engine, distribution, kind, who, size = row["name"].split("/")[:5]
                key = (f"{engine}/{distribution}/{kind}", who, int(size))
                times[key] = min(times.get(key, float("inf")), 1e9 / row["items_per_second"])
        return cls(data["context"], times)

    def time(self, task: str, who: str = "lanerng", size: int = HEADLINE) -> float | None:
        """For a name that ends in a dot, the fastest of that library's methods."""
        found = [
            time
            for key, time in self.times.items()
            if (key[0], key[2]) == (task, size)
            and (key[1].startswith(who) if who.endswith(".") else key[1] == who)
        ]
        return min(found, default=None)

    def best_mkl(self, what: str) -> tuple[float | None, str | None]:
        """The time and engine of oneMKL's fastest exact method, on any engine for general use."""
        found = [
            (time, task.split("/")[0])
            for (task, who, size), time in self.times.items()
            if (task.split("/", 1)[1], size) == (what, HEADLINE)
            and who.startswith("mkl.")
            and who != "mkl.poisnorm"  # It approximates the Poisson by a normal.
            and not task.startswith("lehmer/")
        ]
        return min(found) if found else (None, None)

    def error(self, task: str, who: str = "lanerng") -> float | None:
        """The worst error of the method that time() picks, in units of the last place."""
        best = self.time(task, who)
        for (each, name, _), time in self.times.items():
            if (each, time) == (task, best) and f"error {task}/{name}" in self.context:
                return float(self.context[f"error {task}/{name}"])
        return None

    def peer_time(self, what: str, who: str) -> float | None:
        """A peer's time for a distribution in any 64-bit or integer type, on its own engine."""
        found = [
            time
            for (task, name, size), time in self.times.items()
            if (task.split("/")[1], name, size) == (what, who, HEADLINE) and "f32" not in task
        ]
        return min(found, default=None)

    def check_mkl(self) -> None:
        loaded = self.context.get("mkl_kernels")
        wide = {"avx2": ["avx2"], "avx512": ["avx512", "avx10"]}.get(self.context["isa"], [""])
        if loaded is not None and not any(name in loaded for name in wide):
            raise SystemExit(f"oneMKL loaded {loaded}, which is not its best path")


def read_runs(directory: Path) -> dict[str, Run]:
    """By instruction set, slowest first, and then "python"."""
    paths = [directory / f"{name}.json" for name in ("scalar", "avx2", "avx512", "neon", "python")]
    return {path.stem: Run.read(path) for path in paths if path.exists()}
