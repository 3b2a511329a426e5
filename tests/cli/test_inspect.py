"""inspect, and the classic engines of generate."""

import io
import json
import xml.etree.ElementTree as ET

import numpy as np
import pytest

ENGINES = (
    "imsl simscript java mrg lagged-fibonacci tausworthe quadratic inversive mt19937 mt19937-64 "
    "shuffled randu+tausworthe"
)


def inspect(lanerng, flags):
    return json.loads(lanerng.out(f"inspect {flags} --json"))


def test_json_has_the_period_and_the_spectral_test(lanerng):
    randu = inspect(lanerng, "--a 65539 --m 2147483648")
    assert (randu["period"], randu["full_period"]) == (536870912, False)
    assert [(row["dimension"], row["nu_squared"]) for row in randu["spectral"]] == list(
        zip(range(2, 9), [2147221514, 118, 116, 116, 116, 116, 116], strict=True)
    )
    assert inspect(lanerng, "--engine randu") == randu
    assert inspect(lanerng, "--engine randu --state 4")["period"] == 2**27
    wide = inspect(lanerng, "--a 6364136223846793005 --c 1 --m 18446744073709551616")
    assert (wide["period"], wide["full_period"]) == (2**64, True)
    lehmer = inspect(lanerng, "--engine lehmer")
    assert (lehmer["q"], lehmer["r"], lehmer["modulus_compatible"]) == (44488, 3399, True)


def test_mrg32k3a_has_its_published_period_and_merit(lanerng):
    report = inspect(lanerng, "--engine mrg32k3a")
    assert report["period"] == (4294967087**3 - 1) * (4294944443**3 - 1) // 2
    assert min(row["merit"] for row in report["spectral"]) == pytest.approx(0.68561, abs=1e-5)


def test_streams_half_a_period_apart_are_flagged(lanerng):
    flags = "--engine lehmer --spacing 1073741823 --streams 2"
    assert b"1 - u" in lanerng.out(f"inspect {flags}")
    assert inspect(lanerng, flags)["streams"]["mirrored"]
    worked = inspect(lanerng, "--a 3 --m 31 --spacing 6 --streams 4")["streams"]
    assert (worked["jump_multiplier"], worked["seeds"]) == (16, [1, 16, 8, 4])


def test_multipliers_are_listed(lanerng):
    assert inspect(lanerng, "--m 13")["multipliers"]["smallest"] == [2, 6, 7, 11]


def test_the_plot_shows_randus_fifteen_planes(lanerng):
    lanerng.out("inspect --engine randu --plot a.svg")
    triples = ET.parse("a.svg").getroot().findall("{*}g")[1]
    assert len({round(float(dot.get("cx"))) for dot in triples.findall(".//{*}circle")}) == 15


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "needs --a A --m M"),
        ("--a 5 --m 2^64+1", "--m must be"),
        ("--a 11 --m 11", "below the modulus"),
        ("--a 3 --m 31 --spacing 6", "together"),
        ("--m 15", "not prime"),
        ("--engine mt19937", "for inspect"),
        ("--engine randu --a 3", "cannot go with"),
        ("--engine randu --plot a.png", ".svg"),
    ],
)
def test_bad_inspections_are_refused(lanerng, flags, cause):
    assert cause in lanerng.error(f"inspect {flags}")


def uniforms(lanerng, flags):
    return np.loadtxt(io.BytesIO(lanerng.out(f"generate uniform -n 3 --engine {flags}")))


def test_classic_engines_start_where_they_should(lanerng):
    assert list(uniforms(lanerng, "randu --state 1") * 2**31) == [65539, 393225, 1769499]
    assert list(uniforms(lanerng, "lcg --parameters 7,0,11 --state 1 --skip 1")) == [
        5 / 11,
        2 / 11,
        3 / 11,
    ]
    assert uniforms(lanerng, "spreadsheet --state 500000")[0] == 0.711327
    assert uniforms(lanerng, "lehmer-1951 --state 1")[0] == 23 / 100000001
    assert int(uniforms(lanerng, "mt19937 --seed 5489 --skip 9999")[0] * 2**32) == 4123659995
    assert not np.array_equal(uniforms(lanerng, "hardware"), uniforms(lanerng, "hardware"))


@pytest.mark.parametrize("engine", ENGINES.split())
def test_each_classic_engine_feeds_the_distributions(lanerng, engine):
    assert b"Accepted" in lanerng.out(f"check --engine {engine} -n 3e4 --seed 1 --against normal")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("randu --stream 1", "--stream needs"),
        ("randu --save-state s", "--save-state needs"),
        ("lcg", "needs --parameters A,C,M"),
        ("randu --parameters 1,2", "takes no --parameters"),
        ("mrg32k3a --parameters 1,2", "takes no --parameters"),
        ("randu+nothing", "got 'nothing'"),
        ("nothing", "randu"),
        ("hardware --seed 1", "no seed"),
        ("mt19937 --skip 1e18", "cannot jump"),
    ],
)
def test_classic_engines_refuse_what_they_lack(lanerng, flags, cause):
    assert cause in lanerng.error(f"generate uniform -n 1 --engine {flags}")
