"""What a formula's function computes with. Each operation on a stand-in goes onto a tape."""

from collections.abc import Callable
from enum import IntEnum
from numbers import Real as Number
from typing import Any, NoReturn

import numpy as np

from ._native import Node, apply, operations
from ._tensors import is_on_gpu

Operation = Callable[..., Any]

_PLAIN = np.empty(0)
_BOOLS = bool, np.bool_
_NO_BRANCH = (
    "a formula is recorded once for all its samples, so it cannot branch on a stand-in. In place "
    "of if, write np.where(condition, a, b); of and, or and not, &, | and ~; and of max and min, "
    "np.maximum and np.minimum. For a list of stand-ins, call np.stack on it first"
)
_NO_NUMBER = (
    "a stand-in has no one value. Use NumPy's functions, such as np.exp, and not those of math; "
    "np.floor and not int; lanerng.take(values, i) and not values[i]; and keep stand-ins in a "
    "list, or in an array from np.stack, and not in an array of floats. "
    "A loop needs a fixed count"
)


class FormulaError(TypeError, ValueError):
    """A formula's function did something that cannot be recorded."""


class Kind(IntEnum):
    """What NumPy would hold a value as."""

    NUMBER = 0
    BIT = 1  # An integer that is 0 or 1.
    CONDITION = 2


def node_of(x: Any) -> Node | float:
    if type(x) is float:
        return x
    if type(x) is Real:
        return x._node
    if isinstance(x, Number | np.bool_):
        return float(x)
    if isinstance(x, np.ndarray) and x.ndim == 0:
        return node_of(x.item())
    raise FormulaError(f"a formula computes with real numbers, and got {x!r}")


def _operation(name: str, kind: Kind = Kind.NUMBER) -> Operation:
    code = operations[name]

    def run(a: Any, b: Any = 0.0, c: Any = 0.0) -> "Real":
        return Real(apply(code, node_of(a), node_of(b), node_of(c)), kind)

    return run


def _swapped(operation: Operation) -> Operation:
    return lambda a, b: operation(b, a)


def _kind_of(x: Any) -> Kind:
    if type(x) is Real:
        return x._kind
    return Kind.CONDITION if isinstance(x, _BOOLS) else Kind.NUMBER


def _on_truths(operation: Operation) -> Operation:
    def run(*operands: Any) -> Any:
        if not all(map(_kind_of, operands)):
            raise FormulaError(
                "in a formula, &, |, ^ and ~ take only conditions, as in (x > 0) & (y < 1)"
            )
        return operation(*operands)

    return run


def _keeping_kind(operation: Operation) -> Operation:
    def run(a: Any, b: Any) -> Any:
        made = operation(a, b)
        made._kind = _kind_of(a) and min(_kind_of(a), _kind_of(b))
        return made

    return run


_difference = _operation("subtract")


def _subtract(a: Any, b: Any) -> Any:
    """NumPy refuses two conditions too, and its diff of them is 1 wherever they change."""
    if _kind_of(a) is Kind.CONDITION is _kind_of(b):
        raise FormulaError(
            "the difference of two conditions is ambiguous: write a != b for whether they differ, "
            "or make one a number, as in 1.0 * a - b"
        )
    return _difference(a, b)


_SAME_NAMES = "add divide sqrt floor exp expm1 log log1p sin cos tanh fma"
_COMPARISONS = "less", "less_equal", "equal", "not_equal"

# By the names of NumPy's and SciPy's functions.
_F: dict[str, Operation] = {
    **{name: _operation(name) for name in _SAME_NAMES.split()},
    **{name: _operation(name, Kind.CONDITION) for name in _COMPARISONS},
    "negative": _operation("negate"),
    "absolute": _operation("abs"),
    "subtract": _subtract,
    "multiply": _keeping_kind(_operation("multiply")),
    "minimum": _keeping_kind(_operation("min")),
    "maximum": _keeping_kind(_operation("max")),
    "power": _operation("pow"),
    "ndtr": _operation("normal_cdf"),
    "ndtri": _operation("normal_quantile"),
    "logical_and": _operation("both", Kind.CONDITION),
    "logical_or": _operation("either", Kind.CONDITION),
}
_select = _operation("where")


def _where(condition: Any, a: Any, b: Any) -> Any:
    return Real(_select(condition, a, b)._node, min(_kind_of(a), _kind_of(b)))


