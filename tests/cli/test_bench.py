"""The shape of bench's report. Its figures are never judged in a test."""

import json


def test_bench_reports_rates_beside_std_and_memset(lanerng):
    report = json.loads(lanerng.out("bench --json --seconds 0.2 --isa scalar"))
    assert report["isa"] == "scalar"
    rows = {(row["library"], row["engine"], row["what"]): row for row in report["results"]}
    assert ("libc", "", "memset") in rows
    assert ("std", "mt19937_64", "normal f64") in rows
    ours = rows["lanerng", "xoshiro-32", "normal f32"]
    assert 0.999 < ours["gb_per_second"] * 1e9 / 4 / ours["values_per_second"] < 1.001
    assert b"GB/s" in lanerng.out("bench --seconds 0.2")
    assert "--seconds must be" in lanerng.error("bench --seconds 0")


def test_bench_times_one_distribution_on_each_engine_that_takes_it(lanerng):
    line = "bench integers --high 5e12 --dtype u64 --json --seconds 0.01 --device cpu"
    rows = json.loads(lanerng.out(line))["results"]
    assert {row["what"] for row in rows} == {"integers u64"}
    assert {"xoshiro-32", "mrg32k3a", "lehmer"} - {row["engine"] for row in rows} == {"lehmer"}
    assert b"dirichlet f32" in lanerng.out(
        "bench dirichlet --alpha 1,2,3 --dtype f32 --seconds 0.01"
    )
    assert "gamma: shape must be" in lanerng.error("bench gamma --shape -1")
    assert "--shape needs a distribution" in lanerng.error("bench --shape 1")
