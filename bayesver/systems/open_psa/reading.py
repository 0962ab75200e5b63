"""From one or more files to a system."""

from collections.abc import Iterator, Mapping, Sequence
from xml.etree.ElementTree import Element

from bayesver.core.errors import InputError, listed, shown, suggestion, within
from bayesver.core.notices import Notice, notice
from bayesver.core.snapshots import Snapshot
from bayesver.files.xml import declared_text, parse_xml, without_namespaces
from bayesver.systems.logic import Part, series, units_in
from bayesver.systems.model import Question, SystemModel, Unit
from bayesver.systems.open_psa import common_causes
from bayesver.systems.open_psa.definitions import (
    Container,
    Definition,
    Definitions,
    contents,
    each_after_its_needs,
    label_of,
    only_content,
)
from bayesver.systems.open_psa.expressions import Expression, expression, terms_of
from bayesver.systems.open_psa.formulas import events_under, formula, house_event
from bayesver.systems.open_psa.probabilities import Probabilities
from bayesver.systems.solving.decomposition import Decomposition

MOST_EVENTS = 20_000
_PLAIN_UNITS = ("bool", "int", "float", "hours", "hours-1", "demands")

Events = dict[str, tuple[Definition, Expression]]


def read_fault_tree(files: Sequence[Snapshot], question: Question, top: str | None) -> SystemModel:
    definitions, roots = Definitions(), []
    for file in files:
        with within(file.path):
            roots.append(_root(file))
            definitions.collect(roots[-1], Container(file.path))
    parts, events = _common_causes(definitions)
    _add_basic_and_house_events(definitions, parts, events)
    tops = _add_gates(definitions, parts)
    with within(files[0].path):
        gate = _top_gate(definitions, tops, top)
        used = _basic_events_under(parts[gate])

    needed = _only(events, used, definitions)
    probabilities = Probabilities(_parameters_of(needed, definitions), needed, question.mission_time)
    means = probabilities.at_the_means()
    with within(files[0].path):
        decomposition = Decomposition.of(parts[gate])
    spare = [] if top else [name for name in events if name not in used]
    return SystemModel(
        text=gate.name,
        structure=parts[gate],
        decomposition=decomposition,
        units=tuple(
            Unit.failing(name, "event", mean, mean, label=events[name][0].label) for name, mean in means.items()
        ),
        question=question,
        title=gate.label or label_of(roots[0]) or roots[0].get("name"),
        notices=(*_notices(definitions, roots, spare, probabilities), *probabilities.notices()),
        snapshots=tuple(files),
        top=gate.name,
        block_names={parts[each]: each.name for each in definitions.events.of_kind("gate")},
        draw_events=probabilities.draw if probabilities.are_uncertain else None,
    )


def _root(file: Snapshot) -> Element:
    root = without_namespaces(parse_xml(declared_text(file.content)))
    if root.tag != "opsa-mef":
        raise InputError(f"it holds <{root.tag}>, but a fault tree is in <opsa-mef>. Export it in the Open-PSA format.")
    return root


def _common_causes(definitions: Definitions) -> tuple[dict[Definition, Part], Events]:
    parts: dict[Definition, Part] = {}
    events: Events = {}
    for group in definitions.groups.definitions.values():
        with group.named_in_errors():
            members = common_causes.define_members(group, definitions)
            if twice := [member.name for member in members if member in parts]:
                raise InputError(f"its member {shown(twice[0])} is in another group too. Keep it in one.")
            causes = list(common_causes.causes(group, members, definitions))
        events |= {cause.name: (group, cause.probability) for cause in causes}
        parts |= {member: series([cause.name for cause in causes if member in cause.members]) for member in members}
    return parts, events


def _add_basic_and_house_events(definitions: Definitions, parts: dict[Definition, Part], events: Events) -> None:
    for event in definitions.events.of_kind("house-event"):
        with event.named_in_errors():
            parts[event] = house_event(event)
    for event in definitions.events.of_kind("basic-event"):
        parts.setdefault(event, event.name)
        if contents(event.element):
            events[event.name] = event, _expression_in(event, definitions)


