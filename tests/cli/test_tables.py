"""Tables as spreadsheets save them, and the flags of the other distributions."""

import io
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

PLAIN = "10,0.1\n30,0.25\n70,0.45\n1000,0.2\n"
SEMICOLONS = PLAIN.replace(",", ";").replace(".", ",")


def sample(lanerng, name, table, flags=""):
    Path("t.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
    if name == "empirical" and "--interpolation" not in flags:
        flags += " --interpolation linear"
    line = f"generate {name} --table t.csv -n 2000 --seed 1 --format npy {flags}"
    return np.load(io.BytesIO(lanerng.out(line)))


def test_a_table_gives_its_values_in_proportion(lanerng):
    u = np.loadtxt(io.BytesIO(lanerng.out("generate uniform -n 2000 --seed 1")))
    expected = np.interp(u, [0.1, 0.35, 0.8, 1], [10, 30, 70, 1000])
    np.testing.assert_allclose(sample(lanerng, "empirical", PLAIN), expected, rtol=1e-13)
    for name, flags in (("discrete", ""), ("empirical", "--interpolation none")):
        values, counts = np.unique(sample(lanerng, name, PLAIN, flags), return_counts=True)
        assert list(values) == [10, 30, 70, 1000]
        assert stats.chisquare(counts, [200, 500, 900, 400]).pvalue > 1e-3


@pytest.mark.parametrize("name", ["discrete", "empirical"])
@pytest.mark.parametrize(
    "table",
    [
        PLAIN.strip(),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode(),
        PLAIN.replace(",", "   "),
        PLAIN.replace(",", " , ").replace("\n", ",,\n\n,,\n"),
        SEMICOLONS,
        "sep=\r\n" + SEMICOLONS,
        "sep=\n" + PLAIN,
        "Report,Frequency table\nAuthor,n/a\nx,f\n(copies),(share)\n" + PLAIN,
        "sep=;\n" + SEMICOLONS.replace("1000", "1.000"),
        ("Nachfrage, Mai 2024;\n;\nGröße;Häufigkeit\n" + SEMICOLONS).encode("cp1252"),
        'Year,2024\n\n"Demand\n(copies)","Share, of days"\n' + PLAIN + "Total,1\n",
        "# a remark\n" + PLAIN.replace("1000", '"1,000"'),
        '"10","0,1"\n"30","0,25"\n"70","0,45"\n"1\u00a0000","0,2"\n',
        "10,10%\n30,25%\n70,45%\n1E+3,20 %\n",
        ",,\n,10,0.1\n,30,0.25\n,70,0.45\n,1000,0.2\n",
        ",x,f\n0,10,0.1\n1,30,0.25\n2,70,0.45\n3,1000,0.2\n",
    ],
)
def test_every_saving_of_a_table_gives_the_same_values(lanerng, name, table):
    assert np.array_equal(sample(lanerng, name, table), sample(lanerng, name, PLAIN))


@pytest.mark.parametrize(
    "table",
    [
        "0.25\n0.5\n0.25\n",
        "weight\n0,25\n0,5\n0,25\n",
        "w,\n0.25,\n0.5,\n0.25,\n",
        "\uff11\n2\n1\n",
        "red,1\ngreen,2\nblue,1\n",
        "sales,colour\n1,red\n2,green\n1,blue\n",
        "Author,n/a\nYear,2024\nname,n\nred,1\ngreen,2\nblue,1\n",
        "Country,Account\nYear,2024\nname,weight\nred,1\ngreen,2\nblue,1\n",
        "Shop,12\n,\ncolour,sales\nred,1\ngreen,2\nblue,1\n",
        "Shop,12\ncolour,weight\nred,1\ngreen,2\nblue,1\n",
        "Shop,North\nMonth,May\n\ncolour,sales\nred,1\ngreen,2\nblue,1\n",
        "Sales by colour,\ncolour,sales\nred,1\ngreen,2\nblue,1\n",
        "Shop,12\nsales\n1\n2\n1\n",
        "name,n\nred,1\ngreen,2\nname,n\nblue,1\n",
        "name,weight,note\nred,1,new\ngreen,2,\nblue,1,old\n",
        "colour,sales,note\nred,1,new\ngreen,2,old\nblue,1,old\n",
        "Sales by colour,\nred,1\ngreen,2\nblue,1\n",
        "run1\nrun1\n1\n2\nrun1\n1\n",
    ],
)
def test_weights_alone_or_with_labels_give_row_numbers(lanerng, table):
    inline = lanerng.out("generate discrete --weights 1,2,1 -n 2000 --seed 1")
    assert np.array_equal(sample(lanerng, "discrete", table), np.loadtxt(io.BytesIO(inline)))


def test_running_totals_and_unsorted_rows_are_understood(lanerng):
    expected = sample(lanerng, "empirical", "1,2\n5,1\n9,4\n")
    for table, flags in ("x,cumulative\n1,2\n5,3\n9,7\n", "--cumulative"), ("9,4\n1,2\n5,1\n", ""):
        assert np.array_equal(sample(lanerng, "empirical", table, flags), expected)


def test_a_first_frequency_needs_the_interpolation_to_be_chosen(lanerng):
    Path("t.csv").write_text("2,1\n1,1\n")
    assert "--interpolation none or" in lanerng.error("generate empirical --table t.csv -n 5")
    Path("t.csv").write_text("2,1\n1,0\n")
    assert 1 < float(lanerng.out("generate empirical --table t.csv -n 1 --seed 1")) < 2


def test_headings_never_make_columns_change_places(lanerng):
    rows = "100,9\n200,4\n300,2\n400,1\n"
    x = sample(lanerng, "density", "frequency,intensity\n" + rows)
    assert 100 <= x.min() < x.max() <= 400
    Path("t.csv").write_text("pdf,x\n" + rows)
    assert "--values and --weights-column" in lanerng.error("generate density --table t.csv -n 5")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("", "no row of numbers"),
        ("x,f\n1,2\n\n3,many\n", "line 4: the weight must be a finite number, got 'many'"),
        ("1,2\n3,-1\n", "line 2: the weight must not be negative"),
        ("x,f\n1,2\n3,\n", "line 3: the weight is missing"),
        ("x,f\n1,2\nn/a,4\n", "line 3: the value must be"),
        ("x,f\n1O,2\n3,4\n", "line 2: the value must be a finite number"),
        ("x,f\n1,2\n3,nan\n", "line 3"),
        ("x,f\n1,2\n3,4,5\n", "line 3: there are more numbers"),
        ("weight\nn/a\n2\n", "line 2: the weight must be a finite number, got 'n/a'"),
        ("weight\n1\n#DIV/0!\n2\n", "line 3: the weight must be"),
        ("weight\nabout 1\n2\n", "line 2: the weight must be"),
        ('weight\n1\n""\n2\n', "line 3: the weight is missing"),
        ("value,weight\n1,\n2,3\n", "line 2: the weight is missing"),
        (
            "name,weight\na,1\nb,lots\nc,1\n",
            "line 3: the weight must be a finite number, got 'lots'",
        ),
        ("name,weight\na,few\nb,lots\nc,1\n", "line 2: the weight must be"),
        ("name,weight\na,1\nb,\nc,1\n", "line 3: the weight is missing"),
        ("name,weight,note\na,1,x\nb,lots,y\nc,1,z\n", "finite number, got 'lots'"),
        ("a,1\nb,n/a\nc,1\n", "line 2: the weight must be"),
        ("a,1\nb,lots\nc,1\nd,1\n", "line 2: the weight must be a finite number, got 'lots'; if"),
        ("a,1\nb,few\nc,lots\nd,1\n", "line 2: the weight must be a finite number, got 'few'"),
        ("name,n\na,1\nb,2\nc,1O\nd,1\n", "line 4: the weight must be a finite number, got '1O'"),
        ("a,1\nb,\nc,1\nd,1\n", "line 2: the weight is missing"),
        ("colour,sales\nred,\ngreen,2\n", "line 2: the weight is missing"),
        ("colour,sales\nred,about 1\ngreen,2\n", "line 2: the weight must be a finite"),
        ("red,\ngreen,2\nblue,1\n", "line 1: the weight is missing"),
        ("demand,days\n,2\n30,5\n70,3\n", "line 2: the value is missing"),
        ("1,2,3\n4,5,6\n", "could be in column 1, column 2 or column 3"),
        ("x,f\n1.5,2\n", "line 2: discrete needs whole values"),
        ("x,f\n1,0\n", "some weight must be above 0"),
        ('x,f\n1,"2\n', "line 2: a quotation mark"),
        ("x;f\n1;1,500\n2;700\n", "line 2: '1,500' could have decimals or thousands"),
        ("weight\n1,5\n2,25\n", "could be one number or two"),
        ("PK\x03\x04", "save the sheet as CSV"),
    ],
)
def test_a_bad_table_is_refused_by_line_and_cause(lanerng, table, cause):
    Path("t.csv").write_text(table)
    assert cause in lanerng.error("generate discrete --table t.csv -n 5")


