"""check: its statistics beside SciPy's, and the files that it reads."""

import io
import json
import os
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

NORMALS = np.random.default_rng(1).normal(3, 2, 6000)
AGAINST = "--against normal --mean 3 --stddev 2"


def report(lanerng, line, **options):
    found = json.loads(lanerng.out(f"check {line} --json", **options))
    found.pop("sample", None)  # What was read: test_layouts.py tests that.
    return found


def by_name(found):
    return {test["name"]: test for test in found["tests"]}


def test_statistics_agree_with_scipys(lanerng):
    np.save("a.npy", NORMALS)
    found = report(lanerng, f"a.npy {AGAINST}")
    tests = by_name(found)
    v = stats.norm.cdf(NORMALS, 3, 2)
    assert (found["mean"], found["variance"]) == pytest.approx(
        (NORMALS.mean(), NORMALS.var(ddof=1))
    )
    expected = {
        "Kolmogorov-Smirnov": stats.kstest(v, "uniform"),
        "lag 3": stats.pearsonr(v[:-3], v[3:]),
    }
    for name, axes in (("chi-square", 1), ("serial pairs", 2), ("serial triples", 3)):
        bins = round(int(tests[name]["detail"].split()[0]) ** (1 / axes))
        counts = np.histogramdd(v.reshape(-1, axes), bins, [(0, 1)] * axes)[0]
        expected[name] = stats.chisquare(counts.ravel())
    for name, (statistic, p_value) in expected.items():
        assert tests[name]["statistic"] == pytest.approx(statistic, rel=1e-9)
        assert tests[name]["p_value"] == pytest.approx(p_value, abs=1e-3)
    assert tests["runs up and down"]["statistic"] == 1 + np.sum(np.diff(np.diff(NORMALS) > 0))


@pytest.mark.parametrize("seed", range(5))
def test_randu_is_rejected_from_100000_values(lanerng, seed):
    result = lanerng.run(f"check --engine randu -n 100000 --seed {seed} --json")
    assert result.returncode == 3
    assert by_name(json.loads(result.stdout))["serial triples"]["verdict"] == "fail"


def test_the_wrong_distribution_is_rejected_in_plain_words(lanerng):
    np.save("a.npy", NORMALS)
    result = lanerng.run("check a.npy --against normal")
    assert result.returncode == 3
    assert b"REJECTED" in result.stdout


@pytest.mark.parametrize(
    "dtype", ["<f2", ">f2", ">f4", ">f8", "g", "i1", ">i2", "<u4", ">i8", ">u8", "?"]
)
def test_npy_of_any_type_and_byte_order(lanerng, dtype):
    rng = np.random.default_rng(2)
    is_real = np.dtype(dtype).kind == "f"
    values = (NORMALS if is_real else rng.integers(0, 2, 6000)).astype(dtype)
    with open("a.npy", "wb") as file:
        np.lib.format.write_array(file, values.reshape(100, 20, 3), version=(2, 0))
    found = report(lanerng, f"a.npy {AGAINST if is_real else '--against bernoulli'}")
    assert (found["count"], found["mean"]) == (6000, pytest.approx(values.astype(float).mean()))


def test_every_form_of_a_sample_gives_the_same_report(lanerng):
    np.save("a.npy", NORMALS)
    expected = report(lanerng, f"a.npy {AGAINST}")
    lines = "".join(f"{x!r}\n" for x in NORMALS.tolist())
    rows = "".join(f"{a!r};{b!r}\r\n" for a, b in NORMALS.reshape(-1, 2).tolist())
    numbered = ",x\n" + "".join(f"{i},{x!r}\n" for i, x in enumerate(NORMALS.tolist()))
    forms = [
        Path("a.npy").read_bytes(),
        NORMALS.tobytes(),
        lines.encode(),
        ("Run 7\n\nvalue\n" + lines).encode(),
        ("Wert\n" + lines.replace(".", ",")).encode("utf-8-sig"),
        ("a;b\r\n" + rows.replace(".", ",")).encode(),
        numbered.encode(),
        ("run1\nrun1\n" + lines).encode(),
        ('Report\n""\nvalue\n' + lines).encode(),
        ("x,note\n" + lines.replace("\n", ",checked\n")).encode(),
        ("day,x\n" + "".join(f"Monday,{line}\n" for line in lines.split())).encode(),
    ]
    for data in forms:
        Path("sample").write_bytes(data)
        assert report(lanerng, f"sample {AGAINST}") == expected
        assert report(lanerng, f"- {AGAINST}", input=data) == expected
    labelled = "day,x\n" + "".join(f"Monday,{x!r}\n" for x in NORMALS.tolist())
    for column in ("x", "2"):
        assert (
            report(lanerng, f"- {AGAINST} --column {column}", input=labelled.encode()) == expected
        )


