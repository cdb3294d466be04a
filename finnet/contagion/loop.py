"""The one fixed-point loop, for every rule, and for one network and the bracket alike.

Starting from no loss, it asks the rule what share of each bank's debt is lost, passes that to the
lenders, and repeats until nothing rises. Every round is a lower bound on the least fixed point.
For an upper bound it raises each share a little too far, and ends only at shares that the rule
does not raise at all: any such shares lie above the least fixed point.

A rule can jump, and a loop of debts can amplify, so an error in the last digit can grow to any
size. Both bounds therefore move each loss outward, by more than rounding can have moved it in.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload, register_jitable
from numpy.typing import NDArray

from finnet._compile import compiled
from finnet._inputs import Floats, Indices, Mask, read_only
from finnet.contagion.fire_sales import Market, falls
from finnet.contagion.rules import Terms, lost_shares

LEAST, EXACT, MOST = -1, 0, 1
Spans = NDArray[np.uintp]


class Channel(NamedTuple):
    """How lost debt reaches the lenders."""

    side: int
    known: Floats
    """What each row surely owes each column: in one network, everything."""
    spans: Spans
    """For each row of `known`, the range of columns outside which it holds nothing."""
    room: Floats
    """What it may owe beyond that."""
    free: Floats
    """For the most, what each lender has yet to place. For the least, the room it leaves empty."""
    slack: Floats
    """How far a bound moves each lender's loss outward, if it has any."""


def through_network(debts: Floats) -> Channel:
    """The channel of one known network."""
    known, everywhere = read_only(debts), np.full((len(debts), 2), [0, len(debts)], np.uintp)
    return Channel(EXACT, known, everywhere, known[:0], np.zeros(0), np.zeros(len(debts)))


def spans_of(known: Floats) -> Spans:
    """A channel's `spans`. They have no sign, which lets the compiler work on several at once."""
    owes = known > 0
    ends = owes.argmax(axis=1), (len(owes) - owes[:, ::-1].argmax(axis=1)) * owes.any(axis=1)
    return np.column_stack(ends).astype(np.uintp)


def outward(channel: Channel, losses: Floats) -> Floats:
    """The losses with the channel's slack, as the loop gives it. No loss stays no loss."""
    return np.where(losses > 0, np.maximum(losses + channel.side * channel.slack, 0.0), 0.0)


def _ask(rule: Terms | Callable[..., Floats], direct: Floats, felt: Floats, lost: Floats) -> None:
    """Fill in the lost shares. A user's rule runs in Python, and the others may be compiled."""
    if isinstance(rule, Terms):
        lost_shares(rule, direct, felt, lost)
    else:
        lost[:] = rule(direct, felt)


@overload(_ask)
def _ask_compiled(rule, direct, felt, lost):  # type: ignore[no-untyped-def]
    return lambda rule, direct, felt, lost: lost_shares(rule, direct, felt, lost)


@register_jitable
def settle(
    rule: Any,
    channel: Channel,
    market: Market,
    most_rounds: int,
    margin: float,
    shocks: Floats,
    ceilings: Floats,
    progress: Floats,
    losses: Floats,
    discounts: Floats,
) -> Mask:
    """Fill in each scenario's losses beyond its shock, and return which took too many rounds.

    A share that would rise by less than `margin` of itself has settled; for the most, it is raised
    by that much too far. If there are `ceilings`, a bank reacts only to interbank losses up to its
    own. If there is `progress`, the loop goes on from those lost shares and from `discounts`, and
    leaves its new shares there.
    """
    side, known, spans, room, free, slack = channel
    size, assets = market.holdings.shape
    direct, on_bonds, on_loans = np.empty(size), np.empty(size), np.empty(size)
    felt, on_known, left = np.empty(size), np.empty(size), np.empty(size)
    lost, wanted, order = np.empty(size), np.empty(size), np.empty(size, np.intp)
    fall, new_fall, slow = np.empty(assets), np.empty(assets), np.zeros(len(shocks), np.bool_)
    for row in range(len(shocks)):
        for j in range(size):
            direct[j] = shocks[row, j]
            on_bonds[j] = on_loans[j] = felt[j] = on_known[j] = lost[j] = 0.0
        for m in range(assets):
            fall[m] = discounts[row, m] if len(progress) else 0.0
        hit, moved = 0, len(progress) > 0
        if moved:
            hit = _raise(side, 0.0, known, spans, progress[row], lost, on_known, order, 0)[1]

        for rounds in range(most_rounds + 1):
            if moved:
                for j in range(size):
                    on_loans[j] = on_known[j]
                if side != EXACT:
                    fill_knapsacks(side, room, free, lost, order, hit, left, on_loans)
                    _move_outward(side, slack, on_loans)
                for j in range(size):
                    felt[j] = min(on_loans[j], ceilings[row, j]) if len(ceilings) else on_loans[j]
                if assets:
                    _mark_down(market.holdings, fall, on_bonds)
                    _move_outward(side, slack, on_bonds)
                    for j in range(size):
                        direct[j] = shocks[row, j] + on_bonds[j]
            if rounds == most_rounds:
                slow[row] = True
                break
            _ask(rule, direct, felt, wanted)
            moved, hit = _raise(side, margin, known, spans, wanted, lost, on_known, order, hit)
            if assets:
                falls(market, direct, felt, fall, new_fall)
                moved |= _deepen(side, margin, new_fall, fall)
            if not moved:
                break

        for j in range(size):
            losses[row, j] = on_loans[j] + on_bonds[j]
        for m in range(assets):
            discounts[row, m] = fall[m]
        for j in range(size if len(progress) else 0):
            progress[row, j] = lost[j]
    return slow


