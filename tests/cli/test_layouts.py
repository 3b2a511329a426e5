"""The layout of text files: those that R, pandas and NumPy write, and those that are in doubt."""

import io
import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

VALUES = [10, 30, 70]
WEIGHTS = [0.2, 0.5, 0.3]
SAMPLE = np.random.default_rng(3).random(12000)


def draws(lanerng, flags=""):
    return lanerng.out(f"generate discrete --table t.csv -n 300 --seed 1 {flags}")


def assert_reads_as(lanerng, values, weights, flags=""):
    """Compares with --weights, which reads no file."""
    listed = ",".join(map(str, weights))
    rows = lanerng.out(f"generate discrete --weights {listed} -n 300 --seed 1").split()
    assert [int(x) for x in draws(lanerng, flags).split()] == [values[int(i)] for i in rows]


def assert_checks_as(lanerng, sample, flags=""):
    found = json.loads(lanerng.out(f"check t.csv --against uniform --json {flags}"))
    assert (found["count"], found["mean"]) == (sample.size, pytest.approx(sample.mean()))
    return found["sample"]


def run_r(code):
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    subprocess.run(["Rscript", "-e", code], check=True)


R_WRITERS = [
    "write.table(d, 't.csv')",
    "write.table(d, 't.csv', quote=FALSE)",
    "write.table(d, 't.csv', sep='\\t')",
    "write.table(d, 't.csv', sep=',')",
    "write.table(d, 't.csv', dec=',')",
    "write.csv(d, 't.csv')",
    "write.csv(d, 't.csv', row.names=FALSE)",
    "write.csv2(d, 't.csv')",
]


@pytest.mark.parametrize("writer", R_WRITERS)
@pytest.mark.parametrize(
    "frame",
    [
        "data.frame(demand=v, prob=w)",
        "data.frame(a=v, b=w, row.names=c('low', 'mid', 'high'))",
        "data.frame(prob=w, note=c('a, b', 'say \"c\"', 'd;e'), demand=v)[, c(3, 1, 2)]",
        "unname(cbind(v, w))",
    ],
)
def test_tables_that_r_writes(lanerng, frame, writer):
    if "quote=FALSE" in writer and "note" in frame:
        frame = frame.replace("a, b", "a").replace('say "c"', "c")
    run_r(f"v <- c(10, 30, 70); w <- c(0.2, 0.5, 0.3); d <- {frame}; {writer}")
    assert_reads_as(lanerng, VALUES, WEIGHTS)


@pytest.mark.parametrize("writer", ["write.table", "write.csv", "write.csv2"])
def test_named_vectors_and_counts_that_r_writes(lanerng, writer):
    run_r(f"{writer}(c('10'=0.2, '30'=0.5, '70'=0.3), 't.csv')")
    assert_reads_as(lanerng, VALUES, WEIGHTS)
    run_r(f"{writer}(table(rep(c(10, 30, 70), c(2, 5, 3))), 't.csv')")
    assert_reads_as(lanerng, VALUES, [2, 5, 3])


@pytest.mark.parametrize("writer", R_WRITERS)
@pytest.mark.parametrize("shape", ["x", "matrix(x, ncol=3, byrow=TRUE)"])
def test_samples_that_r_writes(lanerng, shape, writer):
    SAMPLE.tofile("x.raw")
    run_r(f"x <- readBin('x.raw', 'double', 12000); d <- {shape}; {writer}")
    assert_checks_as(lanerng, SAMPLE)


@pytest.mark.parametrize("options", [{}, {"sep": "\t"}, {"sep": ";", "decimal": ","}])
def test_tables_that_pandas_writes(lanerng, options):
    pd = pytest.importorskip("pandas")
    series = pd.Series(WEIGHTS, VALUES)
    frame = pd.DataFrame({"demand": VALUES, "share": WEIGHTS})
    for table in (
        series,
        series.rename("p"),
        series.rename_axis("demand"),
        series.reset_index(),
        frame,
        frame.set_index("demand"),
        frame.rename_axis("id"),
        frame.assign(remark=["a", "b, c", None]),
        frame.set_axis([7, 3, 5]),
        pd.DataFrame(np.column_stack([VALUES, WEIGHTS])),
    ):
        table.to_csv("t.csv", **options)
        assert_reads_as(lanerng, VALUES, WEIGHTS)