def npy_bytes(values):
    file = io.BytesIO()
    np.save(file, values)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.npy", npy_bytes(NORMALS)[:-12], "cut short after 5998 values"),
        ("a.npy", npy_bytes(NORMALS)[:40], "header is cut short"),
        ("a.npy", npy_bytes(NORMALS) + b"x", "goes on past"),
        ("a.npy", npy_bytes(np.array([1, 2, np.nan])), "value 3 (byte 144) is NaN"),
        ("a.npy", npy_bytes(np.array([1j])), "must be a float or an integer"),
        ("a.npy", b"1\n2\n", "does not start as a .npy"),
        ("a.raw", NORMALS.tobytes()[:-1], "middle of value 6000"),
        ("a.csv", b"x\n1.5\nNaN\n", "line 3: column 1 must be a finite number, got 'NaN'"),
        ("a.csv", b"x\n#DIV/0!\n1.5\n", "line 2"),
        ("a.csv", b"1.5,2\n3.5\n", "line 2: column 2 is empty"),
        ("a.csv", b"1.5,2.x\n3.5,4.5\n", "line 1: column 2 must be a finite number"),
        ("a.csv", b"1.5\n", "at least 100"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_place(lanerng, name, data, cause):
    Path(name).write_bytes(data)
    assert cause in lanerng.error(f"check {name} {AGAINST} --plot p.svg")


@pytest.mark.parametrize("column", ["x", "1"])
@pytest.mark.parametrize("start", ["x\nNA\n1.5\n", "x\n1.5.\n1.5\n", "x,y\n#N/A,b\n1.5,c\n"])
def test_a_bad_first_value_in_a_chosen_column_is_not_a_heading(lanerng, column, start):
    Path("a.csv").write_text(start)
    error = lanerng.error(f"check a.csv {AGAINST} --column {column}")
    assert "line 2: column 1 must be a finite number" in error


@pytest.mark.skipif("LANERNG_EXE" in os.environ, reason="Windows allows no such name")
def test_the_plot_keeps_a_file_name_as_text(lanerng):
    name = "<b>&é\x01.npy"
    np.save(name, NORMALS)
    lanerng.out(f"check {name} {AGAINST} --plot p.svg")
    root = ET.parse("p.svg").getroot()
    assert root.find("{*}text").text == "<b>&é?.npy against normal"
    assert len(root.findall(".//{*}circle")) == 200


@pytest.mark.skipif(bool(os.environ.get("LANERNG_SANITIZE")), reason="sanitizers add memory")
def test_a_hundred_million_values_fit_in_256_mib(lanerng):
    line = "generate uniform -n 1e8 --seed 1 --format npy"
    with subprocess.Popen(lanerng.argv(line), stdout=subprocess.PIPE) as source:
        argv = ["/usr/bin/time", "-f", "%M", *lanerng.argv("check - --against uniform --json")]
        result = subprocess.run(argv, stdin=source.stdout, capture_output=True, check=True)
    assert json.loads(result.stdout)["count"] == 10**8
    assert int(result.stderr) <= 256 * 1024


def test_integers_that_are_one_double_are_told_apart(lanerng):
    low = 2**63 - 6
    np.save("x.npy", values := low + np.random.default_rng(1).integers(0, 6, 5000))
    np.savetxt("x.csv", values, fmt="%d")
    for name in ("x.npy", "x.csv"):
        line = f"check {name} --against equilikely --json --high {low + 5} --low"
        assert json.loads(lanerng.out(f"{line} {low}"))["variance"] == pytest.approx(
            np.var(values - low, ddof=1)
        )
        assert lanerng.run(f"{line} {low - 1}").returncode == 3
        assert lanerng.run(f"{line} {low + 1}").returncode == 3
