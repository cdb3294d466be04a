"""One network that fits the books and does a target the most harm, and how the harm gets there."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from finnet._inputs import Floats
from finnet.bracket import witness
from finnet.contagion._loop import through_network
from finnet.network import Network
from finnet.stress.study import Study


@dataclass(frozen=True, eq=False)
class WorstCase:
    """A witness for one target in one scenario."""

    network: Network
    target: str
    scenario: str
    banks: pd.DataFrame
    """Each bank's ``direct`` loss, its loss ``through`` others, and whether it ``fails``,
    and would do so ``alone``."""
    chain: pd.DataFrame
    """The largest losses on the way to the target: ``debtor``, ``lender``, ``loss`` and ``step``,
    which counts back from the target."""
    most: float
    """No network that fits gives the target a larger loss through others."""

    @property
    def debts(self) -> pd.DataFrame:
        """Every debt as a row, in the form that :func:`finnet.read_exposures` takes."""
        names, amounts = np.array(self.network.names, object), self.network.liabilities
        debtors, lenders = np.nonzero(amounts)
        index = pd.MultiIndex.from_arrays(
            [names[debtors], names[lenders]], names=["debtor", "creditor"]
        )
        return pd.DataFrame({"amount": amounts[debtors, lenders]}, index)


def worst_case(study: Study) -> WorstCase:
    """For the scenario and target in which the network matters most.

    That is a target which other banks can topple, if there is one. Of a sample, we take the middle
    such scenario by its total loss.
    """
    model, chosen, names = study.bracket.model, study.chosen, study.banks.names
    most, spare = (
        study.outcome.each[2][:, chosen],
        model.threshold[chosen] - study.shocks[:, chosen],
    )
    # Below 1, the target stands in every network. One that fails by its own loss comes last.
    danger = np.where(spare > 0, most / np.maximum(spare, 1e-300), -1 / (1 + most))
    row = int(danger.max(axis=1).argmax())
    if not study.names:
        toppled = np.flatnonzero(
            np.asarray(study.probability.shown.events) & (spare > 0).all(axis=1)
        )
        if len(toppled):
            row = toppled[np.argsort(study.shocks[toppled].sum(axis=1))[len(toppled) // 2]]
    place, shock = danger[row].argmax(), study.shocks[row]
    target = int(chosen[place])

    setting = study.rule, study.fire_sales
    found = witness(study.bracket.plausible, target, shock, *setting, minimum=study.minimum)
    losses, discounts = model.settle(through_network(found.liabilities), shock[np.newaxis])
    sold = model.loss_on_bonds(discounts[0])
    lost = model.lost_share(shock + sold, losses[0] - sold)
    fails, alone = shock + losses[0] > model.threshold, shock > model.threshold
    banks = pd.DataFrame(
        {"direct": shock, "through": losses[0], "fails": fails, "alone": alone}, list(names)
    )
    links = _chain(found.liabilities, lost, alone, target)
    chain = pd.DataFrame(
        [(names[j], names[k], loss, step) for j, k, loss, step in links],
        columns=["debtor", "lender", "loss", "step"],
    )
    scenario = study.names[row] if study.names else f"scenario {row + 1:,}"
    return WorstCase(found, names[target], scenario, banks, chain, float(most[row, place]))


def _chain(
    debts: Floats, lost: Floats, alone: np.ndarray, target: int
) -> list[tuple[int, int, float, int]]:
    """Walk back from the target, through banks that would not have failed by themselves."""
    links, seen, lenders = [], [target], [target]
    for step in (1, 2, 3):
        flows = lost[:, np.newaxis] * debts[:, lenders]
        flows[seen] = 0.0
        debtors = []
        for cell in np.argsort(-flows, axis=None)[:5]:
            j, k = divmod(int(cell), len(lenders))
            if flows[j, k] > 0.02 * flows.max():
                links.append((j, lenders[k], float(flows[j, k]), step))
                debtors.append(j)
        seen += debtors
        if not (lenders := [j for j in dict.fromkeys(debtors) if not alone[j]]):
            break
    return links
