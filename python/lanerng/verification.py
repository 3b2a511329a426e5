"""Checks that this machine gives the promised bits."""

from dataclasses import dataclass

from . import _native


@dataclass(frozen=True)
class Verification:
    """It is true if nothing differed."""

    checked: dict[str, int]
    """How many cases ran on each path: an instruction set, or a number of threads."""
    wrong: dict[str, list[str]]
    """The cases that differed, for each path that had any."""

    @property
    def ok(self) -> bool:
        return not self.wrong

    def __bool__(self) -> bool:
        return self.ok


def verify() -> Verification:
    """Recomputes the golden hashes on every instruction set of this CPU. It takes a few seconds."""
    results = _native.verify()
    return Verification(
        {result.path: result.checked for result in results},
        {result.path: result.wrong for result in results if result.wrong},
    )