def test_samples_that_pandas_writes(lanerng):
    pd = pytest.importorskip("pandas")
    series = pd.Series(SAMPLE)
    days = pd.date_range("2020-01-01", periods=SAMPLE.size)
    for table in (
        series,
        series.rename("x").rename_axis("trial"),
        series.rename_axis("trial"),
        series.set_axis(days),
        series.set_axis(np.arange(SAMPLE.size)[::-1] * 3).rename("x"),
        pd.DataFrame(SAMPLE.reshape(-1, 4)),
        pd.DataFrame(SAMPLE.reshape(-1, 2), columns=[2023, 2024]),
        pd.DataFrame({"id": [f"r{i}" for i in range(SAMPLE.size)], "x": SAMPLE, "note": "ok"}),
    ):
        table.to_csv("t.csv")
        assert_checks_as(lanerng, SAMPLE)
    pd.DataFrame(SAMPLE.reshape(-1, 2)).to_csv("t.csv", index=False)
    assert "give --header or --no-header" in lanerng.error("check t.csv --against uniform")
    assert_checks_as(lanerng, SAMPLE, "--header")


@pytest.mark.parametrize("options", [{}, {"delimiter": ","}, {"delimiter": ",", "fmt": "%g"}])
def test_tables_that_numpy_writes(lanerng, options):
    gap = options.get("delimiter", " ")
    swapped = "--values 2 --weights-column 1"
    for columns, header, flags in (
        ([VALUES, WEIGHTS], "", ""),
        ([VALUES, WEIGHTS], "Frequency table", ""),
        ([WEIGHTS, VALUES], "weight,value", swapped),
        ([WEIGHTS, VALUES], "weight value", swapped),
        ([WEIGHTS, VALUES], f"Shop 12\nprob{gap}demand", swapped),
        ([VALUES, [0.2, 0.7, 1]], f"value{gap}cdf", "--cumulative"),
    ):
        np.savetxt("t.csv", np.transpose(columns), header=header, **options)
        assert_reads_as(lanerng, VALUES, WEIGHTS, flags)
        if flags:
            assert flags.split()[0] in lanerng.error("generate discrete --table t.csv -n 5")


@pytest.mark.parametrize(
    "table",
    [
        "demand,documents\n10,2\n30,5\n70,3\n",
        "discount,days\n10,2\n30,5\n70,3\n",
        "demand,days,Remarks\n10,2,ok\n30,5,ok\n70,3,ok\n",
        "shop,demand,days\nA,10,2\nA,30,5\nB,70,3\n",
        "weight,count\n10,2\n30,5\n70,3\n",
        "demand,2024\n10,2\n30,5\n70,3\nGrand total,10\n",
        "10 2,0\n30 5,0\n70 3,0\n",
    ],
)
def test_typed_tables(lanerng, table):
    Path("t.csv").write_text(table)
    assert_reads_as(lanerng, VALUES, [2, 5, 3])


@pytest.mark.parametrize(
    ("last", "rows"), [("Consumer,4", 3), ("Dim sum,4", 3), ("Total,3", 2), ("All,3", 2)]
)
def test_only_totals_are_taken_for_totals(lanerng, last, rows):
    Path("t.csv").write_text(f"name,n\na,1\nb,2\n{last}\n")
    assert_reads_as(lanerng, range(3), [1, 2, 4][:rows])


