"""Measure a computation: how long it takes, and what a Markov chain's draws are worth."""

from finnet.measure.chains import effective_size, r_hat
from finnet.measure.timing import timed

__all__ = ["effective_size", "r_hat", "timed"]