# These are exact, so they need no operation of their own.
_F |= {
    "where": _where,
    "greater": _swapped(_F["less"]),
    "greater_equal": _swapped(_F["less_equal"]),
    "logical_not": lambda x: _F["equal"](x, 0.0),
    "logical_xor": lambda a, b: _F["equal"](a, 0.0) != _F["equal"](b, 0.0),
    "positive": lambda x: x,
    "conjugate": lambda x: x,
    "real": lambda x: x,  # NumPy 2.6 calls it for a variance.
    "fabs": _F["absolute"],
    "float_power": _F["power"],
    "square": lambda x: _F["multiply"](x, x),
    "reciprocal": lambda x: _F["divide"](1.0, x),
    "ceil": lambda x: -_F["floor"](-x),
    "trunc": lambda x: _where(x < 0, _F["ceil"](x), _F["floor"](x)),
    "sign": lambda x: _where(x > 0, 1.0, _where(x < 0, -1.0, abs(x))),
    "clip": lambda x, low, high: _F["minimum"](_F["maximum"](x, low), high),
    "isnan": lambda x: _F["not_equal"](x, x),
    "isinf": lambda x: _F["equal"](abs(x), np.inf),
    "isfinite": lambda x: _F["less"](abs(x), np.inf),
}
_F |= {f"bitwise_{name}": _on_truths(_F[f"logical_{name}"]) for name in ("and", "or", "xor")}
_F["invert"] = _on_truths(_F["logical_not"])


def _lacks(name: str) -> NoReturn:
    raise FormulaError(
        f"a formula has no {name}. Write it with arithmetic and sqrt, exp, expm1, log, log1p, "
        "power, sin, cos, tanh, abs, floor, minimum, maximum and where, or with lanerng's fma, "
        "normal_cdf and normal_quantile"
    )


def stand_ins(values: Any) -> Any:
    """An array of objects as StandIns, and one with no axes as its item, if that has been set."""
    if isinstance(values, tuple | list):
        return type(values)(map(stand_ins, values))
    if isinstance(values, np.ndarray) and values.dtype == object:
        return values.view(StandIns) if values.ndim != 0 or values.item() is None else values.item()
    return values


def objects(values: Any) -> np.ndarray[Any, Any]:
    if np.ma.is_masked(values):
        raise FormulaError("a formula cannot use masked values")
    return np.asarray(values, object)


def has_stand_ins(values: Any) -> bool:
    if is_on_gpu(values):
        return False
    array = np.asarray(values)
    return array.dtype == object and any(type(x) is Real for x in array.flat)


def elementwise(name: str, *operands: Any) -> Any:
    if all(type(x) is Real or isinstance(x, Number) for x in operands):
        return _F[name](*operands)
    return stand_ins(np.frompyfunc(_F[name], len(operands), 1)(*map(objects, operands)))


