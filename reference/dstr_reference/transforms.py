"""The 1-D transforms. A basis is a matrix with one function in each row, lowest frequency first."""

import numpy as np

from dstr_reference.arrays import FloatArray, IntArray

LOT_CORRELATION = 0.95


def dct_basis(size: int) -> FloatArray:
    """The orthonormal DCT-II."""
    k, n = np.ogrid[:size, :size]
    return np.asarray(np.sqrt((2 - (k == 0)) / size) * np.cos(np.pi * k * (n + 0.5) / size))


def dst_basis(size: int) -> FloatArray:
    """The orthonormal DST-I of `size` samples. It is its own inverse."""
    k, n = np.ogrid[1 : size + 1, 1 : size + 1]
    return np.asarray(np.sqrt(2 / (size + 1)) * np.sin(np.pi * k * n / (size + 1)))


def hadamard_basis(size: int) -> FloatArray:
    """The orthonormal Hadamard matrix in sequency order: row k changes sign k times."""
    k, n = np.ogrid[:size, :size]
    signs = (-1.0) ** np.bitwise_count(k & n)
    changes = np.count_nonzero(np.diff(signs), axis=1)
    return np.asarray(signs[np.argsort(changes)] / np.sqrt(size))


def lot_basis(size: int) -> FloatArray:
    """The lapped orthogonal transform: `size` functions of 2·size samples, even and odd in turn.

    Each is an eigenvector for a first-order Markov source. Its sign is that of the DCT function
    that it resembles in the middle `size` samples.
    """
    dct = dct_basis(size)
    half = (dct[0::2] - dct[1::2]) / 2
    n = np.arange(2 * size)
    covariance = LOT_CORRELATION ** np.abs(n - n[:, None])
    basis = np.empty((size, 2 * size))
    for odd in 0, 1:
        start = np.hstack([half, (-1) ** odd * half[:, ::-1]])
        rotation = np.linalg.eigh(start @ covariance @ start.T).eigenvectors
        basis[odd::2] = rotation[:, ::-1].T @ start
    likeness = np.sum(basis[:, size // 2 : -size // 2] * dct, axis=1, keepdims=True)
    return np.asarray(basis * np.sign(likeness))


def line_through(first: FloatArray, last: FloatArray, count: int) -> FloatArray:
    """`count` samples from `first` to `last`, along a new last axis."""
    return np.asarray(np.linspace(first, last, count, axis=-1))


def rotate(samples: FloatArray) -> FloatArray:
    """Subtract the line through the two end samples, along the last axis."""
    return samples - line_through(samples[..., 0], samples[..., -1], samples.shape[-1])


def dstr(samples: FloatArray) -> FloatArray:
    """The DSTr of M + 1 samples, along the last axis: first sample, M - 1 sines, last sample."""
    coefficients = np.array(samples, float)
    coefficients[..., 1:-1] = rotate(coefficients)[..., 1:-1] @ dst_basis(samples.shape[-1] - 2)
    return coefficients


def inverse_dstr(coefficients: FloatArray) -> FloatArray:
    count = coefficients.shape[-1]
    samples = line_through(coefficients[..., 0], coefficients[..., -1], count)
    samples[..., 1:-1] += coefficients[..., 1:-1] @ dst_basis(count - 2)
    return samples


def zigzag(size: int) -> IntArray:
    """JPEG's scan of a size×size block, as indices `row · size + column`."""
    row, column = np.divmod(np.arange(size * size), size)
    diagonal = row + column
    return np.asarray(np.lexsort((np.where(diagonal % 2, row, column), diagonal)), np.int64)
