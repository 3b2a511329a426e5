"""Fills on a GPU, or on the emulator of one."""

import os
import subprocess
import sys

import lanerng
import numpy as np
import pytest
from lanerng._device_arrays import beside
from producers import Producer, Strided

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
        (lambda: rng.gamma([1, 2, 3], device="cuda"), "an id in Keyed"),
        (lambda: rng.poisson(array), "an id in Keyed"),
        (lambda: rng.normal(array, out=np.empty(3)), "out must be there too"),
        (lambda: rng.normal(array, device="cpu"), "input is on cuda:0"),
        (lambda: rng.normal(array, size=4), "cannot be broadcast"),
        (lambda: rng.normal(array, dtype="float16"), "64 or 32 bits"),
        (lambda: rng.normal(0, [1, 2, -3], device="cuda"), "element 2: normal: stddev"),
        (lambda: rng.equilikely(0, array), "element 0: high must be a whole number"),
        (lambda: rng.categorical([[1, 2], [0, 0]], device="cuda"), "row 1 has no chance"),
        (lambda: lanerng.Keyed(1).at(array, 0), "integer type"),
        (lambda: lanerng.integrate(rng, np.exp, 0, 1, device="cuda"), "must be a lanerng.formula"),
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


def on_gpu(array):
    return beside(lanerng.Generator(0).random(1, device="cuda")._values(), np.asarray(array)).owner


def expect_same(found, expected):
    if isinstance(expected, dict):
        assert list(found) == list(expected)
        for name, column in expected.items():
            expect_same(found[name], column)
    else:
        assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
        assert found.to_numpy().tobytes() == expected.tobytes()


MEANS = np.arange(1, 25).reshape(2, 3, 4)


@pytest.mark.parametrize(
    "dtype", ["f8", "f4", "f2", "bfloat16", "i8", "i4", "i2", "i1", "u8", "u4", "u2", "u1", "?"]
)
def test_parameters_of_any_type_are_read_where_they_lie(dtype):
    kind = pytest.importorskip("ml_dtypes").bfloat16 if dtype == "bfloat16" else np.dtype(dtype)
    is_real = np.dtype(kind).kind in "fV"
    means = (MEANS * (-3e-6 if is_real else -1 if np.dtype(kind).kind == "i" else 9)).astype(kind)
    gpu, cpu = lanerng.Generator(5), lanerng.Generator(5)
    expect_same(gpu.normal(on_gpu(means), [1, 2, 3, 4]), cpu.normal(means, [1, 2, 3, 4]))
    turned = Strided(on_gpu(means), 3, (4, 1, 2), (-1, 0, 12))
    expected = cpu.laplace(means[:, :1, ::-1].T, size=(5, 4, 3, 2))
    expect_same(gpu.laplace(turned, size=(5, 4, 3, 2)), expected)
    assert gpu.save() == cpu.save()


@pytest.mark.parametrize(
    "call",
    [
        lambda g, x: g.bernoulli(x(MEANS / 25), dtype=bool),
        lambda g, x: g.geometric(x(MEANS / 25)),
        lambda g, x: g.uniform(x(-MEANS), x(np.array(3.0)), dtype="f4"),
        lambda g, x: g.weibull(x(MEANS)),
        lambda g, x: g.pareto(x(MEANS)),
        lambda g, x: g.exponential(x(MEANS), method="inversion"),
        lambda g, x: g.truncated_normal(x(MEANS), 1, 0, 5),
        lambda g, x: g.equilikely(-3, x(MEANS)),
        lambda g, x: g.categorical(x(MEANS), size=(6, 2, 3)),
        lambda g, x: g.categorical(logits=x(np.linspace(0, 3, 300)), size=(2, 3), dtype="i4"),
    ],
)
def test_a_generator_takes_tensors(call):
    gpu, cpu = lanerng.Generator(5), lanerng.Generator(5)
    expect_same(call(gpu, on_gpu), call(cpu, np.asarray))
    assert gpu.save() == cpu.save()


@lanerng.formula
def model(rng):
    rate = np.minimum(rng.gamma(2.5), 9)
    return {"rate": rate, "count": rng.poisson(rate), "size": np.exp(rng.normal(0, rate / 9))}


def test_a_batch_of_ids_on_a_gpu_stays_there():
    ids = MEANS * 1000
    gpu, cpu = lanerng.Keyed(1).at(on_gpu(ids), 7), lanerng.Keyed(1).at(ids, 7)
    for call in (
        lambda g, x: g.normal(dtype="f4"),
        lambda g, x: g.normal(size=(3, 2, 3, 4), dtype="f2"),
        lambda g, x: g.poisson(x(MEANS * 1.5)),
        lambda g, x: g.gamma([1, 2, 3, 0.5], x(MEANS)),
        lambda g, x: g.integers(x(MEANS)),
        lambda g, x: g.integers(2, 9),
        lambda g, x: g.binomial(x(MEANS), 0.4),
        lambda g, x: g.choice(3, p=[0.5, 0.2, 0.3]),
        lambda g, x: g.categorical([1, 2, 3]),
        lambda g, x: g.simulate(model),
    ):
        expect_same(call(gpu, on_gpu), call(cpu, np.asarray))
    with pytest.raises(ValueError, match="out must be there too"):
        gpu.normal(out=np.empty(ids.shape))


