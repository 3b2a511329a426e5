"""Times NumPy, SciPy and randompack beside our Python package, and `lanerng generate` beside a
plain write and numpy.savetxt.

Usage: python_peers.py LANERNG RESULTS.json. The results have Google Benchmark's form.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import lanerng
import numpy as np
import randompack
import scipy
from scipy.stats import qmc

CALL = 16384
NPY_VALUES = 100_000_000
CSV_VALUES = 2_000_000

Job = Callable[[], object]


def generator_jobs() -> dict[str, Job]:
    rng = np.random.default_rng(1)
    out = np.empty(CALL)
    jobs: dict[str, Job] = {
        "uniform/f64": lambda: rng.random(out=out),
        "exponential/f64": lambda: rng.standard_exponential(out=out),
        "normal/f64": lambda: rng.standard_normal(out=out),
        "geometric/i64": lambda: rng.geometric(0.3, CALL),
        "bernoulli/i64": lambda: rng.binomial(1, 0.3, CALL),
        "integers/i64": lambda: rng.integers(1, 7, CALL),
        "cauchy/f64": lambda: rng.standard_cauchy(CALL),
        "laplace/f64": lambda: rng.laplace(size=CALL),
        "logistic/f64": lambda: rng.logistic(size=CALL),
        "gumbel/f64": lambda: rng.gumbel(size=CALL),
        "weibull/f64": lambda: rng.weibull(1.7, CALL),
        "pareto/f64": lambda: rng.pareto(1.7, CALL),
        "rayleigh/f64": lambda: rng.rayleigh(size=CALL),
        "triangular/f64": lambda: rng.triangular(0, 0.5, 1, CALL),
        "power/f64": lambda: rng.power(3, CALL),
        "lognormal/f64": lambda: rng.lognormal(size=CALL),
        "gamma(2.5)/f64": lambda: rng.standard_gamma(2.5, out=out),
        "gamma(0.5)/f64": lambda: rng.standard_gamma(0.5, out=out),
        "beta(2,5)/f64": lambda: rng.beta(2, 5, CALL),
        "beta(0.5,0.5)/f64": lambda: rng.beta(0.5, 0.5, CALL),
        "chi-square/f64": lambda: rng.chisquare(7, CALL),
        "student-t/f64": lambda: rng.standard_t(4.5, CALL),
        "multivariate-normal/f64": lambda: rng.multivariate_normal(
            np.zeros(4), np.eye(4) + 1, CALL // 4, method="cholesky"
        ),
        "poisson(4)/i64": lambda: rng.poisson(4, CALL),
        "poisson(100)/i64": lambda: rng.poisson(100, CALL),
        "poisson(1e9)/i64": lambda: rng.poisson(1e9, CALL),
        "binomial(100,0.3)/i64": lambda: rng.binomial(100, 0.3, CALL),
        "binomial(1e9,0.3)/i64": lambda: rng.binomial(10**9, 0.3, CALL),
        "negative-binomial/i64": lambda: rng.negative_binomial(4.5, 0.3, CALL),
        "discrete/i64": lambda: rng.choice(8, CALL, p=np.arange(1, 9) / 36),
        "bits/i32": lambda: rng.integers(0, 2**32, CALL, dtype=np.uint32),
    }
    return {f"pcg64/{name}/numpy/{CALL}": job for name, job in jobs.items()}


def fastest_jobs() -> dict[str, Job]:
    """Our fastest engine, and each of randompack's that uses SIMD."""
    out = np.empty(CALL)
    ours = lanerng.default_rng(1)
    methods: dict[str, tuple[Callable[..., object], ...]] = {
        "xoshiro-32/{}/f64/lanerng": (ours.random, ours.standard_normal, ours.standard_exponential)
    }
    for engine in ("x256++simd", "x256**simd", "sfc64simd"):
        theirs = randompack.Rng(engine)
        methods[engine + "/{}/f64/randompack"] = (theirs.unif, theirs.normal, theirs.exp)
    return {
        f"{task.format(name)}/{CALL}": partial(method, out=out)
        for task, three in methods.items()
        for name, method in zip(("uniform", "normal", "exponential"), three, strict=True)
    }


