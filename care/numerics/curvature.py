"""From an information matrix, which may be singular, to Newton's step and to variances."""

from __future__ import annotations

import numpy as np

from care.arrays import Array
from care.numerics.linear import MANY_COLUMNS, eigen, positive_inverse

_ROUNDING_EIGENVALUE = 1e-12  # Of the scaled information; a smaller one may be zero.
_CLEAR_EIGENVALUE = 10 * _ROUNDING_EIGENVALUE  # Far enough above that to give a variance.
_ROUNDING_SLOPE = 1e-7  # With no curvature, a slope below this is not worth following.
_FLAT_CURVATURE = 1e-5  # A standard error above 300, on a log scale.
_PLAIN_CONDITION = 1e8  # Variance times information; below this an inverse keeps eight digits.
_PLAIN_INFORMATION = 1e4  # The least counted there, so that no plain standard error exceeds 100.


def _spectrum(information: Array) -> tuple[Array, Array, Array]:
    """Eigenvalues, eigenvectors in the parameters' own units, and the vectors' lengths."""
    # Only large entries are scaled: one that has shrunk to nothing must stay visibly flat.
    scale = np.sqrt(np.maximum(np.abs(information.diagonal()), 1.0))[:, None]
    values, vectors = eigen(information / scale / scale.T)
    vectors /= scale
    return values, vectors, np.sqrt((vectors * vectors).sum(axis=0))


def _plain_inverse(information: Array) -> Array | None:
    """The inverse, if every direction plainly curves downward, as it usually does."""
    if (inverse := positive_inverse(information)) is None:
        return None
    plain = (
        inverse.diagonal() @ np.maximum(information.diagonal(), _PLAIN_INFORMATION)
        < _PLAIN_CONDITION
    )
    return inverse if plain else None


def _plain_step(score: Array, information: Array) -> Array | None:
    """With many parameters, it needs no inverse, and leaves alone those that are at infinity."""
    if len(score) < MANY_COLUMNS:
        inverse = _plain_inverse(information)
        return None if inverse is None else inverse @ score
    from scipy.linalg.lapack import dposv

    sizes, step = np.abs(information.diagonal()), np.zeros(len(score))
    moving = (sizes >= _ROUNDING_EIGENVALUE) | (np.abs(score) >= _ROUNDING_SLOPE)
    if not moving.any():
        return None
    among = information if moving.all() else information[moving][:, moving]
    root, step[moving], failed = dposv(among.T, score[moving], lower=True)
    # Each pivot is the information on a parameter that the ones before it leave over.
    floor = np.maximum(sizes[moving], _PLAIN_INFORMATION)
    return None if failed or not (floor / root.diagonal() ** 2).sum() < _PLAIN_CONDITION else step


def newton_step(score: Array, information: Array, longest: float) -> Array:
    """Uphill, and no longer than `longest` along any axis of the information."""
    step = _plain_step(score, information)
    if step is not None and step @ step <= longest**2:
        return step
    values, vectors, lengths = _spectrum(information)
    slopes, sizes = score @ vectors, np.abs(values)
    moves = slopes / np.maximum(sizes, _ROUNDING_EIGENVALUE)
    moves[(sizes < _ROUNDING_EIGENVALUE) & (np.abs(slopes) < _ROUNDING_SLOPE)] = 0
    return vectors @ np.clip(moves, -longest / lengths, longest / lengths)


def curvature(information: Array, free: Array) -> tuple[Array, Array, Array]:
    """A generalised inverse, the directions that do not curve downward, and those that curve up."""
    if free.all() and (inverse := _plain_inverse(information)) is not None:
        none = np.zeros((len(free), 0))
        return inverse, none, none
    values, vectors, lengths = _spectrum(information[free][:, free])
    slight = np.maximum(_CLEAR_EIGENVALUE, _FLAT_CURVATURE * lengths**2)
    flat = values < slight
    directions = np.zeros((len(free), len(values)))
    directions[free] = vectors
    curved = directions[:, ~flat]
    basis = np.linalg.qr(directions[:, flat])[0] if flat.any() else directions[:, :0]
    return curved / values[~flat] @ curved.T, basis, (directions / lengths)[:, values < -slight]