def test_a_batch_on_the_host_may_fill_either():
    mixed, cpu = lanerng.Keyed(1).at([5, 9], 7), lanerng.Keyed(1).at([5, 9], 7)
    expect_same(mixed.beta(2, [1, 3], device="cuda"), cpu.beta(2, [1, 3]))
    np.testing.assert_array_equal(mixed.normal(), cpu.normal())


def test_a_permutation_takes_and_fills_tensors():
    order, places = lanerng.Permutation(10**12, 3), np.array([[5, -1], [0, 77]], "i4")
    expect_same(order[on_gpu(places)], order[places])
    expect_same(order.take(places, device="cuda"), order[places])
    expect_same(order.take(np.s_[900:5:-7], device="cuda"), order[900:5:-7])
    expect_same(order.index(on_gpu(order[:50])), np.arange(50))
    with pytest.raises(IndexError, match="index 1000000000000 is out"):
        order[on_gpu([10**12])]


def test_formulas_run_on_tensors_and_make_samples():
    x = np.linspace(-3, 3, 12).reshape(4, 3)
    several = lanerng.formula(lambda a, b: [np.log1p(np.exp(a)), np.sin(a) ** b])
    expect_same(several(on_gpu(x), [1, 2, 3]), several(x, [1, 2, 3]))
    named = lanerng.formula(lambda p: {"sum": sum(p), "first": p[0]})
    expect_same(named.at(on_gpu(x)), named.at(x))
    pair = lanerng.formula(lambda rng: [rng.normal(), rng.random()])
    for f, options in ((model, {}), (pair, {"dtype": "f4"}), (model, {"part": np.s_[2:7, 1:]})):
        gpu, cpu = lanerng.Generator(5), lanerng.Generator(5)
        found = gpu.simulate(f, (9, 5), device="cuda", **options)
        expect_same(found, cpu.simulate(f, (9, 5), **options))
        assert gpu.save() == cpu.save()


@pytest.mark.parametrize("method", ["plain", "antithetic", "sobol"])
def test_estimates_are_the_cpus_and_resume_there(method):
    peak = lanerng.formula(lambda x: np.exp(-x[0] * x[1]))
    options = {"method": method, "allow_doubtful": True}
    for run in (
        lambda **more: lanerng.expectation(lanerng.Generator(5), model, **options, **more),
        lambda **more: lanerng.integrate(
            lanerng.Generator(5), peak, [0, 0], [1, 2], **options, **more
        ),
    ):
        half = run(samples=2048, device="cuda")
        assert half.checkpoint == run(samples=2048).checkpoint
        resumed, whole = run(samples=4096, resume=half), run(samples=4096)
        assert (resumed.value, resumed.standard_error) == (whole.value, whole.standard_error)


def test_our_arrays_give_copies_through_dlpack():
    ours, expected = lanerng.Generator(1).random(5, device="cuda"), lanerng.Generator(1).random(5)
    address = lanerng._native.Capsule(ours.__dlpack__()).address
    capsule = ours.__dlpack__(max_version=(1, 0), copy=True)
    copied = lanerng._native.Capsule(capsule)
    assert copied.is_copy
    assert copied.address != address
    with pytest.raises(BufferError):
        ours.__dlpack__(dl_device=(1, 0), copy=False)
    if np.lib.NumpyVersion(np.__version__) < "2.1.0":
        pytest.skip("this NumPy cannot ask for a copy on the CPU")
    np.testing.assert_array_equal(np.from_dlpack(ours, device="cpu"), expected)


ON_THE_SECOND = """
import lanerng, numpy as np
rng = lanerng.Generator(1)
x = rng.gamma(2.5, size=50, device="cuda:1")
y = rng.normal(x, [2.0])
batch = lanerng.Keyed(1).at(lanerng.Permutation(99, 1).take(np.s_[:50], device="cuda:1"), 0)
z = lanerng.formula(lambda a, b: a * b)(y, batch.poisson(x))
f = lanerng.formula(lambda g: g.normal())
lanerng.expectation(rng, f, samples=2000, device="cuda:1", allow_doubtful=True)
del x, y, batch
print(z.device, z.to_numpy().shape, lanerng._native.current_gpu())
"""


def test_work_on_a_second_gpu_never_touches_the_first():
    try:
        second = lanerng.Generator(1).random(3, device="cuda:1")
    except lanerng.CudaError:
        if not os.path.exists("/dev/nvidiactl"):
            raise
        pytest.skip("this needs two GPUs")
    with pytest.raises(ValueError, match="input is on cuda:1"):
        lanerng.Generator(1).normal(second, out=on_gpu([1.0, 2, 3]))
    settings = {**os.environ, "LANERNG_EMULATOR_NEEDS": "1"}
    printed = subprocess.check_output(
        [sys.executable, "-c", ON_THE_SECOND], env=settings, text=True
    )
    assert printed == "cuda:1 (50,) 0\n"


def test_pytorch_gives_parameters_from_any_gpu():
    torch = library("torch")
    for index in range(torch.cuda.device_count()):
        means = torch.arange(12.0, device=f"cuda:{index}").reshape(3, 4).T
        out = torch.empty(4, 3, device=means.device)
        lanerng.Generator(1).normal(means, out=out)
        expected = lanerng.Generator(1).normal(means.cpu().numpy(), dtype="f4")
        np.testing.assert_array_equal(out.cpu().numpy(), expected)
