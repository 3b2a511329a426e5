import copy
import importlib.util
import io
import os
import pickle
import re
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import lanerng
import numpy as np
import pytest
from lanerng import Generator

ROOT = Path(__file__).parents[2]

LIKE_NUMPY = {
    "random": {},
    "uniform": {"low": -1, "high": 3},
    "standard_normal": {},
    "normal": {"loc": 1, "scale": 2},
    "standard_exponential": {},
    "exponential": {"scale": 3},
    "standard_cauchy": {},
    "laplace": {"loc": 1, "scale": 2},
    "logistic": {"loc": 1, "scale": 2},
    "gumbel": {"loc": 1, "scale": 2},
    "weibull": {"a": 2},
    "pareto": {"a": 2},
    "rayleigh": {"scale": 2},
    "triangular": {"left": 1, "mode": 2, "right": 5},
    "power": {"a": 3},
    "lognormal": {"mean": 1, "sigma": 2},
    "standard_gamma": {"shape": 0.5},
    "gamma": {"shape": 3, "scale": 2},
    "beta": {"a": 2, "b": 5},
    "chisquare": {"df": 3},
    "standard_t": {"df": 3},
    "geometric": {"p": 0.3},
    "integers": {"low": -2, "high": 5},
    "poisson": {"lam": 30},
    "binomial": {"n": 20, "p": 0.3},
    "negative_binomial": {"n": 5, "p": 0.2},
    "choice": {"a": [5, 7, 9], "p": [0.2, 0.5, 0.3]},
    "multivariate_normal": {"mean": [1, 5], "cov": [[2, 1], [1, 3]]},
}


@pytest.mark.parametrize(("name", "arguments"), LIKE_NUMPY.items())
def test_has_numpys_arguments_shapes_and_distribution(name, arguments):
    method, model = getattr(Generator(1), name), getattr(np.random.default_rng(1), name)
    ours, theirs = method(**arguments, size=(200, 300)), model(**arguments, size=(200, 300))
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
    for x in np.quantile(theirs, [0.01, 0.1, 0.5, 0.9, 0.99]):
        assert np.mean(ours <= x) == pytest.approx(np.mean(theirs <= x), abs=0.012)
    by_keyword = {"p": arguments["p"]} if name == "choice" else {}
    by_place = [value for key, value in arguments.items() if key not in by_keyword]
    assert np.array_equal(getattr(Generator(1), name)(*by_place, **by_keyword), ours[0, 0])


@pytest.mark.skipif("LANERNG" not in os.environ, reason="the command is not at hand")
@pytest.mark.parametrize(
    ("flags", "make"),
    [
        ("normal --mean 1 --stddev 2", lambda rng: rng.normal(1, 2, 1001)),
        ("normal --dtype f32", lambda rng: rng.standard_normal(1001, np.float32)),
        ("geometric --p 0.3", lambda rng: rng.geometric(0.3, 1001) - 1),
        ("integers --low 1 --high 6", lambda rng: rng.integers(1, 7, 1001)),
        ("truncated-normal --low 3", lambda rng: rng.truncated_normal(low=3, size=1001)),
        ("bits", lambda rng: np.frombuffer(rng.bytes(4004), "<u4")),
    ],
)
def test_gives_the_commands_bits(flags, make):
    line = f"generate {flags} -n 1001 --seed 7 --stream 2 --substream 3 --format npy"
    made = subprocess.run([os.environ["LANERNG"], *line.split()], capture_output=True, check=True)
    assert np.array_equal(
        make(Generator(7).stream(2).substream(3)), np.load(io.BytesIO(made.stdout))
    )


def test_known_answers():
    assert Generator(42).random() == ((0xD0764D4F4476689F >> 12) + 0.5) / 2**52
    assert Generator(42, "mrg32k3a").random() == 0.088324970186593438
    assert Generator.from_r_seed(123).segment(999999, 1).random() == 0.35962330964432299
    assert Generator(42, "lehmer").random() == 659044154 * 48271 % 2147483647 / 2147483647
    assert Generator().random() != Generator().random()


def test_array_parameters_broadcast_as_one_draw_after_another():
    loc, scale = np.arange(3), [[1.0], [5.0]]
    rng = Generator(1)
    expected = [[rng.normal(np.int32(m), s) for m in loc] for (s,) in scale]
    assert Generator(1).normal(loc, scale).tolist() == expected
    assert Generator(1).integers([0, 2**62], [1, 2**62 + 1], (2, 2)).tolist() == [[0, 2**62]] * 2


def test_out_is_filled_in_place_on_any_number_of_threads():
    out = np.empty((1000, 1000), np.float32)
    assert Generator(1).gamma(2, out=out, threads=3) is out
    assert np.array_equal(out, Generator(1).gamma(2, size=out.shape, dtype="f4"))


