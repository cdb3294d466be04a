"""A maximum flow that is kept up to date as agents are rescued, or their rescue is withdrawn.

An agent's log odds are its *excess*: a wish to default, which it can pass on along its arcs. A
rescued agent absorbs any amount. An agent survives when it could pass on more to a rescued one.
A change moves flow only nearby, so it costs far less than a new minimum cut.
"""

from typing import NamedTuple

import numpy as np

from finnet._compile import compiled
from finnet._inputs import Floats, Indices, Mask

_UNIT = 2.0**36  # weights of at most 1 become whole numbers, in which flow leaves no dust
_ANY_AMOUNT = 2**62


class Links(NamedTuple):
    """Each arc as a link at both its ends. Agent v has links ``first[v]`` to ``first[v + 1]``."""

    first: Indices
    other: Indices
    """The agent at the far end."""
    twin: Indices
    """The same arc's link at the far end."""


class Flow(NamedTuple):
    """Who is rescued, and the flow that decides who survives."""

    room: Indices
    """How much more each link could bring to its own agent."""
    excess: Indices
    saved: Mask
    survives: Mask


class Trail(NamedTuple):
    """Working space for a search from one agent."""

    found: Indices
    """The agents that it reached, nearest first."""
    by_link: Indices
    """For each of them, the link by which it was reached, and -1 for all others."""
    steps_left: Floats
    """One number, which falls with each link that a search looks at."""


def unaided(odds: Floats, u: Indices, v: Indices, beta: Floats) -> tuple[Links, Flow, Trail]:
    """The flow among agents that all default when nobody is rescued."""
    size, arcs = len(odds), len(u)
    owner, other = np.concatenate([v, u]), np.concatenate([u, v])
    order = np.argsort(owner, kind="stable")
    place = np.argsort(order)
    first = np.searchsorted(owner[order], np.arange(size + 1))
    links = Links(first, other[order].astype(np.intp), np.roll(place, arcs)[order])
    room = np.concatenate([np.rint(beta * _UNIT), np.zeros(arcs)])[order]
    excess = np.rint(odds * _UNIT) + np.diff(first) + 1  # a tie defaults, however it was rounded
    flow = Flow(room.astype(np.int64), excess.astype(np.int64), *np.zeros((2, size), bool))
    trail = Trail(np.zeros(size, np.intp), np.full(size, -1), np.zeros(1))
    for agent in np.flatnonzero(excess < 0):
        _shift(links, flow, trail, agent, True, -flow.excess[agent])
    np.maximum(flow.excess, 0, out=flow.excess)
    return links, flow, trail


@compiled
def copy_of(flow: Flow) -> Flow:
    return Flow(flow.room.copy(), flow.excess.copy(), flow.saved.copy(), flow.survives.copy())


@compiled
def gather(links: Links, flow: Flow, trail: Trail, agent: int) -> Indices:
    """Bring an agent all the excess that can reach it, and return those whom its rescue saves.

    Nothing needs undoing if it is not rescued after all, since the excess can flow back.
    """
    return trail.found[: _shift(links, flow, trail, agent, True, _ANY_AMOUNT)]


@compiled
def rescue(links: Links, flow: Flow, trail: Trail, agent: int) -> None:
    for survivor in gather(links, flow, trail, agent):
        flow.survives[survivor] = True
    flow.saved[agent] = True


@compiled
def withdraw(links: Links, flow: Flow, trail: Trail, agent: int) -> Indices:
    """Undo a rescue. Returns the agents that could absorb what no rescued one can take over."""
    flow.saved[agent] = False
    absorbers = trail.found[: _shift(links, flow, trail, agent, False, flow.excess[agent])].copy()
    _mark_survivors(links, flow, trail)
    return absorbers


@compiled
def _shift(links: Links, flow: Flow, trail: Trail, agent: int, inward: bool, wanted: int) -> int:
    """Bring excess to an agent if `inward`, or else send it on to rescued ones.

    If less can move than is `wanted`, count the agents that the last search reached.
    """
    while wanted > 0:
        reached, end = _search(links, flow, trail, agent, inward)
        if end >= 0:
            most = min(wanted, flow.excess[end if inward else agent])
            wanted -= _move(links, flow, trail, agent, end, inward, most)
        for other in trail.found[:reached]:
            trail.by_link[other] = -1
        if end < 0:
            return reached
    return 0


@compiled
def _search(links: Links, flow: Flow, trail: Trail, start: int, inward: bool) -> tuple[int, int]:
    """Go breadth first to the nearest agent with excess if `inward`, or else to a rescued one.

    Returns how many agents were reached, and that agent or -1.
    """
    trail.found[0], trail.by_link[start] = start, 0
    done, reached = 0, 1
    while done < reached:
        agent = trail.found[done]
        done += 1
        trail.steps_left[0] -= links.first[agent + 1] - links.first[agent]
        for link in range(links.first[agent], links.first[agent + 1]):
            other = links.other[link]
            room = flow.room[link if inward else links.twin[link]]
            if room == 0 or trail.by_link[other] >= 0 or (inward and flow.survives[other]):
                continue
            trail.found[reached], trail.by_link[other] = other, link
            reached += 1
            if flow.excess[other] > 0 if inward else flow.saved[other]:
                return reached, other
    return reached, -1


@compiled
def _move(
    links: Links, flow: Flow, trail: Trail, start: int, end: int, inward: bool, most: int
) -> int:
    """Move as much as the path from `start` to `end` has room for, and return the amount."""
    amount, agent = most, end
    while agent != start:
        link = trail.by_link[agent]
        amount = min(amount, flow.room[link if inward else links.twin[link]])
        agent = links.other[links.twin[link]]
    arriving, agent = amount if inward else -amount, end
    while agent != start:
        link = trail.by_link[agent]
        flow.room[link] -= arriving
        flow.room[links.twin[link]] += arriving
        agent = links.other[links.twin[link]]
    flow.excess[start] += arriving
    flow.excess[end] -= arriving
    return amount


@compiled
def _mark_survivors(links: Links, flow: Flow, trail: Trail) -> None:
    done = reached = 0
    for agent in range(len(flow.saved)):
        flow.survives[agent] = flow.saved[agent]
        if flow.saved[agent]:
            trail.found[reached] = agent
            reached += 1
    while done < reached:
        agent = trail.found[done]
        done += 1
        trail.steps_left[0] -= links.first[agent + 1] - links.first[agent]
        for link in range(links.first[agent], links.first[agent + 1]):
            if flow.room[link] > 0 and not flow.survives[links.other[link]]:
                flow.survives[links.other[link]] = True
                trail.found[reached] = links.other[link]
                reached += 1
