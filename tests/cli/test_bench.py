"""The shape of bench's report. Its figures are never judged in a test."""

import json


def test_bench_reports_rates_beside_std_and_memset(lanerng):
    report = json.loads(lanerng.out("bench --json --seconds 0.2 --isa scalar"))
    assert report["isa"] == "scalar"
    rows = {(row["library"], row["engine"], row["what"]): row for row in report["results"]}
    assert ("libc", "", "memset") in rows
    assert ("std", "mt19937_64", "normal f64") in rows
    ours = rows["lanerng", "mrg32k3a", "normal f32"]
    assert 0.999 < ours["gb_per_second"] * 1e9 / 4 / ours["values_per_second"] < 1.001
    assert b"GB/s" in lanerng.out("bench --seconds 0.2")
    assert "--seconds must be" in lanerng.error("bench --seconds 0")
