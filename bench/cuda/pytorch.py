"""Times fills of a PyTorch tensor on a GPU, beside torch.rand and torch.randn."""

import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import lanerng
import numpy as np
import torch

STEPS = 252


def rate(fill: Callable[..., Any], tensor: Any, *size: int, each: int = 1) -> str:
    """Billions of values a second: the median of 7 rounds, of which each queues 4 calls."""
    times = []
    for _ in range(8):
        torch.cuda.synchronize()
        start = time.perf_counter()
        for _ in range(4):
            fill(*size, out=tensor)
        torch.cuda.synchronize()
        times.append((time.perf_counter() - start) / 4)
    return f"{each * tensor.numel() / statistics.median(times[1:]) * 1e-9:.0f}"


def asian(normal: Callable[[], Any], exp: Callable[[Any], Any]) -> Any:
    s, total = 100.0, 0.0
    for _ in range(STEPS):
        s = s * exp(0.03 / STEPS + 0.0126 * normal())
        total = total + s
    return total / STEPS - 100


def print_asian() -> None:
    payoffs = torch.empty(1 << 22, dtype=torch.float64, device="cuda")
    formula = lanerng.formula(lambda rng: np.maximum(asian(rng.normal, np.exp), 0))

    def eager(out: Any) -> None:
        torch.clamp(asian(lambda: torch.randn_like(out), torch.exp), min=0, out=out)

    cells = [
        rate(partial(lanerng.Generator(1, engine).simulate, formula), payoffs, each=STEPS)
        for engine in ("mrg32k3a", "philox-32")
    ]
    print(
        f"| steps of an Asian option | {' | '.join(cells)} | {rate(eager, payoffs, each=STEPS)} |"
    )


def main() -> None:
    print(
        f"| billions a second, from Python | mrg32k3a | philox-32 | PyTorch {torch.__version__} |"
    )
    print("| --- | ---: | ---: | ---: |")
    for power in (28, 20):
        for name, dtype in (("float", torch.float32), ("double", torch.float64)):
            tensor = torch.empty(1 << power, dtype=dtype, device="cuda")
            for row, ours, theirs in (
                ("uniform", "random", torch.rand),
                ("normal", "standard_normal", torch.randn),
            ):
                generators = [lanerng.Generator(1, engine) for engine in ("mrg32k3a", "philox-32")]
                cells = [rate(getattr(rng, ours), tensor) for rng in generators]
                cells.append(rate(theirs, tensor, 1 << power))
                print(f"| {name} {row}, 2^{power} a call | {' | '.join(cells)} |")
    print_asian()


if __name__ == "__main__":
    main()
