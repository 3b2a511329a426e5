"""Release 1's pickles open, and go on with the values that release 1 gave."""

import pickle
from pathlib import Path

STORED = Path(__file__).parents[2] / "tests" / "compatibility" / "release_1"


def test_pickled_generators_go_on_as_they_did():
    pairs = pickle.loads((STORED / "generators.pickle").read_bytes())
    assert [rng.engine for rng, _ in pairs] == ["mrg32k3a", "mrg32k3a-53", "lehmer"]
    for rng, values in pairs:
        assert rng.normal(size=3).tolist() == values


def test_a_pickled_estimate_opens_whole():
    estimate, value = pickle.loads((STORED / "estimate.pickle").read_bytes())
    assert (estimate.value, estimate.samples, estimate.warning) == (value, 5000, "")
    assert estimate.checkpoint.startswith("lanerng-integration 1 ")