@compiled
def settle_compiled(*arguments: Any) -> Mask:
    """:func:`settle`, for the five rules that are built in."""
    return settle(*arguments)


@compiled
def _raise(
    side: int,
    margin: float,
    known: Floats,
    spans: Spans,
    wanted: Floats,
    lost: Floats,
    on_known: Floats,
    order: Indices,
    hit: int,
) -> tuple[bool, int]:
    """Raise the lost shares, pass the rise along known debts, and list who is newly `hit`."""
    moved, bar = False, 1.0 if side == MOST else 1 + margin
    for j in range(len(lost)):
        if wanted[j] > lost[j] * bar:
            new, moved = wanted[j], True
            if lost[j] == 0:  # a first step is exact, so that a jump tips no one over a tie
                order[hit], hit = j, hit + 1
            elif side == MOST:
                new = min(new * (1 + margin), 1.0)
            step, lost[j] = new - lost[j], new
            for k in range(spans[j, 0], spans[j, 1]):
                on_known[k] += step * known[j, k]
    return moved, hit


@compiled
def _deepen(side: int, margin: float, wanted: Floats, fall: Floats) -> bool:
    """The same for the falls in price."""
    moved = False
    for m in range(len(fall)):
        if side == MOST and wanted[m] > fall[m]:
            fall[m], moved = min(wanted[m] * (1 + margin), 1.0), True
        elif wanted[m] > fall[m] * (1 + margin):
            fall[m], moved = wanted[m], True
    return moved


@compiled
def _mark_down(holdings: Floats, fall: Floats, on_bonds: Floats) -> None:
    for j in range(len(holdings)):
        on_bonds[j] = 0.0
        for m in range(len(fall)):
            on_bonds[j] += holdings[j, m] * fall[m]


@compiled
def _move_outward(side: int, slack: Floats, losses: Floats) -> None:
    for j in range(len(losses)):
        if losses[j] > 0:
            losses[j] = max(losses[j] + side * slack[j], 0.0)


@compiled
def fill_knapsacks(
    side: int,
    room: Floats,
    free: Floats,
    lost: Floats,
    order: Indices,
    hit: int,
    left: Floats,
    through: Floats,
) -> None:
    """Add what each lender loses if it alone chooses the worst debtors, or avoids them."""
    for place in range(1, hit):  # worst first; the order changes little from round to round
        j = order[place]
        while place > 0 and lost[order[place - 1]] < lost[j]:
            order[place], place = order[place - 1], place - 1
        order[place] = j
    for k in range(len(left)):
        left[k] = free[k]
    place, waiting = 0, len(left)
    while place < hit and (side == LEAST or 8 * waiting > len(left)):
        j, place, waiting = order[place], place + 1, 0
        share = lost[j]
        for k in range(len(left)):
            part = min(room[j, k], left[k])
            left[k] -= part
            through[k] += share * (part if side == MOST else room[j, k] - part)
            waiting += left[k] > 0
    # Most lenders are full after a few debtors. The largest need many more, and go on alone.
    for k in range(len(left) if waiting and place < hit else 0):
        later = place
        while left[k] > 0 and later < hit:
            j, later = order[later], later + 1
            part = min(room[j, k], left[k])
            left[k] -= part
            through[k] += lost[j] * part
