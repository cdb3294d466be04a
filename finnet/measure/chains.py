"""Checks on the output of a Markov chain."""

import numpy as np
from numpy.typing import ArrayLike

from finnet._inputs import Floats


def r_hat(draws: ArrayLike) -> Floats:
    """Gelman and Rubin's split R-hat of (chains, draws, ...). Near 1 when the chains agree."""
    values = np.asarray(draws)
    half = values.shape[1] // 2
    pieces = [chain[start : start + half] for chain in values for start in (0, half)]
    within = np.mean([piece.var(axis=0, ddof=1) for piece in pieces], axis=0)
    between = np.var([piece.mean(axis=0) for piece in pieces], axis=0, ddof=1)
    stuck = np.where(between > 0, np.inf, 0.0)
    return np.sqrt(1 + np.divide(between, within, out=stuck, where=within > 0))


def effective_size(draws: ArrayLike) -> Floats:
    """How many independent draws each column of (draws, quantities) is worth.

    Autocorrelations are summed in pairs until a pair is not positive (Geyer's rule). A column
    that never moves counts in full.
    """
    values = np.asarray(draws, dtype=float)
    size, centred = len(values), values - values.mean(axis=0)
    power = np.abs(np.fft.rfft(centred, 2 * size, axis=0)) ** 2
    covariance = np.fft.irfft(power, axis=0)[: size - size % 2]
    moves = np.ptp(values, axis=0) > 1e-9 * np.abs(values).max(axis=0)
    pairs = (covariance[::2] + covariance[1::2]) / np.where(moves, covariance[0], np.inf)
    time = 2 * (pairs * np.cumprod(pairs > 0, axis=0)).sum(axis=0) - 1
    return size / np.maximum(time, 1.0)