@pytest.mark.parametrize("name", ["discrete", "empirical"])
@pytest.mark.parametrize("table", ["run1\nrun1\n", "x,f\nx,f\n", "sep=\r\nrun1\nrun1"])
def test_a_repeated_header_alone_is_no_table(lanerng, name, table):
    Path("t.csv").write_text(table)
    assert "no row of numbers" in lanerng.error(f"generate {name} --table t.csv -n 5")


def test_the_decimal_flag_settles_an_ambiguous_table(lanerng):
    for mark, plain in (("comma", "1.5"), ("point", "1500")):
        found = sample(lanerng, "discrete", "1;1,500\n2;7\n", f"--decimal {mark}")
        assert np.array_equal(found, sample(lanerng, "discrete", f"1,{plain}\n2,7\n"))


def test_the_size_limit_is_four_million_rows(lanerng):
    assert sample(lanerng, "discrete", "1\n" * 2**22).max() > 4e6
    Path("t.csv").write_text("1\n" * (2**22 + 1))
    assert "at most 4194304 rows" in lanerng.error("generate discrete --table t.csv -n 5")


@pytest.mark.parametrize(
    ("line", "law"),
    [
        ("cauchy --location 1 --scale 2", stats.cauchy(1, 2)),
        ("laplace --location 1 --scale 2", stats.laplace(1, 2)),
        ("logistic --location 1 --scale 2", stats.logistic(1, 2)),
        ("gumbel --location 1 --scale 2", stats.gumbel_r(1, 2)),
        ("weibull --shape 3 --scale 2", stats.weibull_min(3, scale=2)),
        ("pareto --shape 3 --scale 2", stats.pareto(3, scale=2)),
        ("rayleigh --scale 2", stats.rayleigh(scale=2)),
        ("triangular --low 1 --mode 2 --high 5", stats.triang(0.25, 1, 4)),
        ("power --shape 3", stats.powerlaw(3)),
        ("lognormal --mean 1 --stddev 2", stats.lognorm(2, scale=np.e)),
        (
            "truncated-normal --mean 1 --stddev 2 --low -inf --high 0",
            stats.truncnorm(-99, -0.5, 1, 2),
        ),
        ("gamma --shape 3 --scale 2", stats.gamma(3, scale=2)),
        ("beta --a 2 --b 5", stats.beta(2, 5)),
        ("chi-square --df 3", stats.chi2(3)),
        ("student-t --df 3", stats.t(3)),
        ("poisson --mean 30", stats.poisson(30)),
        ("binomial --trials 1e2 --p 0.3", stats.binom(100, 0.3)),
        ("negative-binomial --successes 5 --p 0.2", stats.nbinom(5, 0.2)),
    ],
)
def test_each_distributions_flags_mean_what_scipys_do(lanerng, line, law):
    values = np.load(io.BytesIO(lanerng.out(f"generate {line} -n 40000 --seed 1 --format npy")))
    for x in law.ppf([0.1, 0.5, 0.9]):
        assert np.mean(values <= x) == pytest.approx(law.cdf(x), abs=0.01)


def test_bits_pipes_raw_words_without_end(lanerng):
    line = "generate bits -n inf --state 12345,12345,12345,12345,12345,12345"
    with subprocess.Popen(lanerng.argv(line), stdout=subprocess.PIPE) as process:
        words = np.frombuffer(process.stdout.read(20_000_000), dtype=np.uint32)
        process.stdout.close()
    assert list(words[:2]) == [545508614, 1327943825]
    assert len(words) == 5_000_000
