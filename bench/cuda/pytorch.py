"""Times fills of a PyTorch tensor on a GPU, beside torch.rand and torch.randn."""

import statistics
import time
from collections.abc import Callable
from typing import Any

import lanerng
import torch


def rate(fill: Callable[..., Any], tensor: Any, *size: int) -> str:
    """Billions of values a second: the median of 7 rounds, of which each queues 4 calls."""
    times = []
    for _ in range(8):
        torch.cuda.synchronize()
        start = time.perf_counter()
        for _ in range(4):
            fill(*size, out=tensor)
        torch.cuda.synchronize()
        times.append((time.perf_counter() - start) / 4)
    return f"{tensor.numel() / statistics.median(times[1:]) * 1e-9:.0f}"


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


if __name__ == "__main__":
    main()
