"""generate permutation."""

import numpy as np
import pytest

LINE = "generate permutation --seed 7"


def test_any_stretch_is_that_of_the_whole_order(lanerng):
    lanerng.out(f"{LINE} -n 1000003 -o whole.npy")
    whole = np.load("whole.npy")
    assert np.array_equal(np.sort(whole), np.arange(1000003))
    lanerng.out(f"{LINE} --items 1000003 --skip-values 5 -n 10x3 --dtype u32 -o part.npy")
    assert np.array_equal(np.load("part.npy"), whole[5:35].reshape(10, 3))
    rest = lanerng.out(f"{LINE} --items 1000003 --skip-values 1e6").split()
    assert list(map(int, rest)) == whole[-3:].tolist()
    assert len(set(lanerng.out(f"{LINE} --items {2**63} --skip-values {2**63 - 9}").split())) == 9


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "needs --items"),
        ("-n 5 --skip-values 1", "needs --items"),
        ("--items 5 -n 6", "past the end"),
        ("--items 5 -n inf", "past the end"),
        ("--items 5 --stream 1", "--stream does not apply"),
        ("--items 1e10 -n 1 --dtype i32", "can hold 9999999999"),
    ],
)
def test_a_bad_request_leaves_no_file(lanerng, flags, cause):
    assert cause in lanerng.error(f"{LINE} {flags} -o out.npy")
    assert not lanerng.files()
