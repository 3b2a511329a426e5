"""Seeds as NumPy takes them, and the sequences that children are spawned from."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import SeedSequence
from numpy.random.bit_generator import ISeedSequence, ISpawnableSeedSequence

from ._arguments import ArgumentError, whole
from ._native import State

NUMPYS = np.random.Generator, np.random.BitGenerator, np.random.RandomState


def read_seed(seed: Any) -> tuple[int | None, Any]:
    """The seed if it is one number of 64 bits, and its sequence."""
    if isinstance(seed, ISeedSequence):
        return None, seed
    if isinstance(seed, NUMPYS):
        raise ArgumentError(
            f"a {type(seed).__name__} of NumPy's cannot be the seed: pass a number that it draws, "
            "such as int.from_bytes(rng.bytes(16)), or a SeedSequence"
        )
    if seed is None or isinstance(seed, list | tuple | range) or np.ndim(seed) > 0:
        try:
            return None, SeedSequence(seed)
        except TypeError as error:
            raise ArgumentError(f"seed must be whole numbers: {error}") from None
    number = seed if type(seed) is int and seed > 0 else whole("seed", seed)
    return number if number < 2**64 else None, SeedSequence(number)


def drawn_seed(source: Any, length: int) -> int:
    """A number of that many bytes, from one of NUMPYS."""
    rng = np.random.Generator(source) if isinstance(source, np.random.BitGenerator) else source
    return int.from_bytes(rng.bytes(length), "little")


def root_of(number: int | None, seeds: Any, engine: str) -> State:
    """From what read_seed() gave."""
    if not isinstance(engine, str):
        raise ArgumentError(f"engine must be a name, got {engine!r}")
    if number is not None:
        return State.seeded(engine, number)
    return State.long_seeded(engine, *seeds.generate_state(3, np.uint64).tolist())


class SeedsOfState(ISpawnableSeedSequence):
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


def family_of(seeds: Any) -> list[int]:
    """The "spawn" field of a saved state, which docs/engines.md describes. It may be empty."""
    if isinstance(seeds, SeedsOfState):
        seeds = vars(seeds).get("_sequence")
    if not isinstance(seeds, SeedSequence) or seeds.n_children_spawned == 0:
        return []
    key = _words(seeds.spawn_key)
    return [seeds.n_children_spawned, seeds.pool_size, len(key), *key, *_words(seeds.entropy)]


def seeds_of_family(family: Sequence[int]) -> SeedSequence | None:
    if not family:
        return None
    if len(family) < 3 or len(family) < 3 + family[2] or max(family) >= 2**32 or family[1] > 2**16:
        raise ValueError("saved state: its spawn field is not one that save() wrote")
    children, pool_size, key_length, *words = family
    key, entropy = tuple(words[:key_length]), words[key_length:]
    return SeedSequence(entropy, spawn_key=key, pool_size=pool_size, n_children_spawned=children)


def _words(numbers: Any) -> list[int]:
    """As a SeedSequence reads them: each number in 32-bit words, from the lowest."""
    if isinstance(numbers, str):
        numbers = int(numbers, 16 if numbers.startswith("0x") else 10)
    if not isinstance(numbers, int | np.integer):
        return [word for each in numbers for word in _words(each)]
    number = int(numbers)
    return [number >> shift & 0xFFFFFFFF for shift in range(0, max(number.bit_length(), 1), 32)]
