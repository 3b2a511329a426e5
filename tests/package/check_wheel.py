"""Checks an installed wheel. The arguments are the words that start its command."""

import io
import subprocess
import sys
from importlib import metadata

import lanerng
import numpy as np

verification = lanerng.verify()
assert verification, verification.wrong
assert {"avx2", "neon"} & set(verification.checked), "no SIMD kernel ran"

# R: RNGkind("L'Ecuyer-CMRG"); .Random.seed[2:7] <- 12345L; runif(1)
words = "generate uniform -n 1 --state 12345,12345,12345,12345,12345,12345"
assert abs(float(subprocess.check_output(sys.argv[1:] + words.split())) - 0.1270111220) < 1e-10

words = "generate normal -n 1e5 --seed 42 --format npy --threads 2"
found = np.load(io.BytesIO(subprocess.check_output(sys.argv[1:] + words.split())))
assert np.array_equal(found, lanerng.Generator(42).normal(size=10**5))

notices = next(file for file in metadata.files("lanerng") if file.name == "NOTICE").read_text()
for name in ("Joe", "xsimd", "nanobind", "robin-map", "CLI11", "Boost", "fast_float", "JSON"):
    assert name in notices, name
print("verified:", ", ".join(verification.checked))
