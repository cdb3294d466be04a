"""A setting's scenarios, cleared: what each bank loses, and who fails."""

from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from finnet._inputs import AGREEMENT, Floats, Indices, Mask
from finnet.stress.setting import Setting

SCENARIOS_IN_FULL = 12  # a page cannot hold more


class Side(IntEnum):
    """The places along the first axis of a study's results, as in ``study.fails[Side.MOST]``."""

    LEAST = 0
    ESTIMATE = 1
    MOST = 2


SIDES = [side.name.lower() for side in Side]


class Outcome(NamedTuple):
    """Losses through other banks: the least, in the estimated network, and the most."""

    each: Floats
    """(sides, scenarios, banks)"""
    in_all: Floats
    """(sides, scenarios)"""


class Cleared(Setting):
    """The results that take no search. Each is found when it is first asked for."""

    def losses_in(self, debts: Floats, shocks: Floats, held: Floats | None = None) -> Floats:
        """Each bank's loss through others in one network."""
        return self.bracket.of_network(debts).most(shocks, held=held)

    def outcome_of(self, shocks: Floats) -> Outcome:
        """For any scenarios."""
        each, in_all = np.empty((3, *shocks.shape)), np.empty((3, len(shocks)))
        step = 1 + 1_000_000 // len(self.banks)  # scenarios at once, to bound the memory
        for start in range(0, len(shocks), step):
            part = slice(start, start + step)
            estimate = self.losses_in(self.estimate.liabilities, shocks[part])
            if self.is_known:
                each[:, part], in_all[:, part] = estimate, estimate.sum(axis=1)
                continue
            (least, most), (least_in_all, most_in_all) = self.bracket.both_sides(shocks[part])
            estimate = estimate.clip(least, most)  # against rounding
            estimate_in_all = estimate.sum(axis=1).clip(least_in_all, most_in_all)
            each[:, part] = least, estimate, most
            in_all[:, part] = least_in_all, estimate_in_all, most_in_all
        return Outcome(each, in_all)

    @cached_property
    def outcome(self) -> Outcome:
        """For the study's scenarios."""
        return self.outcome_of(self.shocks)

    @cached_property
    def fails(self) -> Mask:
        """Who fails at the least, the estimated and the most loss, as (sides, scenarios, banks)."""
        threshold = self.bracket.model.threshold
        return np.array([(self.shocks + y > threshold) & self.is_real for y in self.outcome.each])

    @cached_property
    def fails_alone(self) -> Mask:
        """Who fails with no loss through others, as (scenarios, banks)."""
        return (self.shocks > self.bracket.model.threshold) & self.is_real

    def following(self, losses: Floats) -> Mask:
        """Who fails by these losses through others alone, without starting below the minimum."""
        return (losses > self.bracket.model.threshold) & self.is_real & ~self.starts_below

    def differ(self, least: Floats, most: Floats) -> Mask:
        """Where the bracket on banks' losses is wider than its own rounding."""
        return most - least > AGREEMENT * most + self.banks.rounding + self.bracket.plausible.dust

    def target_fails(self, shocks: Floats, losses: Floats) -> Mask:
        """In which scenarios some target fails."""
        chosen, threshold = self.chosen, self.bracket.model.threshold
        return (shocks[:, chosen] + losses[:, chosen] - threshold[chosen]).max(axis=1) > 0

    @property
    def events(self) -> Mask:
        """In which of the study's scenarios some target fails, as (sides, scenarios)."""
        return self.fails[:, :, self.chosen].sum(axis=2) > 0

    @cached_property
    def in_full(self) -> Indices:
        """The named scenarios that the page gives in full, in their own order.

        If there are too many, those with the most possible failures, and then the largest loss.
        """
        named = slice(len(self.names))
        direct = np.maximum(self.shocks[named], 0).sum(axis=1)
        worst_first = np.lexsort((-direct, -self.fails[Side.MOST, named].sum(axis=1)))
        return np.sort(worst_first[:SCENARIOS_IN_FULL])

    def probes(self, number: int) -> Indices:
        """A few scenarios to stand for all. Of a sample, they come from its worst twentieth."""
        worst_first = np.argsort(-self.shocks.sum(axis=1), kind="stable")
        if self.is_sample:
            worst_first = worst_first[: 1 + self.size // 20]
        spaced = np.linspace(0, len(worst_first) - 1, min(number, len(worst_first)))
        return np.sort(worst_first[spaced.astype(int)])