@pytest.mark.parametrize(
    ("table", "doubt", "flags", "values", "weights"),
    [
        ("0,1\n10,0.2\n30,0.8\n", "'0, 1' could be", "--header", [10, 30], [0.2, 0.8]),
        ("0,1\n10,0.2\n30,0.8\n", "--no-header", "--no-header", [0, 10, 30], [1, 0.2, 0.8]),
        (
            "a,b,c\n5,2,1\n9,3,4\n",
            "column 3 ('c')",
            "--values a --weights-column 3",
            [5, 9],
            [1, 4],
        ),
        (
            "x,days,prob\n1,2,.4\n2,3,.6\n",
            "('x'), column 2",
            "--values x --weights-column 3",
            [1, 2],
            [0.4, 0.6],
        ),
        ("# prob demand\n2 10\n5 30\n", "('prob')", "--values 2", [10, 30], [2, 5]),
        (
            "weight,value\n(days),(copies)\n2,10\n5,30\n",
            "('value')",
            "--values 2",
            [10, 30],
            [2, 5],
        ),
        ("0.25,10\n0.75,30\n", "column 2", "--values 2", [10, 30], [1, 3]),
        (
            "name,count,share\na,1,25\nb,3,75\n",
            "('share')",
            "--values 1 --weights-column 2",
            [0, 1],
            [1, 3],
        ),
        ("demand,cumFreq\n10,2\n30,7\n", "running totals", "--cumulative", [10, 30], [2, 5]),
        ("x,Cumin\n10,2\n30,7\n", "--no-cumulative", "--no-cumulative", [10, 30], [2, 7]),
        ("x,cdf\nMeV,-\n0,0\n1,9\n2,12\n", "running totals", "--cumulative", range(3), [0, 9, 3]),
        ("0,0\n1,0.75\n2,1\n", "running totals", "--cumulative", range(3), [0, 3, 1]),
        (
            "low,high,count\n0,1,5\n1,2,3\n",
            "('low')",
            "--values high --weights-column count",
            [1, 2],
            [5, 3],
        ),
        ("value\n1\n2\n", "weights are missing", "--weights-column 1", [0, 1], [1, 2]),
        ("Shop,12\nname,n\na,1\nb,2\n", "--first-line 2", "--first-line 2", [0, 1], [1, 2]),
        ("n,weight\n1,few\n2,lots\n", "has no number", "--weights-column 1", [0, 1], [1, 2]),
        ("a,1\n7,2\nc,1\n", "line 2", "--values 1", [0, 1, 2], [1, 2, 1]),
        ("colour,count\n#ff0000,9\nblack,1\n", "'#ff0000'", "--no-comments", [0, 1], [9, 1]),
        ("colour,count\nred,2\n#old,9\ntan,1\n", "line 3", "--comments", [0, 1], [2, 1]),
        ("tag,count\n#a,9\n#b,1\n", "a comment, or a row", "--no-comments", [0, 1], [9, 1]),
        ("word,count\nthe,9\ncat,4\nsum,1\n", "add up to 13", "--no-totals", range(3), [9, 4, 1]),
        ("word,count\nthe,9\ncat,4\nTotal,12\n", "'Total'", "--totals", [0, 1], [9, 4]),
        ("word,count\nthe,9\nsum,4\ncat,1\n", "the last", "--no-totals", range(3), [9, 4, 1]),
        (
            "word,n\n" + "a,2\n" * 60 + "max,7\n",
            "'max' could label a summary",
            "--no-totals",
            range(61),
            [2] * 60 + [7],
        ),
        ("x,prob\na,1,5\nb,2,5\n", "decimals", "--weights-column 2 --values 1", [0, 1], [1, 2]),
    ],
)
def test_a_doubt_is_refused_and_its_flag_settles_it(lanerng, table, doubt, flags, values, weights):
    Path("t.csv").write_text(table)
    error = lanerng.error("generate discrete --table t.csv -n 5")
    assert doubt in error
    assert flags.split()[0] in error
    assert_reads_as(lanerng, values, weights, flags)


@pytest.mark.parametrize(
    ("table", "weights"),
    [
        ("# Shop,12\nname,n\na,1\n# checked on 3 May\nb,2\n", [1, 2]),
        ("x,n\n0,1\n#5,9\n1,2\n", [1, 2]),
        ("name,share\na,33.3\nb,33.3\nc,33.3\nTotal,100\n", [33.3] * 3),
    ],
)
def test_sure_comments_and_totals_need_no_flag(lanerng, table, weights):
    Path("t.csv").write_text(table)
    assert_reads_as(lanerng, range(len(weights)), weights)


def test_a_comment_like_a_row_is_refused_anywhere_in_a_sample(lanerng):
    Path("s.csv").write_text("day,x\n" + lines("Monday,{x}") + "#Tuesday,0.5\n")
    assert "--no-comments" in lanerng.error("check s.csv --against normal")


