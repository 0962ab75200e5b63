"""OxiDD's decision diagrams: built from gates, reduced to minimal cut sets, and handed back as arrays."""

import os
import re
import tempfile
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_, or_, xor
from pathlib import Path
from typing import TypeVar

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.zbdd import ZBDDFunction, ZBDDManager

from bayesver.systems.logic import FAILS, Gate, Parity, Part
from bayesver.systems.solving.levels import FAILED_END, WORKING_END, Levels

Manager = TypeVar("Manager", BDDManager, ZBDDManager)
_STACK_VARIABLE, _STACK_BYTES = "OXIDD_STACK_SIZE", 2**27
_END = re.compile(rb"(\d+) ([FTEB]) 0 0\n")


def diagram_of(inputs: Sequence[Part], gates: Iterable[Gate | Parity], most_nodes: int) -> Levels | None:
    """Of the last gate's failure, or None if that takes more nodes. Each gate comes after its parts."""
    manager = _manager(BDDManager, len(inputs), most_nodes)
    # Every step's result is kept, so that whether the nodes suffice does not depend on when garbage is collected.
    kept: list[BDDFunction] = []
    try:
        failures = {part: manager.var(position) for position, part in enumerate(inputs)} | {FAILS: manager.true()}
        for gate in gates:
            parts = sorted((failures[part] for part in gate.parts), key=lambda part: -(part.node_level() or 0))
            failures[gate] = _failure_of(gate, parts, kept)
    except MemoryError:
        return None
    return _levels(failures[gate]) if manager.num_inner_nodes() <= most_nodes else None


def _failure_of(gate: Gate | Parity, parts: list[BDDFunction], kept: list[BDDFunction]) -> BDDFunction:
    def keeping(function: BDDFunction) -> BDDFunction:
        kept.append(function)
        return function

    if isinstance(gate, Parity) or 1 in (gate.fatal, gate.needed):
        join = xor if isinstance(gate, Parity) else or_ if gate.fatal == 1 else and_
        return reduce(lambda so_far, part: keeping(join(so_far, part)), parts)
    at_least = [parts[0].manager.true(), *[parts[0].manager.false()] * gate.fatal]
    for done, part in enumerate(parts, 1):
        for count in range(min(done, gate.fatal), max(gate.fatal - len(parts) + done, 1) - 1, -1):
            at_least[count] = keeping(part.ite(at_least[count - 1], at_least[count]))
    return at_least[-1]


def minimal_cuts_of(diagram: Levels, most_nodes: int) -> Levels | None:
    """A diagram in which each path to the failed end is one minimal cut set of a monotone one."""
    manager = _manager(ZBDDManager, len(diagram.widths), most_nodes)
    cuts = [manager.empty(), manager.base()]
    try:
        for asked, nodes in diagram.spans:
            with_this_input = manager.singleton(asked).make_node
            pairs = zip(diagram.if_failed[nodes].tolist(), diagram.if_working[nodes].tolist(), strict=True)
            cuts += [with_this_input(cuts[failed] - cuts[working], cuts[working]) for failed, working in pairs]
    except MemoryError:
        return None
    return _levels(cuts[diagram.root]) if manager.num_inner_nodes() <= most_nodes else None


def _manager(kind: type[Manager], variables: int, most_nodes: int) -> Manager:
    chosen = os.environ.get(_STACK_VARIABLE)
    os.environ[_STACK_VARIABLE] = chosen or str(_STACK_BYTES)  # its own default reserves 1 GB
    try:
        manager = kind(most_nodes * 9 // 8 + 4 * variables + 1000, max(most_nodes // 6, 1000), 1)
    finally:
        if chosen is None:
            del os.environ[_STACK_VARIABLE]
    manager.add_vars(variables)
    return manager


def _levels(function: BDDFunction | ZBDDFunction) -> Levels:
    """By way of a DDDMP file, which is many times faster than asking for each node."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "diagram.dddmp"
        function.manager.export_dddmp(path, [function], ascii=True)  # type: ignore[list-item]
        heading, _, body = path.read_bytes().partition(b".nodes\n")
    fields = {key: list(words) for key, *words in map(bytes.split, heading.splitlines())}
    ends = list(_END.finditer(body[:40]))
    rows = np.fromstring(body[ends[-1].end() : body.rindex(b".end")], dtype=np.intp, sep=" ").reshape(-1, 4)
    asks = np.array(fields[b".ids"], dtype=np.intp)[rows[:, 1]]
    order = np.argsort(-asks, kind="stable")
    renumbered = np.empty(len(rows) + len(ends) + 1, dtype=np.intp)
    renumbered[rows[order, 0]] = 2 + np.arange(len(rows))
    for end in ends:
        renumbered[int(end[1])] = FAILED_END if end[2] in b"TB" else WORKING_END
    if_failed, if_working = (np.append(np.arange(2), renumbered[rows[order, column]]) for column in (2, 3))
    widths = np.bincount(asks, minlength=function.manager.num_vars())
    return Levels(widths, if_failed, if_working, int(renumbered[int(fields[b".rootids"][0])]))
