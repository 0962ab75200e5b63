"""Rewriting a structure into an equivalent one with fewer gates and more independent modules."""

from collections import Counter, defaultdict

from bayesver.systems.logic import FAILS, WORKS, Gate, Parity, Part, bottom_up, is_parallel, is_series, parts_of

_ROUNDS = 4


def simplified(top: Part) -> Part:
    top = _flattened(top)
    for _ in range(_ROUNDS):
        if (joined := _with_companions_joined(top)) is top:
            break
        top = joined
    return top


def _flattened(top: Part) -> Part:
    """Without constants, and without a gate whose only user is of its own kind."""
    order = bottom_up(top)
    uses = Counter(inner for part in order for inner in parts_of(part))
    new: dict[Part, Part] = {}
    for part in order:
        if isinstance(part, str):
            new[part] = part
        elif isinstance(part, Parity):
            new[part] = _parity([new[inner] for inner in part.parts])
        else:
            shared = {new[inner] for inner in part.parts if uses[inner] > 1}
            new[part] = _gate(part.needed, [new[inner] for inner in part.parts], shared)
    return new[top]


def _parity(parts: list[Part]) -> Part:
    open_parts = [part for part in parts if part not in (WORKS, FAILS)]
    inverted = parts.count(FAILS) % 2
    if not open_parts:
        return FAILS if inverted else WORKS
    return open_parts[0] if len(open_parts) == 1 and not inverted else Parity((*open_parts, *[FAILS] * inverted))


def _gate(needed: int, parts: list[Part], shared: set[Part]) -> Part:
    gate = Gate(needed - parts.count(WORKS), tuple(part for part in parts if part not in (WORKS, FAILS)))
    if not 0 < gate.needed <= len(gate.parts):
        return WORKS if gate.needed <= 0 else FAILS
    if not (is_series(gate) or gate.needed == 1):
        return gate
    is_alike = is_series if is_series(gate) else is_parallel
    flat: list[Part] = []
    for part in gate.parts:
        flat += parts_of(part) if part not in shared and is_alike(part) and len(gate.parts) > 1 else [part]
    return like(gate, list(dict.fromkeys(flat)))


def like(gate: Gate, parts: list[Part]) -> Part:
    """These parts in series or in parallel, as the gate's are."""
    return parts[0] if len(parts) == 1 else Gate(1 if gate.needed == 1 else len(parts), tuple(parts))


def _with_companions_joined(top: Part) -> Part:
    """Parts that only ever stand together, in gates of one kind, become one gate."""
    order = bottom_up(top)
    users: dict[Part, list[Part]] = defaultdict(list)
    for part in order:
        for inner in parts_of(part):
            users[inner].append(part)
    independent = independent_parts(order)
    companions: dict[tuple[Part, ...], list[Part]] = defaultdict(list)
    for part, gates in users.items():
        if part in independent and (all(map(is_series, gates)) or all(map(is_parallel, gates))):
            companions[tuple(gates)].append(part)
    groups: dict[Part, Gate] = {}
    for (gate, *others), parts in companions.items():
        if isinstance(gate, Gate) and len(parts) > 1 and (others or len(parts) < len(gate.parts)):
            groups |= dict.fromkeys(parts, Gate(1 if gate.needed == 1 else len(parts), tuple(parts)))
    return _regrouped(order, groups) if groups else top


def _regrouped(order: dict[Part, int], groups: dict[Part, Gate]) -> Part:
    new: dict[Part, Part] = {}
    for part in order:
        if isinstance(part, str) or not part.parts:
            new[part] = part
            continue
        inputs = [groups.get(inner, inner) for inner in part.parts]
        for group in inputs:
            if isinstance(group, Gate) and group not in new:
                new[group] = Gate(group.needed, tuple(new[inner] for inner in group.parts))
        if isinstance(part, Parity):
            new[part] = Parity(tuple(new[inner] for inner in inputs))
        elif is_series(part) or is_parallel(part):
            new[part] = like(part, [new[inner] for inner in dict.fromkeys(inputs)])
        else:
            new[part] = Gate(part.needed, tuple(new[inner] for inner in inputs))
    return new[part]


def independent_parts(order: dict[Part, int]) -> set[Part]:
    """Those with nothing under them that is also used elsewhere, by Dutuit and Rauzy's dates of visits."""
    place = {part: position for position, part in enumerate(order)}
    last_use = {inner: place[part] for part in order for inner in parts_of(part)}
    earliest: dict[Part, int] = {}
    latest: dict[Part, int] = {}
    for part in order:
        inputs = [inner for inner in parts_of(part) if inner is not FAILS]
        earliest[part] = min([earliest[inner] for inner in inputs], default=place[part])
        latest[part] = max([max(latest[inner], last_use[inner]) for inner in inputs], default=0)
    return {part for part, arrival in order.items() if earliest[part] >= arrival and latest[part] <= place[part]}
