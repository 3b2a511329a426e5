"""Fills on a GPU, or on the emulator of one."""

import os

import lanerng
import numpy as np
import pytest
from producers import Producer

try:
    lanerng.Generator(1).random(1, device="cuda")
except lanerng.CudaError as error:
    if "LANERNG_NEEDS_GPU" in os.environ:
        raise
    pytest.skip(str(error), allow_module_level=True)

REALS = [
    ("random", ()),
    ("standard_normal", ()),
    ("standard_exponential", ()),
    ("standard_gamma", (2.5,)),
    ("uniform", (-1, 3)),
    ("normal", (1, 0)),
    ("exponential", (0,)),
    ("laplace", (1.5, 0)),
    ("lognormal", (0, 0.5)),
    ("pareto", (3,)),
    ("pareto", (1e9,)),
    ("beta", (2, 5)),
    ("standard_t", (4,)),
    ("wald", (1, 2)),
    ("empirical", ([0, 1, 3], [0, 2, 1])),
    ("multivariate_normal", ([1, 2], [[2, 1], [1, 2]])),
]
COUNTS = [
    ("integers", (-5, 1000)),
    ("bernoulli", (0.3,)),
    ("geometric", (0.2,)),
    ("poisson", (40,)),
    ("binomial", (10, 0.4)),
]
CASES = [(*case, dtype) for case in REALS for dtype in ("float64", "float32")] + [
    (*case, dtype) for case in COUNTS for dtype in ("int64", "int32")
]


@pytest.mark.parametrize(("method", "parameters", "dtype"), CASES)
@pytest.mark.parametrize("engine", ["mrg32k3a", "philox-32", "xoshiro-32"])
def test_the_bits_and_the_state_are_the_cpus(engine, method, parameters, dtype):
    gpu, cpu = lanerng.Generator(5, engine), lanerng.Generator(5, engine)
    for size in (1, (7, 11), 0):
        found = getattr(gpu, method)(*parameters, size=size, dtype=dtype, device="cuda")
        expected = getattr(cpu, method)(*parameters, size=size, dtype=dtype)
        assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
        assert found.to_numpy().tobytes() == expected.tobytes()
        assert gpu.save() == cpu.save()


def test_sobol_points_and_choices_are_the_cpus():
    gpu, cpu = lanerng.Sobol(5, 1), lanerng.Sobol(5, 1)
    for method, parameters in [("random", ()), ("normal", (1, 2)), ("geometric", (0.2,))]:
        found = getattr(gpu, method)(*parameters, size=77, device="cuda:0").to_numpy()
        np.testing.assert_array_equal(found, getattr(cpu, method)(*parameters, size=77))
    for p in (None, [0.5, 0.2, 0.3]):
        found = lanerng.Generator(1).choice(3, 99, p=p, device="cuda").to_numpy()
        np.testing.assert_array_equal(found, lanerng.Generator(1).choice(3, 99, p=p))


@pytest.mark.parametrize("is_old", [False, True])
def test_an_unknown_librarys_tensor_is_asked_for_the_default_stream(is_old):
    array = lanerng.Generator(1).random((9, 4), device="cuda")
    producer = Producer(array, is_old)
    assert lanerng.Generator(2).normal(out=producer) is producer
    assert producer.streams == [1]
    np.testing.assert_array_equal(array.to_numpy(), lanerng.Generator(2).normal(size=(9, 4)))


def test_refusals_leave_the_generator_as_it_was():
    rng = lanerng.Generator(1)
    array = lanerng.Generator(2).random(3, device="cuda")
    for call, match in [
        (lambda: rng.normal([1, 2, 3], device="cuda"), "single numbers"),
        (lambda: rng.normal(0, -1, out=array), "stddev"),
        (lambda: rng.dirichlet([1, 2, 3], out=array), "only on the CPU"),
        (lambda: rng.multinomial(3, [0.5, 0.5], device="cuda"), "only on the CPU"),
        (lambda: rng.poisson(out=array), "must be int64"),
        (lambda: rng.normal(out=array, device="cpu"), "not on the device"),
        (lambda: rng.normal(out=np.empty(3), device="cuda"), "not on the device"),
        (lambda: rng.choice([4, 5], 3, device="cuda"), "must be a number"),
        (lambda: rng.normal(size=(2**40, 2**40), device="cuda"), "too large"),
    ]:
        with pytest.raises(ValueError, match=match):
            call()
    for options, match in [({"device": "cuda:99"}, "choosing"), ({"size": 2**50}, "of memory")]:
        with pytest.raises(lanerng.CudaError, match=match):
            rng.random(**{"device": "cuda", **options})
    assert rng.save() == lanerng.Generator(1).save()
    np.testing.assert_array_equal(array.to_numpy(), lanerng.Generator(2).random(3))


