"""Keyed inside Numba's compiled functions. Numba imports this when it first needs it."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba import extending, types
from numba.core import cgutils
from numba.core.imputils import lower_constant
from numba.core.registry import cpu_target

from ._native import address_words, numba_functions
from .keyed import Keyed

_WORD, _WHOLE, _REAL = types.uint64, types.int64, types.float64
_STATE = types.Array(_WORD, 1, "C")
_FIELDS = "seed", "purpose", "caller"


class KeyedType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("lanerng.Keyed")


class AddressType(types.Type):  # type: ignore[misc]
    """What `at` gives. Its state is an array, so copies of it share one place, as in Python."""

    def __init__(self) -> None:
        super().__init__("lanerng.Address")


KEYED, _ADDRESS = KeyedType(), AddressType()


def _add_model(kind: type, members: list[tuple[str, Any]]) -> None:
    class Model(extending.models.StructModel):  # type: ignore[misc]
        def __init__(self, manager: Any, own: Any) -> None:
            super().__init__(manager, own, members)

    extending.register_model(kind)(Model)
    for name, _ in members:
        extending.make_attribute_wrapper(kind, name, name)


_add_model(KeyedType, [(name, _WORD) for name in _FIELDS])
_add_model(AddressType, [("state", _STATE)])


def _external(name: str, signature: Any) -> Any:
    binding.add_symbol(f"lanerng_numba_{name}", numba_functions[name])
    return types.ExternalFunction(f"lanerng_numba_{name}", signature)


_caller = _external("caller", _WORD())
_start = _external("start", types.void(types.uintp, *[_WORD] * 5, types.intc))


def _packer(kind: Any, names: tuple[str, ...]) -> Any:
    """A compiled function that makes the type from a tuple of its members."""

    def pack(_: Any, members: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            made = cgutils.create_struct_proxy(kind)(context, builder)
            for name, value in zip(names, cgutils.unpack_tuple(builder, arguments[0]), strict=True):
                setattr(made, name, value)
            context.nrt.incref(builder, kind, made._getvalue())
            return made._getvalue()

        return kind(members), build

    return extending.intrinsic(pack)


_keyed, _address = _packer(KEYED, _FIELDS), _packer(_ADDRESS, ("state",))


def _unbox(_: Any, given: Any, c: Any) -> Any:
    made = cgutils.create_struct_proxy(KEYED)(c.context, c.builder)
    for name in _FIELDS[:2]:
        member = c.pyapi.object_getattr_string(given, name)
        setattr(made, name, c.unbox(_WORD, member).value)
        c.pyapi.decref(member)
    kind = ir.FunctionType(ir.IntType(64), [])
    caller = cgutils.get_or_insert_function(c.builder.module, kind, _caller.symbol)
    made.caller = c.builder.call(caller, [])
    return extending.NativeValue(made._getvalue(), is_error=c.pyapi.c_api_error())


def _constant(context: Any, builder: Any, _: Any, value: Keyed) -> Any:
    words = [context.get_constant(_WORD, x) for x in (value.seed, value.purpose, 0)]
    return cgutils.pack_struct(builder, words)


def _construct(seed: Any, purpose: Any = 0) -> Any:
    if not all(isinstance(x, int | types.Integer | types.Omitted) for x in (seed, purpose)):
        return None

    def construct(seed: Any, purpose: Any = 0) -> Any:
        if seed < 0:
            raise ValueError("seed must be a whole number from 0 to 2**64 - 1")
        return _keyed((np.uint64(seed), np.uint64(purpose), _caller()))

    return construct


def _at(noise: Any, ids: Any, step: Any) -> Any:
    if not (isinstance(ids, types.Integer) and isinstance(step, types.Integer)):
        raise numba.TypingError("inside Numba, at() takes one whole id and one whole step")

    def at(noise: Any, ids: Any, step: Any) -> Any:
        state = np.empty(address_words, np.uint64)
        place = np.uint64(ids), np.uint64(step)
        _start(state.ctypes.data, noise.seed, noise.purpose, noise.caller, *place, ids < 0)
        return _address((state,))

    return at


extending.typeof_impl.register(Keyed)(lambda *_: KEYED)
extending.unbox(KeyedType)(_unbox)
lower_constant(KeyedType)(_constant)
extending.overload(Keyed)(_construct)
extending.overload_method(KeyedType, "at")(_at)


def _method(implementation: Callable[..., Any]) -> None:
    """Numba reads the arguments' names and defaults through __wrapped__."""

    def typed(*_: Any, **__: Any) -> Any:
        return implementation

    typed.__wrapped__ = implementation  # type: ignore[attr-defined]
    extending.overload_method(AddressType, implementation.__name__)(typed)


def _draw(name: str, result: Any, *parameters: Any) -> Any:
    """The address is an argument, so that its array lives until the call returns."""
    function = _external(name, result(types.uintp, *parameters))
    return numba.njit(lambda rng, *values: function(rng.state.ctypes.data, *values))


_uniform = _draw("uniform", _REAL, _REAL, _REAL)
_normal = _draw("normal", _REAL, _REAL, _REAL)
_gamma = _draw("gamma", _REAL, _REAL, _REAL)
_exponential = _draw("exponential", _REAL, _REAL)
_poisson = _draw("poisson", _WHOLE, _REAL)
_integers = _draw("integers", _WHOLE, _WHOLE, _WHOLE)


@_method
def random(rng: Any) -> Any:
    return _uniform(rng, 0.0, 1.0)


@_method
def uniform(rng: Any, low: Any = 0.0, high: Any = 1.0) -> Any:
    return _uniform(rng, float(low), float(high))


@_method
def standard_normal(rng: Any) -> Any:
    return _normal(rng, 0.0, 1.0)


@_method
def normal(rng: Any, loc: Any = 0.0, scale: Any = 1.0) -> Any:
    return _normal(rng, float(loc), float(scale))


@_method
def standard_exponential(rng: Any) -> Any:
    return _exponential(rng, 1.0)


@_method
def exponential(rng: Any, scale: Any = 1.0) -> Any:
    return _exponential(rng, float(scale))


@_method
def standard_gamma(rng: Any, shape: Any) -> Any:
    return _gamma(rng, float(shape), 1.0)


@_method
def gamma(rng: Any, shape: Any, scale: Any = 1.0) -> Any:
    return _gamma(rng, float(shape), float(scale))


@_method
def poisson(rng: Any, lam: Any = 1.0) -> Any:
    return _poisson(rng, float(lam))


@_method
def integers(rng: Any, low: Any, high: Any = None) -> Any:
    if high is None:  # The `| 0` makes a float an error of type.
        return _integers(rng, 0, np.int64(low | 0))
    return _integers(rng, np.int64(low | 0), np.int64(high | 0))


# A function that names a Keyed may be half compiled by now.
cpu_target.typing_context.refresh()
cpu_target.target_context.refresh()


def init() -> None:
    """Numba's entry point. Importing the module has done the work."""