def _ufunc(_: Any, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
    name = ufunc.__name__
    if name not in _F and name != "matmul":
        _lacks(f"function {name}")
    if method == "__call__" and not options and name != "matmul":
        return elementwise(name, *inputs)
    arrays = [objects(x) for x in inputs]
    if method in ("reduce", "accumulate") and arrays[0].ndim == 0:
        raise FormulaError(
            "this stand-in is one number, so it has no sum or largest value over a batch. To call "
            "a formula of coordinates on an array of points, write formula.at(points)"
        )
    if method in ("reduce", "accumulate") and name.startswith("logical_"):
        arrays[0] = objects(elementwise("not_equal", arrays[0], 0.0))
    if options.pop("dtype", None) not in (None, object, bool, float):
        raise FormulaError("a formula computes in float64 alone")
    if (out := options.pop("out", [None])[0]) is not None:
        if out.dtype != object:
            raise FormulaError(
                "an array of floats cannot hold stand-ins: write x = x * y, and not x *= y"
            )
        options["out"] = objects(out)
    if name != "matmul":
        ufunc = np.frompyfunc(_F[name], ufunc.nin, 1, identity=ufunc.identity)
    return stand_ins(getattr(ufunc, method)(*arrays, **options))


def take(values: Any, index: Any, axis: int | None = None) -> Any:
    """values[index], where the index may be a stand-in. It takes two operations for each value.

    It is NaN where such an index is not one of 0 to len(values) - 1.
    """
    items, places = objects(values), objects(index)
    if not has_stand_ins(places):
        return stand_ins(items.take(index, axis))
    items = items.ravel() if axis is None else np.moveaxis(items, axis, 0)
    if items.ndim > 1 and places.ndim > 0:
        _lacks("take of several rows at once")
    found = np.nan
    for k, item in enumerate(items):
        found = elementwise("where", elementwise("equal", index, k), item, found)
    return found


def _choose_first(conditions: Any, choices: Any, default: Any = 0.0) -> Any:
    for condition, choice in reversed(list(zip(conditions, choices, strict=True))):
        default = elementwise("where", condition, choice, default)
    return default


def _clip(x: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    low, high = (min if a_min is None else a_min), (max if a_max is None else a_max)
    x = x if low is None else elementwise("maximum", x, low)
    return x if high is None else elementwise("minimum", x, high)


def _nan_to_num(
    x: Any, copy: bool = True, nan: Any = 0.0, posinf: Any = None, neginf: Any = None
) -> Any:
    most = np.finfo(float).max
    found = _choose_first(
        [elementwise("isnan", x), x == np.inf, x == -np.inf],
        [nan, most if posinf is None else posinf, -most if neginf is None else neginf],
        x,
    )
    if not copy and isinstance(x, np.ndarray):
        x[...] = found
    return found


# NumPy's own versions of these would branch, or would leave an array of objects as it is.
_OWN_FUNCTIONS: dict[Any, Operation] = {
    np.where: lambda condition, x, y: elementwise("where", condition, x, y),
    np.select: _choose_first,
    np.clip: _clip,
    np.nan_to_num: _nan_to_num,
}


def _function(_: Any, function: Any, types: Any, arguments: Any, options: Any) -> Any:
    """Any other function of NumPy's can reach a stand-in only through its operators."""
    if function in _OWN_FUNCTIONS:
        return _OWN_FUNCTIONS[function](*arguments, **options)
    given = [objects(x).view(StandIns) if type(x) is Real else x for x in arguments]
    try:
        return stand_ins(_PLAIN.__array_function__(function, [np.ndarray], tuple(given), options))
    except TypeError as error:
        if isinstance(error, FormulaError) and str(error) not in (_NO_BRANCH, _NO_NUMBER):
            raise
        _lacks(f"function {function.__name__}")


class Real:
    """A stand-in for a float. One that is a constant converts with float()."""

    __slots__ = ("_kind", "_node")
    __array_ufunc__ = _ufunc
    __array_function__ = _function
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, node: Node, kind: Kind = Kind.NUMBER) -> None:
        self._node = node
        self._kind = kind

    @property
    def real(self) -> "Real":
        """NumPy 2.6 reads it for a norm."""
        return self

    def _constant(self, advice: str) -> float:
        value = self._node.constant()
        if value is None:
            raise FormulaError(advice)
        return value

    def __repr__(self) -> str:
        value = self._node.constant()
        return "<lanerng stand-in>" if value is None else f"lanerng.constant({value!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return constant, (float(self),)

    def __copy__(self) -> "Real":
        return self

    def __deepcopy__(self, memo: Any) -> "Real":
        return self

    def __bool__(self) -> bool:
        return bool(self._constant(_NO_BRANCH))

    def __float__(self) -> float:
        return self._constant(_NO_NUMBER)

    def __int__(self) -> int:
        return int(float(self))

    def __index__(self) -> int:
        raise FormulaError(_NO_NUMBER)

    def __getattr__(self, name: str) -> Any:
        """On a plain array of objects, NumPy's exp calls each item's method of that name."""
        if name in _F:
            return lambda *others: _F[name](self, *others)
        if isinstance(getattr(np, name, None), np.ufunc):
            return lambda *_: _lacks(f"function {name}")
        raise AttributeError(f"a stand-in is one number, and has no attribute {name!r}")


def _add_operators() -> None:
    def method(operation: Operation) -> Operation:
        def run(self: Real, other: Any) -> Any:
            if type(other) is Real or type(other) is float or isinstance(other, Number):
                return operation(self, other)
            return stand_ins(np.frompyfunc(operation, 2, 1)(objects(self), objects(other)))

        return run

    pairs = {"add": "add", "sub": "subtract", "mul": "multiply", "truediv": "divide"}
    pairs |= {"pow": "power", "and": "bitwise_and", "or": "bitwise_or", "xor": "bitwise_xor"}
    for short, name in pairs.items():
        setattr(Real, f"__{short}__", method(_F[name]))
        setattr(Real, f"__r{short}__", method(_swapped(_F[name])))
    names = (*_COMPARISONS, "greater", "greater_equal")
    for short, name in zip(("lt", "le", "eq", "ne", "gt", "ge"), names, strict=True):
        setattr(Real, f"__{short}__", method(_F[name]))
    single = {"neg": "negative", "pos": "positive", "abs": "absolute"}
    for short, name in (single | {n: n for n in ("invert", "floor", "ceil", "trunc")}).items():
        setattr(Real, f"__{short}__", _F[name])
    for short in ("mod", "rmod", "floordiv", "rfloordiv", "round"):
        setattr(Real, f"__{short}__", lambda *_: _lacks("%, // or round, but it has np.floor"))


_add_operators()


class StandIns(np.ndarray[Any, Any]):
    """An array of stand-ins, on which comparisons and np.maximum work too."""

    __array_ufunc__ = _ufunc
    __array_function__: Any = _function

    def astype(self, dtype: Any, *_: Any, **__: Any) -> Any:
        if dtype not in (object, float):
            raise FormulaError("a formula computes in float64 alone")
        if dtype is object:
            return self.copy()
        as_number = np.frompyfunc(lambda x: Real(x._node) if type(x) is Real else float(x), 1, 1)
        return stand_ins(as_number(objects(self)))


def constant(value: Any) -> Any:
    """A stand-in for a number, or for an array of them.

    np.exp(lanerng.constant(-r * t)) has the same bits on every machine, and np.exp(-r * t) may not.
    """
    settle = _operation("settle")
    each = np.frompyfunc(lambda x: x if type(x) is Real else settle(x), 1, 1)
    return stand_ins(each(objects(value)))