def test_what_was_read_is_said_in_one_line(lanerng):
    Path("t.csv").write_text("Sales\n,demand,days,note\n0,10,2,a\n# late\n1,30,5,b\nTotal,,7\n")
    assert lanerng.run("generate discrete --table t.csv -n 5 --seed 1").stderr.decode() == (
        "lanerng: read 2 rows of t.csv: values from column 2 ('demand'), weights from column 3 "
        "('days'); passed over the row names in column 1, the text in column 4 ('note'), line 1 "
        "('Sales'), line 6 ('Total') and 1 comment\n"
    )


def lines(form):
    return "".join(form.format(i=i, x=x) + "\n" for i, x in enumerate(SAMPLE.tolist()))


@pytest.mark.parametrize(
    "text",
    [
        "Wert\n" + lines("{x}").replace(".", ","),
        "Zeit, s\n" + lines("{x}").replace(".", ","),
        "id,x,note\n" + lines("r{i},{x},ok"),
        lines("r{i},{x}"),
        "day,x\n" + lines("Monday,{x}") + "Total,6000\nMean,0.5\n",
        "Gain,3\nRate,100\nOffset,2\n\ntrial,x\n" + lines("{i},{x}"),
    ],
    ids=lambda text: text[:8],
)
def test_samples_from_spreadsheets_and_logs(lanerng, text):
    Path("t.csv").write_text(text)
    assert assert_checks_as(lanerng, SAMPLE)["rows"] == SAMPLE.size


@pytest.mark.parametrize("bad", ["n/a", "", "oops", "#N/A"])
def test_a_bad_first_labelled_row_is_not_dropped(lanerng, bad):
    Path("t.csv").write_text(f"day,x\nSunday,{bad}\n" + lines("Monday,{x}"))
    assert "line 2: column 2" in lanerng.error("check t.csv --against uniform")


def test_columns_that_are_not_one_sample_are_refused(lanerng):
    for form in ("{i}.5e-2,{x}", "7,{x}"):
        Path("t.csv").write_text('"t\\",\xe9\n' + lines(form), encoding="cp1252")
        assert "--values" in lanerng.error("check t.csv --against uniform")
        assert assert_checks_as(lanerng, SAMPLE, "--values 2") == {
            "file": "t.csv",
            "rows": 12000,
            "columns": [{"column": 2, "heading": "\ufffd", "role": "values"}],
            "passed_over": ["column 1 ('t\\')"],
        }


def test_the_search_for_a_first_number_has_a_limit(lanerng):
    Path("t.csv").write_text("word\n" * 100005 + lines("{x}"))
    assert "at most 100,000 lines" in lanerng.error("check t.csv --against uniform")
    assert_checks_as(lanerng, SAMPLE, "--first-line 100005")


@pytest.mark.parametrize("shape", [(6000, 2), (20, 30, 1, 20)])
def test_an_array_in_fortran_order_is_read_row_by_row(lanerng, shape):
    reports = []
    for order in "CF":
        file = io.BytesIO()
        np.save(file, np.array(SAMPLE.reshape(shape), order=order))
        reports.append(lanerng.out("check - --against uniform --json", input=file.getvalue()))
    assert reports[0] == reports[1]
    assert "cut short" in lanerng.error("check - --against uniform", input=file.getvalue()[:-9])


def test_labels_are_written_as_text(lanerng):
    labels = ["voil\xe0", 'a, "b"', "=1+1", "\U0001f600"]
    cells = ['"voil\xe0"', '"a, ""b"""', '"\'=1+1"', '"\U0001f600"']
    rows = "".join('"{}",1\n'.format(label.replace('"', '""')) for label in labels)
    Path("t.csv").write_text("name,n\n" + rows, encoding="utf-16")
    assert "UTF-16, or not a text file; save it as CSV in UTF-8" in lanerng.error(
        "generate discrete --table t.csv -n 5"
    )
    Path("t.csv").write_bytes(b"name,n\ncaf\xe9,1\n")
    assert set(draws(lanerng, "--labels").split()) == {b'"caf\xe9"'}
    for encoding in ("utf-8", "utf-8-sig"):
        Path("t.csv").write_text("name,n\n" + rows, encoding=encoding)
        expected = [cells[int(i)] for i in draws(lanerng).split()]
        assert draws(lanerng, "--labels").decode().splitlines() == expected
    assert "csv or tsv" in lanerng.error("generate discrete --table t.csv -n 5 --labels -o a.npy")
