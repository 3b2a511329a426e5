"""Markdown tables, and the marked places in the docs that hold them."""

import re
from collections.abc import Sequence
from pathlib import Path

Cell = str | float | None

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "bench/results.md"


def ratio(theirs: float | None, ours: float | None) -> str | None:
    """How many times as fast we are. A loss is bold."""
    if theirs is None or ours is None:
        return None
    text = f"{theirs / ours:.2f}x" if theirs < 10 * ours else f"{theirs / ours:,.0f}x"
    return f"**{text}**" if theirs < ours else text


def table(heads: Sequence[str], rows: Sequence[Sequence[Cell]]) -> str:
    def show(cell: Cell) -> str:
        if isinstance(cell, float):
            return f"{cell:.2f}" if cell < 10 else f"{cell:.1f}" if cell < 100 else f"{cell:.0f}"
        return "" if cell is None else str(cell)

    lines = [heads, ["---"] * len(heads), *rows]
    return "\n".join("| " + " | ".join(map(show, line)) + " |" for line in lines)


def rewrite_sections(page: Path, sections: dict[str, str]) -> None:
    """Replaces what lies between <!-- name --> and the next <!-- end -->."""
    text = page.read_text()
    for name, section in sections.items():
        before, rest = text.split(f"<!-- {name} -->\n")
        text = f"{before}<!-- {name} -->\n{section}\n{rest[rest.index('<!-- end -->') :]}"
    page.write_text(text)


def cpu_name() -> str:
    """With its family and model, since virtual machines give many generations one name."""
    found = re.search(
        r"cpu family\s*: (.*)\nmodel\s*: (.*)\nmodel name\s*: (.*)",
        Path("/proc/cpuinfo").read_text(),
    )
    return f"{found[3]} (family {found[1]}, model {found[2]})" if found else "a CPU"
