"""What earlier releases stored opens, and goes on with the values that they gave."""

import pickle
from pathlib import Path

import lanerng
import numpy as np
import pytest


def stored(release, name="python"):
    folder = Path(__file__).parents[2] / "tests" / "compatibility" / f"release_{release}"
    return pickle.loads((folder / f"{name}.pickle").read_bytes())


def test_generators_of_release_1():
    pairs = stored(1, "generators")
    assert [rng.engine for rng, _ in pairs] == ["mrg32k3a", "mrg32k3a-53", "lehmer"]
    for rng, values in pairs:
        assert rng.normal(size=3).tolist() == values


def test_an_estimate_of_release_1():
    estimate, value = stored(1, "estimate")
    assert (estimate.value, estimate.samples, estimate.warning) == (value, 5000, "")
    assert estimate.checkpoint.startswith("lanerng-integration 1 ")


def test_generators_and_their_texts_of_release_2():
    for source, child, value in stored(2)["generators"]:
        rng = lanerng.Generator.load(source) if isinstance(source, str) else source
        rng = lanerng.Generator(rng)
        assert (rng.spawn(1)[0].random(), rng.random()) == (child, value)


def test_checkpoints_of_release_2():
    for method, (estimate, value) in stored(2)["estimates"].items():
        found = lanerng.integrate(
            lanerng.Generator(0),
            lambda x: [x[0] * x[1], x[0]],
            [0, 0],
            [1, 1],
            samples=40000,
            method=method,
            resume=estimate,
        )
        assert found.controlled(0, {1: 0.5}).value == value
        assert estimate.ratio(0, 1).value == pytest.approx(0.5, abs=0.01)


def test_generators_of_release_3():
    kept = stored(3)
    for rng, text, values in kept["generators"]:
        assert rng.save() == text
        assert rng.normal(size=5).tolist() == values
        assert lanerng.Generator.load(text).normal(size=5).tolist() == values
    for source, value in kept["spawning"]:
        rng = lanerng.Generator.load(source) if isinstance(source, str) else source
        assert rng.spawn(1)[0].random() == value
    bits, words = kept["bits"]
    assert bits.random_raw(3).tolist() == words
    points, values = kept["sobol"]
    assert points.random(4).tolist() == values


def test_densities_of_release_3():
    for density, text, values, error in stored(3)["densities"]:
        for each in density, lanerng.Density.load(text):
            assert each.quantile(np.linspace(0.001, 0.999, 9)).tolist() == values
            assert (each.error, each.save()) == (error, text)


def test_checkpoints_of_release_3_resume_on_their_own_engines():
    for method, estimate, values, after in stored(3)["estimates"]:
        rng = lanerng.Generator(0)
        found = lanerng.integrate(
            rng,
            lambda x: [x[0] * x[1], x[0] * x[0]],
            [0, 0],
            [1, 1],
            samples=40000,
            method=method,
            resume=estimate,
        )
        assert (found.value.tolist(), rng.random()) == (values, after)
        assert f" engine={rng.engine} " in estimate.checkpoint


def test_a_grid_and_variates_of_release_3():
    variates, estimate, grid, points = stored(3)["grid"]
    for each in grid, estimate.grid, lanerng.VegasGrid(estimate.checkpoint, variates=variates):
        assert [z.tolist() for z in each.sample(lanerng.Generator(18, "philox"), 3)] == points
