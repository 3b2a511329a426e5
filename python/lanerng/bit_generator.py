"""The bridge to code that is written for NumPy's generators."""

import os
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from threading import RLock
from typing import Any, Self
from weakref import WeakSet

import numpy as np

from ._arguments import ArgumentError, whole
from ._native import State, default_engine, note_fork, note_raised, set_raiser
from ._seeds import SeedsOfState, read_seed, root_of

_SeedsOfState = SeedsOfState  # Older pickles have this name.

_unseeded: "WeakSet[BitGenerator]" = WeakSet()


def _after_fork() -> None:
    """Each process would otherwise go on with the same numbers."""
    note_fork()
    for bits in list(_unseeded):
        with suppress(ValueError):  # The fork came from its own integrand, which may not use it.
            bits._reseed()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


@lru_cache(16)
def _raiser(kind: type[BaseException], message: str) -> type:
    """Python raises an exception in another thread only from a class, so this one has a message."""

    def make(_: type) -> BaseException:
        note_raised()
        return kind(message)

    return type(kind.__name__, (kind,), {"__new__": make})


set_raiser(_raiser)


class _JustSeeded(dict[str, Any]):
    """The state of a BitGenerator that was given a seed and no engine, and has drawn nothing.

    np.random.seed(n) sets a bit generator's state to type(it)(n).state, whatever its engine is.
    """

    seed: tuple[int | None, Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class BitGenerator(np.random.BitGenerator):
    """A lanerng engine for np.random.Generator, np.random.RandomState and Numba.

    Those turn its bits into values by their own formulas, so lanerng's promise of the same values
    everywhere does not cover them. If its piece runs out of draws, their call ends with
    SegmentExhausted.
    """

    _seed: tuple[int | None, Any] | None = None
    lock: Any = None  # In place of NumPy's own, which cannot be shared or taken twice.

    def __init__(self, seed: Any = None, engine: str | None = None) -> None:
        number, seeds = read_seed(seed)
        self._adopt(root_of(number, seeds, default_engine if engine is None else engine), seeds)
        if engine is None:
            self._seed = number, seeds
        if seed is None:
            _unseeded.add(self)

    def _reseed(self) -> None:
        _, seeds = read_seed(None)
        self._state.restore(root_of(None, seeds, self._state.engine()).save(), True)
        self._adopt(self._state, seeds)

    def _adopt(self, state: State, seeds: Any) -> None:
        super().__init__(seeds)
        self._state = state
        self.lock = state.serve(self.capsule, RLock())

    @property
    def ctypes(self) -> Any:
        """Numba asks for this at each call, so that is the thread to get its workers' errors."""
        self._state.note_caller()
        return super().ctypes

    def random_raw(self, size: Any = None, output: Any = True) -> Any:
        with self.lock:
            return super().random_raw(size, output)

    @classmethod
    def _of(cls, state: State, seeds: Any = None) -> Self:
        made = cls.__new__(cls)
        made._adopt(state, seeds or SeedsOfState(state.place()))
        return made

    @classmethod
    def _load(cls, text: str, seeds: Any) -> Self:
        return cls._of(State.load(text)[0], seeds)

    @classmethod
    def _load_pair(cls, pair: tuple[str, Any]) -> Self:
        return cls._load(*pair)

    def __reduce__(self) -> tuple[Any, ...]:
        """NumPy 1 takes this apart: it needs three items, and a function of one argument."""
        return type(self)._load_pair, ((self._state.save(), self.seed_seq),), None

    @property
    def state(self) -> Mapping[str, Any]:
        plain = {"bit_generator": "lanerng", "state": self._state.save()}
        if self._seed is None or plain["state"] != root_of(*self._seed, default_engine).save():
            return plain
        marked = _JustSeeded(plain)
        marked.seed = self._seed
        return marked

    @state.setter
    def state(self, value: Any) -> None:
        if not isinstance(value, dict) or not isinstance(value.get("state"), str):
            raise ArgumentError("state must be the dict that a lanerng.BitGenerator gave")
        text, engine = value["state"], self._state.engine()
        if isinstance(value, _JustSeeded) and engine != default_engine:
            text = root_of(*value.seed, engine).save()
        self._state.restore(text, self._seed is None)  # Unless an engine was named, any will do.
        _unseeded.discard(self)

    def spawn(self, n_children: int) -> list[Self]:
        """New, independent ones on the same engine. Each call gives others."""
        if not self._state.has_room_for_seeds():
            raise ValueError(
                f"{self._state.engine()} is too short for children that start at random to be "
                "independent: use stream()"
            )
        count = whole("n_children", n_children, high=2**32 - 1)
        engine = self._state.engine()
        return [type(self)(child, engine) for child in self._state.spawn(self.seed_seq, count)]


def own_bit_generator(source: Any) -> BitGenerator | None:
    """The lanerng.BitGenerator that `source` is, or draws from."""
    bits = source.bit_generator if isinstance(source, np.random.Generator) else source
    return bits if isinstance(bits, BitGenerator) else None


def bit_generator_for(seed: Any, engine: str | None) -> BitGenerator:
    bits = own_bit_generator(seed)
    if bits is None:
        return BitGenerator(seed, engine)
    if engine is not None and engine != bits._state.engine():
        raise ValueError(
            f"the seed is already a generator on {bits._state.engine()}, so the engine cannot be "
            f"{engine!r}"
        )
    return bits
