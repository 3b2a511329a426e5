"""Seeding as NumPy does it, and the bridge to code that is written for NumPy's generators."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.random import SeedSequence
from numpy.random.bit_generator import ISeedSequence, ISpawnableSeedSequence

from ._arguments import ArgumentError, whole
from ._native import State


def _started(seed: Any, engine: str) -> tuple[State, Any]:
    """A root, and the sequence that its children are spawned from."""
    if not isinstance(engine, str):
        raise ArgumentError(f"engine must be a name, got {engine!r}")
    if isinstance(seed, ISeedSequence):
        seeds: Any = seed
    elif seed is None or isinstance(seed, list | tuple | range) or np.ndim(seed) > 0:
        try:
            seeds = SeedSequence(seed)
        except TypeError as error:
            raise ArgumentError(f"seed must be whole numbers: {error}") from None
    else:
        number = seed if type(seed) is int and seed > 0 else whole("seed", seed)
        seeds = SeedSequence(number)
        if number < 2**64:
            return State.seeded(engine, number), seeds
    return State.long_seeded(engine, *seeds.generate_state(3, np.uint64).tolist()), seeds


class _SeedsOfState(ISpawnableSeedSequence):
    """For a stream or a loaded state, which has no seed: the sequence comes from its saved text."""

    def __init__(self, text: str) -> None:
        self._text = text

    @cached_property
    def _sequence(self) -> Any:
        return SeedSequence(list(self._text.encode()))

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        return self._sequence.generate_state(n_words, dtype)

    def spawn(self, n_children: int) -> Any:
        return self._sequence.spawn(n_children)


class BitGenerator(np.random.BitGenerator):
    """A lanerng engine for np.random.Generator, np.random.RandomState and Numba.

    Those turn its bits into values by their own formulas, so lanerng's promise of the same values
    everywhere does not cover them. If its piece runs out of draws, their call ends with
    SegmentExhausted.
    """

    def __init__(self, seed: Any = None, engine: str = "mrg32k3a") -> None:
        self._adopt(*_started(seed, engine))

    def _adopt(self, state: State, seeds: Any) -> None:
        super().__init__(seeds)
        self._state = state
        state.serve(self.capsule)

    @classmethod
    def _of(cls, state: State, seeds: Any = None) -> Self:
        made = cls.__new__(cls)
        made._adopt(state, seeds or _SeedsOfState(state.save()))
        return made

    @classmethod
    def _load(cls, text: str, seeds: Any) -> Self:
        return cls._of(State.load(text), seeds)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self)._load, (self._state.save(), self.seed_seq)

    @property
    def state(self) -> Mapping[str, Any]:
        return {"bit_generator": "lanerng", "state": self._state.save()}

    @state.setter
    def state(self, value: Any) -> None:
        if not isinstance(value, dict) or not isinstance(value.get("state"), str):
            raise ArgumentError("state must be the dict that a lanerng.BitGenerator gave")
        self._state.restore(value["state"])

    def spawn(self, n_children: int) -> list[Self]:
        """New, independent ones on the same engine. Each call gives others."""
        if not self._state.has_room_for_seeds():
            raise ValueError(
                f"{self._state.engine()} is too short for children that start at random to be "
                "independent: use stream()"
            )
        seeds: Any = self.seed_seq
        children = seeds.spawn(whole("n_children", n_children, high=2**32 - 1))
        return [type(self)(child, self._state.engine()) for child in children]
