"""`out` as another library's tensor in the host's memory."""

import lanerng
import numpy as np
import pytest
from producers import Producer

CALLS = [
    (lambda g, **o: g.random(**o), "float32"),
    (lambda g, **o: g.normal(1.0, 2.0, **o), "float64"),
    (lambda g, **o: g.gamma(np.array([1.0, 2.0, 3.0]), **o), "float32"),
    (lambda g, **o: g.geometric(0.3, **o), "int32"),
    (lambda g, **o: g.integers(3, 1000, **o), "int64"),
    (lambda g, **o: g.choice(3, p=[0.5, 0.2, 0.3], **o), "int64"),
    (lambda g, **o: g.dirichlet([1, 2, 3], **o), "float64"),
    (lambda g, **o: g.multinomial(9, [0.5, 0.2, 0.3], **o), "int32"),
    (lambda g, **o: g.multivariate_normal([1, 2, 3], np.eye(3), **o), "float64"),
    (lambda g, **o: lanerng.Sobol(3, 1).normal(**o), "float64"),
]


def expect_filled_in_place(call, dtype, tensor, view):
    rng, other = lanerng.Generator(1), lanerng.Generator(1)
    assert call(rng, out=tensor) is tensor
    np.testing.assert_array_equal(view, call(other, out=np.empty((50, 3), dtype)))
    assert rng.save() == other.save()


def expect_refused(tensor, match, **options):
    rng = lanerng.Generator(1)
    with pytest.raises(ValueError, match=match):
        rng.normal(out=tensor, **options)
    assert rng.save() == lanerng.Generator(1).save()


@pytest.mark.parametrize(("call", "dtype"), CALLS)
@pytest.mark.parametrize("is_old", [False, True])
def test_a_tensor_is_filled_in_place(call, dtype, is_old):
    array = np.zeros((50, 3), dtype)
    producer = Producer(array, is_old)
    expect_filled_in_place(call, dtype, producer, array)
    assert producer.streams == [None]


def test_choice_into_out_equals_a_plain_choice():
    for p in (None, [0.5, 0.2, 0.3]):
        found = lanerng.Generator(1).choice(3, p=p, out=np.empty(99, np.int64))
        np.testing.assert_array_equal(found, lanerng.Generator(1).choice(3, 99, p=p))


def test_parameters_may_lie_in_the_tensor():
    array = np.linspace(1, 2, 5000)
    expected = lanerng.Generator(1).normal(array[::-1].copy())
    lanerng.Generator(1).normal(array[::-1], out=Producer(array))
    np.testing.assert_array_equal(array, expected)


@pytest.mark.parametrize("is_old", [False, True])
def test_unsuitable_tensors_are_refused(is_old):
    array = np.zeros((4, 6))
    frozen = array.view()
    frozen.flags.writeable = False
    expect_refused(Producer(frozen, is_old), "writable|in place")
    expect_refused(Producer(array[:, ::2], is_old), "C-contiguous")
    expect_refused(Producer(array.T, is_old), "C-contiguous")
    expect_refused(Producer(array.view(np.int64), is_old), "must be float64")
    expect_refused(Producer(array.view(np.complex128), is_old), "reals or integers")
    expect_refused(Producer(array, is_old), "not those asked for", dtype=np.float32)
    expect_refused(Producer(array, is_old), "not those asked for", size=24)
    expect_refused(array, "device must be", device="gpu")
    assert not array.any()


def test_jax_arrays_are_refused_since_they_are_immutable():
    jnp = pytest.importorskip("jax.numpy")
    for array in (jnp.zeros(10), jnp.zeros(())):
        if array.__dlpack_device__()[0] != 1 and not lanerng._native.has_cuda:
            continue
        expect_refused(array, "must be writable")
        assert not array.any()


@pytest.mark.parametrize(("call", "dtype"), CALLS)
def test_pytorch_tensors_are_filled_in_place(call, dtype):
    torch = pytest.importorskip("torch")
    tensor = torch.zeros(60, 3, dtype=getattr(torch, dtype))[10:]
    expect_filled_in_place(call, dtype, tensor, tensor.numpy())


def test_pytorchs_autograd_is_not_deceived():
    torch = pytest.importorskip("torch")
    weights = torch.ones(5, requires_grad=True)
    expect_refused(weights, "in place")
    noise = torch.ones(5)
    loss = (weights * noise).sum()
    lanerng.Generator(1).normal(out=noise)
    with pytest.raises(RuntimeError, match="modified by an inplace operation"):
        loss.backward()


def test_a_pytorch_tensor_that_negates_its_memory_is_refused():
    torch = pytest.importorskip("torch")
    expect_refused(torch._neg_view(torch.zeros(5)), "in place")


def test_pytorch_tensors_are_parameters_and_ids():
    torch = pytest.importorskip("torch")
    means = torch.arange(6.0).reshape(2, 3).T
    found = lanerng.Keyed(1).at(torch.tensor([4, 9]), 0).normal(means.bfloat16())
    np.testing.assert_array_equal(found, lanerng.Keyed(1).at([4, 9], 0).normal(means.numpy()))


def test_taking_an_assignment_does_not_make_memory_writable():
    class Shared:
        """As in MLX, an assignment makes new memory, and the capsule is of the older kind."""

        array = np.zeros(3)

        def __dlpack_device__(self):
            return self.array.__dlpack_device__()

        def __dlpack__(self, stream=None):
            return self.array.__dlpack__()

        def __setitem__(self, where, value):
            self.array = self.array.copy()
            self.array[where] = value

    expect_refused(Shared(), "must be writable")
    assert not Shared.array.any()


def test_mlx_arrays_are_refused_since_their_copies_share_memory():
    expect_refused(pytest.importorskip("mlx.core").zeros(5), "must be writable")


def test_warp_arrays_are_filled():
    array = pytest.importorskip("warp").zeros((50, 3), float, device="cpu")
    expect_filled_in_place(*CALLS[0], array, array.numpy())


def test_matrices_of_the_array_api_are_filled():
    array = pytest.importorskip("array_api_strict").zeros((50, 3))
    expect_filled_in_place(*CALLS[1], array, np.from_dlpack(array))


def test_without_a_gpu_nothing_falls_back_to_the_cpu():
    rng = lanerng.Generator(1)
    try:
        lanerng.Generator(1).random(1, device="cuda")
    except lanerng.CudaError:
        with pytest.raises(lanerng.CudaError, match="CUDA"):
            rng.normal(size=10, device="cuda")
        assert rng.save() == lanerng.Generator(1).save()
    else:
        pytest.skip("this machine has a GPU")
