"""Dynamic programming over the levels of all parts together."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints
from solver.clock import Clock
from solver.formulations.task import Task
from solver.messages import Message, gettext_noop
from solver.options import NotApplicableError
from solver.problem.damages import TIE
from solver.problem.objective import Outcome

MAX_JOINT_LEVELS = 250_000
MAX_STATES = 6_000_000
"""Intervals and budgets multiply the joint levels by waiting times and amounts spent."""


@dataclass(frozen=True)
class States:
    """The first axis is the state."""

    level: NDArray[np.int16]
    """Second axis: part."""
    wait: NDArray[np.int16]
    """The periods for which each part is still locked. Second axis: part."""
    spent: Floats
    """Second axis: budget."""
    cost: Floats
    parent: Ints
    """The state in the period before."""

    def __getitem__(self, rows: Ints | Flags) -> Self:
        return type(self)(**{name: column[rows] for name, column in vars(self).items()})


def too_many_states(count: int, most: int) -> NotApplicableError:
    template = gettext_noop(
        "Dynamic programming would need %(count)s states for this ring, and takes %(most)s at "
        "most. Use model C."
    )
    return NotApplicableError(Message(template, count=float(min(count, 1e300)), most=float(most)))


def dynamic_programme(task: Task, clock: Clock) -> Outcome:
    task = replace(task, network=task.network.spelled_out())
    parts, periods, _ = task.network.shape
    zeros = np.zeros((1, parts), dtype=np.int16)
    spent = np.zeros((1, len(task.problem.budgets)))
    states = States(zeros, zeros.copy(), spent, np.zeros(1), np.zeros(1, dtype=np.int64))
    history = []
    for period in range(periods):
        states.parent[:] = np.arange(len(states.cost))
        for part in range(parts):
            if clock.is_up():
                return Outcome(None, 0.0)
            states = _cheapest_of_each(_moved(task, states, part, period))
        states = _after_period(task, states, period)
        if not len(states.cost):
            return Outcome(None, math.inf)
        history.append((states.level, states.parent.copy()))
    state = int(states.cost.argmin())
    plan = np.empty((parts, periods), dtype=np.int64)
    for period, (level, parent) in reversed(list(enumerate(history))):
        plan[:, period], state = level[state], parent[state]
    return Outcome(plan, float(states.cost.min()))


def _moved(task: Task, states: States, part: int, period: int) -> States:
    """Follow each arc of one part from each state."""
    tables, network = task.problem.first, task.network
    arcs = network.where((network.part == part) & (network.period == period))
    first = np.searchsorted(arcs.source, states.level[:, part], side="left")
    counts = np.searchsorted(arcs.source, states.level[:, part], side="right") - first
    if counts.sum() > MAX_STATES:
        raise too_many_states(int(counts.sum()), MAX_STATES)
    rows = np.repeat(np.arange(len(counts)), counts)
    arc = np.arange(len(rows)) - np.repeat(counts.cumsum() - counts - first, counts)
    possible = (arcs.source == arcs.target)[arc] | (states.wait[rows, part] == 0)
    moved, arc = states[rows[possible]], arc[possible]

    works = (arcs.source != arcs.target)[arc]
    price = tables.price_of(arcs.part, arcs.source, arcs.target)[arc]
    lock = tables.ready[part, period] - period - 1 if task.intervals else 0
    moved.level[:, part] = arcs.target[arc]
    moved.wait[:, part] = np.where(works, lock, np.maximum(moved.wait[:, part] - 1, 0))
    moved.cost[:] += price * tables.works_weight[part, period]
    moved.spent[:] += np.outer(price, task.problem.budget_shares[:, period])
    return (
        moved[np.flatnonzero((moved.spent <= 1 + TIE).all(axis=1))] if moved.spent.size else moved
    )


def _cheapest_of_each(states: States) -> States:
    """Of states with the same levels and waits, keep those that no other beats outright."""
    key = np.zeros(len(states.cost), dtype=np.int64)
    for column in (*states.level.T, *states.wait.T):
        if key.max(initial=0) > 2**45:
            key = np.unique(key, return_inverse=True)[1]
        key = key * (int(column.max(initial=0)) + 1) + column
    order = np.lexsort((states.cost, key))
    leads = np.diff(key[order], prepend=-1) != 0
    leader = order[leads][leads.cumsum() - 1]
    return states[order[leads | (states.spent[order] < states.spent[leader]).any(axis=1)]]


def _after_period(task: Task, states: States, period: int) -> States:
    """Charge the period's upkeep and risk, and forget the budgets that have ended."""
    problem, tables = task.problem, task.problem.first
    place = (np.arange(states.level.shape[1]), states.level)
    for damages in tables.mechanisms:
        risk = damages.risk[:, period][place]
        if damages.independent:
            ring = risk.sum(axis=1)
        else:
            ring = risk[np.arange(len(risk)), damages.rank[:, period][place].argmax(axis=1)]
        states.cost[:] += ring * tables.height_term[states.level[:, tables.reference]]
    states.cost[:] += tables.upkeep[:, period][place].sum(axis=1)
    states.spent[:, ~problem.budget_shares[:, period + 1 :].any(axis=1)] = 0
    meets = np.ones(len(states.cost), dtype=bool)
    for standard in problem.shared_standards:
        if standard.period == period:
            meets &= standard.used_by(place[1].astype(np.int64)) <= 1 + TIE
    return states[meets]
