"""Arguments at the edges of what their types can hold."""

import lanerng
import numpy as np
import pytest
from lanerng import Generator

BIG = 2**60


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [
        (np.array([BIG + 1], "u8"), BIG + 3, {BIG + 1, BIG + 2}),
        (BIG + 1, np.array([BIG + 3], "u8"), {BIG + 1, BIG + 2}),
        (np.array([BIG + 1], object), np.uint64(BIG + 3), {BIG + 1, BIG + 2}),
        ([BIG + 1, 5.0], [BIG + 2, 6], {BIG + 1, 5}),
        (1e16, 1e16 + 16, set(range(10**16, 10**16 + 16))),
        ([1e16], [1e16 + 2], {10**16, 10**16 + 1}),
        (np.float32(2**25), np.array([2**25 + 4], "f4"), set(range(2**25, 2**25 + 4))),
        (np.array([126], "i1"), 130, {126, 127, 128, 129}),
        ([2**63 - 1], [2**63], {2**63 - 1}),
        ([-(2**63)], -(2**63) + 1, {-(2**63)}),
    ],
)
def test_integer_bounds_are_exact_in_any_type(low, high, expected):
    assert set(Generator(1).integers(low, high, (500, 2)).ravel().tolist()) == expected


def test_other_integer_parameters_are_exact_too():
    rng = Generator(1)
    assert set(rng.equilikely(np.array([BIG + 1], "u8"), BIG + 2, 99).tolist()) == {
        BIG + 1,
        BIG + 2,
    }
    top = rng.integers([0, 2**64 - 1], [1, 2**64], dtype="u8")
    assert (top.dtype, top.tolist()) == (np.uint64, [0, 2**64 - 1])
    assert rng.integers([5], np.array([2**63 + 5], "u8"), 99, dtype="u8").min() > 2**50


@pytest.mark.parametrize(
    ("low", "high"),
    [
        (np.array([255], "u1"), np.array([0], "u1")),
        (np.array([0], "u8"), np.array([0], "u8")),
        (np.array([127], "i1"), np.array([-128], "i1")),
        ([2**63 - 1], [-(2**63)]),
        ([0], [2**63 + 1]),
        (0.5, 3),
        ([0], [2.5]),
        (0, np.inf),
        ([np.nan], 3),
        ("a", 3),
    ],
)
def test_bad_integer_bounds_are_refused(low, high):
    with pytest.raises(ValueError, match=r"low|high"):
        Generator(1).integers(low, high)


@pytest.mark.parametrize(
    "weights", [[-0.0, 0.5, 0.5], [0, 1, 1e-310], [0, 1e300, 1e-300], [0, 5e-324, 5e-324]]
)
def test_an_item_of_weight_zero_is_never_chosen(weights):
    for seed in range(20):
        assert set(Generator(seed).choice(3, 2, replace=False, p=weights)) == {1, 2}
    assert 0 not in Generator(1).choice(3, 1000, p=weights)


def test_tiny_weights_keep_their_proportions():
    rng = Generator(1)
    seconds = [rng.choice(3, 2, replace=False, p=[1e-320, 1e300, 3e-320])[1] for _ in range(2000)]
    assert np.mean(np.equal(seconds, 2)) == pytest.approx(0.75, abs=0.04)


@pytest.mark.parametrize(
    ("dtype", "shapes", "error"),
    [("f8", [2e6, 1e12, 1e17, 1e290], 1e-15), ("f4", [65, 1e3, 1e5, 1e17], 5e-7)],
)
def test_pareto_keeps_its_digits_at_large_shapes(dtype, shapes, error):
    exponentials = -np.log1p(-Generator(1, "mrg32k3a").random((1000, 1)))
    for a in shapes:
        found = Generator(1, "mrg32k3a").pareto(a, (1000, 1), dtype=dtype)
        assert found.dtype == dtype
        np.testing.assert_allclose(
            found, np.expm1(exponentials / a), error * 1000 ** (dtype == "f8")
        )
        assert Generator(1, "mrg32k3a").pareto(a, dtype=dtype) == pytest.approx(
            found[0, 0], rel=error, abs=0
        )
    mixed = Generator(1, "mrg32k3a").pareto([[2.0], [shapes[-1]]], dtype=dtype)
    np.testing.assert_allclose(mixed, np.expm1(exponentials[:2] / [[2], [shapes[-1]]]), 1e-5)


def test_numpy_scalars_take_the_path_of_plain_numbers(monkeypatch):
    expected = Generator(1).normal(2.0, 3.0)
    monkeypatch.delattr(lanerng._piece, "inputs")
    for kind in (np.float64, np.float32, np.int64, np.uint8):
        assert Generator(1).normal(kind(2), kind(3)) == expected


@pytest.mark.parametrize(
    ("points", "noise", "scale", "use_inverse"),
    [(50, 1e-6, 1, False), (50, 1e-6, 1, True), (50, 1e-6, 1e6, False), (19, 0, 1, False)],
)
def test_a_gaussian_process_posterior_is_sampled(points, noise, scale, use_inverse):
    def kernel(a, b):
        return np.exp(-((a[:, None] - b) ** 2) / 2)

    data, test = np.linspace(0, 5, 10), np.linspace(0, 5, points)
    known, cross = kernel(data, data) + noise * np.eye(10), kernel(data, test)
    solved = np.linalg.inv(known) @ cross if use_inverse else np.linalg.solve(known, cross)
    cov = scale * (kernel(test, test) - cross.T @ solved)
    x = Generator(1).multivariate_normal(np.zeros(points), cov, 40000)
    spread = np.sqrt(abs(cov.diagonal()) + 1e-11)
    assert np.all(abs(np.cov(x.T) - cov) < 0.04 * np.outer(spread, spread) + 1e-11)


def test_an_estimate_carries_its_warning():
    assert lanerng.integrate(Generator(1), lambda x: x[0], 0, 1).warning == ""
    pole = lanerng.integrate(Generator(1), lambda x: x[0] ** -0.9, 0, 1, allow_doubtful=True)
    assert "A few points" in pole.warning