def test_integers_of_every_type_and_choices_without_replacement():
    rng = Generator(1)
    assert set(rng.integers(3, size=99, endpoint=True)) == {0, 1, 2, 3}
    small = rng.integers(256, size=9999, dtype=np.uint8)
    assert (small.dtype, small.min(), small.max()) == (np.uint8, 0, 255)
    assert rng.integers(2**64, size=99, dtype=np.uint64).max() > 2**63
    assert sorted(rng.choice(50, 50, replace=False)) == list(range(50))
    assert set(rng.choice(list("abc"), 2, replace=False, p=[1, 0, 3])) == {"a", "c"}
    assert rng.empirical([0, 2], [0, 1], 10000).mean() == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda rng: Generator(-1), "seed must be"),
        (lambda rng: Generator(1, "pcg"), "engine must be"),
        (lambda rng: Generator.load("x"), "saved state"),
        (lambda rng: rng.normal(0, -1), "stddev must be"),
        (lambda rng: rng.normal(0, [1, 1, -1]), "stddev must be"),
        (lambda rng: rng.normal("a"), "real numbers"),
        (lambda rng: rng.normal([1, 2], size=3), "broadcast"),
        (lambda rng: rng.normal(size=-1), "size must be"),
        (lambda rng: rng.normal(dtype=int), "dtype must be"),
        (lambda rng: rng.normal(size=3, threads=-1), "threads must be"),
        (lambda rng: rng.random(out=np.empty(8)[::2]), "contiguous"),
        (lambda rng: rng.random(3, out=np.empty(4)), "shape"),
        (lambda rng: rng.integers(5, 5), "above low"),
        (lambda rng: rng.integers(2**70), "64 bits"),
        (lambda rng: rng.integers(300, dtype="u1"), "range of uint8"),
        (lambda rng: rng.binomial(2.5, 0.5), "whole number"),
        (lambda rng: rng.multivariate_normal([0, 0], [[1, 2], [2, 1]]), "semi-definite"),
        (lambda rng: rng.stream(1).stream(2), "no streams"),
        (lambda rng: rng.segment(0, 5).random(6), "out of draws"),
    ],
)
def test_bad_input_is_a_value_error_and_moves_nothing(call, cause):
    rng = Generator(1)
    with pytest.raises(ValueError, match=cause):
        call(rng)
    assert rng._state.place() == Generator(1).save()


def test_pickles_and_copies_resume_in_mid_pair():
    rng = Generator(1).stream(4)
    rng.normal(size=3)
    twins = [pickle.loads(pickle.dumps(rng)), copy.copy(rng), copy.deepcopy(rng)]
    expected = rng.normal(size=3)
    for twin in twins:
        assert np.array_equal(twin.normal(size=3), expected)


def test_threads_that_share_a_generator_get_each_value_once():
    rng = Generator(1)

    def work(_):
        return np.concatenate([[rng.random(), *rng.random(5000)] for _ in range(20)])

    with ThreadPoolExecutor(4) as pool:
        shared = np.concatenate(list(pool.map(work, range(4))))
    assert np.array_equal(np.sort(shared), np.sort(Generator(1).random(len(shared))))


def test_other_threads_run_during_a_fill():
    out = np.zeros(30_000_000)
    seen_half_done = False
    with ThreadPoolExecutor(1) as pool:
        filling = pool.submit(Generator(1).gamma, 2, out=out)
        while not filling.done():
            seen_half_done |= out[0] != 0 and out[-1] == 0
    assert seen_half_done


def product(x):
    return x[0] * x[1]


def test_integrate_is_the_mean_over_the_next_draws():
    found = lanerng.integrate(Generator(1), product, [0, 0], [1, 1], samples=1e5, threads=3)
    y = product(Generator(1).random((100000, 2)).T)
    assert found.value == pytest.approx(y.mean(), rel=1e-13)
    assert found.standard_error == pytest.approx(y.std(ddof=1) / 1e5**0.5, rel=1e-12)


def test_integrate_cancels_and_resumes():
    def run(**options):
        bell = lambda x: np.exp(-(x[0] ** 2))  # noqa: E731
        return lanerng.integrate(Generator(1), bell, -np.inf, np.inf, method="vegas", **options)

    part = run(progress=lambda so_far: so_far.samples < 5000)
    assert part.cancelled
    assert run(resume=part.checkpoint) == run()
    assert run().value == pytest.approx(np.pi**0.5, abs=4 * run().standard_error)


def test_integrate_reports_a_bad_integrand():
    rng = Generator(1)
    cases = [
        (lambda x: np.where(x[0] < 0.5, np.nan, 1), ValueError, "NaN at point"),
        (lambda x: x.T, ValueError, "must give"),
        (lambda x: rng.random(), ValueError, "must not use the generator"),
        (lambda x: {}["mine"], KeyError, "mine"),
    ]
    for f, error, cause in cases:
        with pytest.raises(error, match=cause):
            lanerng.integrate(rng, f, [0, 0], [1, 1], threads=2)
    assert rng.save() == Generator(1).save()


def test_the_t_copula_checks_itself():
    runpy.run_path(ROOT / "examples/t_copula.py")


def test_the_table_of_claims_checks_itself():
    pytest.importorskip("dask")
    pytest.importorskip("pyarrow")
    subprocess.run([sys.executable, ROOT / "examples/claims_table.py"], check=True)


def test_the_process_pool_gives_one_result_for_any_number_of_workers():
    command = [sys.executable, ROOT / "examples/process_pool.py"]
    results = {float(subprocess.check_output([*command, workers])) for workers in ("1", "3")}
    assert list(results) == [pytest.approx(np.pi, abs=0.004)]


def test_verify_checks_every_golden_hash():
    found = lanerng.verify()
    assert found
    assert found.checked["scalar"] == len(
        (ROOT / "tests/golden_hashes.txt").read_text().splitlines()
    )


def test_the_manuals_python_runs():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    samples = [
        code
        for page in pages
        for code in re.findall(r"```python\n(.*?)```", page.read_text(), re.S)
    ]
    assert len(samples) >= 2
    for code in samples:
        needed = {"numba", "dask"} & set(re.findall(r"^import (?:lanerng\.)?(\w+)", code, re.M))
        if all(map(importlib.util.find_spec, needed)):  # Their own tests say if they are missing.
            exec(code, {})
