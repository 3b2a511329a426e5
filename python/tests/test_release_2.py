"""What release 2 stored opens, and goes on with the values and the children that release 2 gave."""

import pickle
from pathlib import Path

import lanerng
import pytest

STORED = Path(__file__).parents[2] / "tests" / "compatibility" / "release_2" / "python.pickle"


@pytest.fixture
def stored():
    return pickle.loads(STORED.read_bytes())


def test_generators_and_their_texts_go_on_as_they_did(stored):
    for source, child, value in stored["generators"]:
        rng = lanerng.Generator.load(source) if isinstance(source, str) else source
        rng = lanerng.Generator(rng)
        assert (rng.spawn(1)[0].random(), rng.random()) == (child, value)


def test_checkpoints_resume_to_the_same_values(stored):
    for method, (estimate, value) in stored["estimates"].items():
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
