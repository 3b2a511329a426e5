"""The distributions of vectors, and `check` on those whose laws are sums."""

import io

import numpy as np
import pytest


def test_a_vector_is_a_row(lanerng):
    assert (
        lanerng.out("generate multinomial --trials 5 --weights 0,1,0 -n 2 --seed 1")
        == b"0,5,0\n" * 2
    )
    line = (
        "generate multivariate-normal --mean 1,2 --covariance 4,1,1,1 -n 3e5 --seed 1 --format npy"
    )
    x = np.load(io.BytesIO(lanerng.out(line)))
    np.testing.assert_allclose(np.cov(x.T), [[4, 1], [1, 1]], atol=0.04)
    shares = np.load(
        io.BytesIO(
            lanerng.out("generate dirichlet --alpha 1,2,3 -n 400000x3 --seed 1 --format npy")
        )
    )
    np.testing.assert_allclose(shares.sum(1), 1)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("generate dirichlet --alpha 1,2 -n 4x3", "rows of 2 values"),
        ("generate multinomial --weights 1,2 -n 4", "needs --trials"),
        ("generate multinomial --trials 2.5 --weights 1,2 -n 4", "whole number"),
        ("generate dirichlet --alpha 1,2 -n 4 --engine randu", "main engines"),
        ("check --against dirichlet --alpha 1,2 -n 1000", "vectors"),
    ],
)
def test_bad_input_names_its_cause(lanerng, line, cause):
    assert cause in lanerng.error(f"{line} --seed 1")


@pytest.mark.parametrize(
    ("flags", "name", "arguments"),
    [
        ("f --df1 3 --df2 9", "f", (3, 9)),
        ("noncentral-chi-square --df 0.5 --noncentrality 300", "noncentral_chisquare", (0.5, 300)),
        ("noncentral-f --df1 3 --df2 9 --noncentrality 2", "noncentral_f", (3, 9, 2)),
        ("von-mises --mean 3 --kappa 2", "vonmises", (3, 2)),
        ("wald --mean 2 --scale 3", "wald", (2, 3)),
        ("zipf --a 1.7", "zipf", (1.7,)),
        ("log-series --p 0.9999", "logseries", (0.9999,)),
        ("hypergeometric --good 300 --bad 100 --sample 250", "hypergeometric", (300, 100, 250)),
    ],
)
def test_check_accepts_numpys_sample_and_rejects_a_moved_one(lanerng, flags, name, arguments):
    sample = getattr(np.random.default_rng(1), name)(*arguments, 20000)
    np.save("good.npy", sample)
    np.save("moved.npy", sample + (1 if sample.dtype.kind == "i" else sample.std() / 5))
    lanerng.out(f"check good.npy --against {flags}")
    assert lanerng.run(f"check moved.npy --against {flags}").returncode == 3