def library(name):
    module = pytest.importorskip(name)
    if not os.path.exists("/dev/nvidiactl"):
        pytest.skip(f"{name} needs a real GPU")
    return module


def normals(count, seed=1):
    return lanerng.Generator(seed, "philox").normal(size=count, dtype=np.float32)


def test_pytorch_fills_follow_its_current_stream():
    torch = library("torch")
    count = 1 << 24
    with torch.cuda.stream(torch.cuda.Stream()):
        tensor = torch.empty(count + 1, device="cuda")[1:]
        torch.cuda._sleep(10**9)  # So that a fill on any other stream would come too early.
        tensor.zero_()
        lanerng.Generator(1, "philox").normal(out=tensor)
        assert not torch.cuda.current_stream().query()
        found = (tensor * 1).cpu().numpy()
    np.testing.assert_array_equal(found, normals(count))


def test_pytorch_graphs_and_strided_tensors_are_refused():
    torch = library("torch")
    tensor = torch.zeros(10, 10, device="cuda")
    with pytest.raises(ValueError, match="C-contiguous"):
        lanerng.Generator(1).normal(out=tensor.T)
    with torch.cuda.graph(torch.cuda.CUDAGraph()):
        tensor.add_(1)
        with pytest.raises(ValueError, match="repeat the same numbers"):
            lanerng.Generator(1).normal(out=tensor)


def test_cupy_fills_follow_its_current_stream():
    cupy = library("cupy")
    with cupy.cuda.Stream(non_blocking=True):
        array = cupy.zeros(1 << 24, "float32")
        lanerng.Generator(1, "philox").normal(out=array)
        np.testing.assert_array_equal(array.get(), normals(1 << 24))


@pytest.mark.parametrize("name", ["torch", "cupy", "jax.numpy"])
def test_other_libraries_take_our_arrays_without_a_copy(name):
    module = library(name)
    ours = lanerng.Generator(1, "philox").normal(size=(30, 40), dtype=np.float32, device="cuda")
    theirs = module.from_dlpack(ours)
    address = lanerng._native.Capsule(ours.__dlpack__()).address
    del ours
    assert lanerng._native.Capsule(theirs.__dlpack__()).address == address
    assert theirs.tolist() == normals((30, 40)).tolist()


@pytest.mark.parametrize(
    ("method", "parameters", "dtype"),
    [("uniform", (0.1, 0.3), "float16"), ("normal", (), "bfloat16"), ("bernoulli", (0.3,), "bool")],
)
def test_small_types_have_the_cpus_bits(method, parameters, dtype):
    if dtype == "bfloat16":
        pytest.importorskip("ml_dtypes")
    gpu, cpu = lanerng.Generator(5, "philox-32"), lanerng.Generator(5, "philox-32")
    array = getattr(gpu, method)(*parameters, size=301, dtype=dtype, device="cuda")
    expected = getattr(cpu, method)(*parameters, size=301, dtype=dtype)
    assert array.to_numpy().tobytes() == expected.tobytes()
    getattr(gpu, method)(*parameters, out=Producer(array))
    assert array.to_numpy().tobytes() == getattr(cpu, method)(*parameters, out=expected).tobytes()


@pytest.mark.parametrize("engine", ["mrg32k3a", "philox-32"])
@pytest.mark.parametrize("dtype", ["float64", "float32", "float16"])
def test_a_part_is_that_slice_of_the_cpus_whole(engine, dtype):
    gpu, cpu = lanerng.Generator(5, engine), lanerng.Generator(5, engine)
    part = np.s_[2:30, 4:9]
    found = gpu.standard_normal((31, 13), dtype, device="cuda", part=part)
    assert (found.to_numpy() == cpu.standard_normal((31, 13), dtype)[part]).all()
    assert gpu.save() == cpu.save()


def test_densities_and_inversion_have_the_cpus_bits():
    table = lanerng.Density(lambda x: x * np.exp(-x), 0)
    for call in (
        lambda **options: lanerng.Generator(5).density(table, 999, **options),
        lambda **options: lanerng.Sobol(3, 5).density(table, 99, dtype="f4", **options),
        lambda **options: lanerng.default_rng(5).poisson(50, 999, method="inversion", **options),
        lambda **options: lanerng.Sobol(2, 5).multivariate_normal(
            [0, 1], [[2, 1], [1, 2]], 99, **options
        ),
    ):
        assert call(device="cuda").to_numpy().tobytes() == call().tobytes()