def float_jobs() -> dict[str, Job]:
    out = np.empty(CALL, np.float32)
    sources = {
        "xoshiro-32/{}/lanerng": lanerng.default_rng(1),
        "pcg64/{}/numpy": np.random.default_rng(1),
    }
    methods = {
        "uniform": "random",
        "normal": "standard_normal",
        "exponential": "standard_exponential",
    }
    return {
        f"{task.format(name + '/f32')}/{CALL}": partial(
            getattr(rng, method), dtype=np.float32, out=out
        )
        for task, rng in sources.items()
        for name, method in methods.items()
    }


def sobol_jobs() -> dict[str, Job]:
    """Scrambled points in 32 dimensions. Every call makes a new array, since SciPy's must."""
    count = CALL // 32
    ours, theirs = lanerng.Sobol(32, 1), qmc.Sobol(32, rng=1)
    normals = qmc.MultivariateNormalQMC(np.zeros(32), rng=1)
    return {
        f"sobol/points/f64/lanerng/{CALL}": lambda: ours.random(count),
        f"sobol/points/f64/scipy/{CALL}": lambda: theirs.random(count),
        f"sobol/normal-points/f64/lanerng/{CALL}": lambda: ours.standard_normal(count),
        f"sobol/normal-points/f64/scipy/{CALL}": lambda: normals.random(count),
    }


def file_jobs(command: str, directory: Path) -> dict[str, Job]:
    block = np.random.default_rng(1).bytes(4_000_000)
    values = np.random.default_rng(1).standard_normal(CSV_VALUES)

    def generate(count: int, name: str, engine: str = "mrg32k3a") -> None:
        flags = ["-n", str(count), "--engine", engine, "--seed", "1", "-o", str(directory / name)]
        subprocess.run([command, "generate", "normal", *flags], check=True)

    def plain_write() -> None:
        with (directory / "plain").open("wb", buffering=0) as file:
            for _ in range(8 * NPY_VALUES // len(block)):
                file.write(block)

    return {
        f"mrg32k3a/npy/f64/lanerng/{NPY_VALUES}": lambda: generate(NPY_VALUES, "a.npy"),
        f"xoshiro-32/npy/f64/lanerng/{NPY_VALUES}": lambda: generate(
            NPY_VALUES, "a.npy", "xoshiro-32"
        ),
        f"none/npy/f64/write/{NPY_VALUES}": plain_write,
        f"mrg32k3a/csv/f64/lanerng/{CSV_VALUES}": lambda: generate(CSV_VALUES, "a.csv"),
        f"none/csv/f64/savetxt/{CSV_VALUES}": lambda: np.savetxt(directory / "b.csv", values),
    }


def measure(jobs: dict[str, Job], rounds: int, directory: Path) -> list[dict[str, object]]:
    results: list[dict[str, object]] = []
    for _ in range(rounds):
        # Each twice running: a virtual machine writes far faster to memory that was just freed.
        for name, job in (item for item in jobs.items() for _ in range(2)):
            start = time.perf_counter()
            job()
            rate = int(name.split("/")[-1]) / (time.perf_counter() - start)
            results.append({"name": name, "run_type": "iteration", "items_per_second": rate})
            for path in directory.iterdir():
                path.unlink()
    return results


def main() -> None:
    command, output = sys.argv[1], Path(sys.argv[2])
    with tempfile.TemporaryDirectory(dir=output.parent) as name:
        directory = Path(name)
        results = measure(generator_jobs(), 100, directory)
        results += measure(fastest_jobs() | float_jobs(), 2000, directory)
        results += measure(sobol_jobs(), 300, directory)
        results += measure(file_jobs(command, directory), 3, directory)
    versions = {
        "NumPy": np.__version__,
        "SciPy": scipy.__version__,
        "randompack": randompack.__version__,
    }
    output.write_text(json.dumps({"context": versions, "benchmarks": results}))


if __name__ == "__main__":
    main()