def _expression_in(definition: Definition, definitions: Definitions) -> Expression:
    with definition.named_in_errors():
        return expression(only_content(definition.element), definitions.parameters, definition.container)


def _add_gates(definitions: Definitions, parts: dict[Definition, Part]) -> list[Definition]:
    """Returns those that no other names."""
    references = {}
    for gate in definitions.events.of_kind("gate"):
        with gate.named_in_errors():
            references[gate] = dict(events_under(gate, definitions.events))
    needs = {gate: [each for each in named.values() if each.kind == "gate"] for gate, named in references.items()}
    for gate in each_after_its_needs(needs):
        with gate.named_in_errors():
            inputs = {element: parts[event] for element, event in references[gate].items()}
            parts[gate] = formula(only_content(gate.element), inputs)
    inner = {each for gates in needs.values() for each in gates}
    return [gate for gate in references if gate not in inner]


def _top_gate(definitions: Definitions, tops: Sequence[Definition], asked: str | None) -> Definition:
    if not tops:
        raise InputError("it defines no gate. Also name the file that holds the fault tree.")
    if asked is None and len(tops) > 1:
        names = listed(shown(gate.name) for gate in tops)
        raise InputError(f"it has {len(tops):,} top events: {names}. Choose one with --top.")
    gate = tops[0] if asked is None else definitions.events.find(asked, Container(None))
    if gate is None or gate.kind != "gate":
        gates = [each.name for each in definitions.events.of_kind("gate")]
        raise InputError(f"top is {shown(asked)}, which is no gate. {suggestion(asked, gates)}")
    return gate


def _basic_events_under(top: Part) -> dict[str, None]:
    used = dict.fromkeys(units_in(top))
    if not used:
        raise InputError("its top event has no basic event under it. Add one, or choose another gate with --top.")
    if len(used) > MOST_EVENTS:
        raise InputError(f"it has {len(used):,} basic events, more than the limit of {MOST_EVENTS:,}. Use --top.")
    return used


def _only(events: Events, used: Mapping[str, None], definitions: Definitions) -> Events:
    for name in used:
        if name not in events:
            with definitions.events.definitions[name].named_in_errors():
                raise InputError('it has no probability. Give it one, such as <float value="0.001"/>.')
    return {name: event for name, event in events.items() if name in used}


def _parameters_of(events: Events, definitions: Definitions) -> dict[Definition, Expression]:
    """Those that the events need, each after its own needs. All are checked."""

    def named_in(whole: Expression) -> list[Definition]:
        return [term for term in terms_of(whole) if isinstance(term, Definition)]

    stated = {each: _expression_in(each, definitions) for each in definitions.parameters.definitions.values()}
    order = each_after_its_needs({parameter: named_in(whole) for parameter, whole in stated.items()})
    needed = {parameter for _, whole in events.values() for parameter in named_in(whole)}
    for parameter in reversed(order):
        needed.update(named_in(stated[parameter]) if parameter in needed else ())
    return {parameter: stated[parameter] for parameter in order if parameter in needed}


def _notices(
    definitions: Definitions, roots: Sequence[Element], spare: list[str], probabilities: Probabilities
) -> Iterator[Notice]:
    if repeated := [*definitions.events.repeated, *definitions.parameters.repeated, *definitions.groups.repeated]:
        yield notice("defined_twice", names=list(dict.fromkeys(repeated)))
    if shadowed := [*definitions.events.shadowed, *definitions.parameters.shadowed]:
        yield notice("name_shadowed", names=shadowed)
    if spare:
        yield notice("units_unused", units=spare)
    if probabilities.mission_time is not None and not probabilities.use_the_mission_time:
        yield notice("mission_time_unused")
    stated = {element.get("unit") for root in roots for element in root.iter()}
    if others := sorted(unit for unit in stated if unit and unit not in _PLAIN_UNITS):
        yield notice("units_not_converted", units=others)
