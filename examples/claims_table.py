"""A table of made-up insurance policies, made in parts by Dask and written as Parquet.

Its rows do not depend on the number of parts. It needs dask and pyarrow.
"""

import tempfile
from pathlib import Path
from typing import Any

import dask
import lanerng
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

ROWS = 200_000


@lanerng.formula
def policy(rng: Any) -> dict[str, Any]:
    age = np.floor(rng.truncated_normal(45, 15, 18, 90))
    is_urban = rng.bernoulli(0.6)
    rate = np.where(age < 25, 0.3, 0.1) * (1 + 0.5 * is_urban)
    claims = rng.poisson(rate)
    # The sum of that many exponential costs, with a mean of 2,000 each.
    cost = np.where(claims > 0, rng.gamma(np.maximum(claims, 1), 2000), 0)
    return {"age": age, "is_urban": is_urban, "rate": rate, "claims": claims, "cost": cost}


def write_part(path: Path, rows: slice) -> None:
    columns = lanerng.Generator(2024).simulate(policy, ROWS, part=rows)
    pq.write_table(pa.table(columns), path)


def table_in(folder: Path, parts: int) -> Any:
    folder.mkdir()
    paths = [folder / f"{k:03}.parquet" for k in range(parts)]
    slices = [slice(k * ROWS // parts, (k + 1) * ROWS // parts) for k in range(parts)]
    dask.compute(*map(dask.delayed(write_part), paths, slices))
    return pa.concat_tables(map(pq.read_table, paths))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        table = table_in(Path(folder, "three"), 3)
        assert table.equals(table_in(Path(folder, "seventeen"), 17))
    surplus = table["cost"].to_numpy() - 2000 * table["rate"].to_numpy()
    print(f"{table.num_rows} policies cost {surplus.mean():.2f} more than expected, on average")
    assert abs(surplus.mean()) < 4 * surplus.std() / np.sqrt(ROWS)


if __name__ == "__main__":
    main()
