"""The basic events' probabilities: at the distributions' means, and drawn at random."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesver.core.arrays import Array, Values
from bayesver.core.errors import InputError
from bayesver.core.notices import Notice, notice
from bayesver.systems.open_psa.definitions import Definition
from bayesver.systems.open_psa.expressions import Applied, Evaluation, Expression, MissionTime, terms_of

_TRIAL_DRAWS = 2000


@dataclass(frozen=True, eq=False)
class Probabilities:
    parameters: Mapping[Definition, Expression]
    """Each after those that it names."""
    events: Mapping[str, tuple[Definition, Expression]]
    mission_time: float | None

    @cached_property
    def _terms(self) -> list[Expression]:
        wholes = [*self.parameters.values(), *(whole for _, whole in self.events.values())]
        return [term for whole in wholes for term in terms_of(whole)]

    @property
    def are_uncertain(self) -> bool:
        return any(isinstance(term, Applied) and term.operation.draw for term in self._terms)

    @property
    def use_the_mission_time(self) -> bool:
        return any(isinstance(term, MissionTime) for term in self._terms)

    def at_the_means(self) -> dict[str, float]:
        found = {name: float(value) for name, value in self._values(Evaluation(self.mission_time))}
        for name, value in found.items():
            if not 0 <= value <= 1:
                with self.events[name][0].named_in_errors():
                    raise InputError(f"its probability is {value:.12g}, but must be from 0 to 1. Correct it.")
        return found

    def draw(self, rng: np.random.Generator, size: int) -> dict[str, Array]:
        found = {}
        for name, values in self._values(Evaluation(self.mission_time, rng, size)):
            found[name] = np.clip(values, 0, 1)
            if np.isnan(found[name].sum()):
                with self.events[name][0].named_in_errors():
                    raise InputError("some draws of its probability are no number. Narrow its distributions.")
        return found

    def notices(self) -> list[Notice]:
        if not self.are_uncertain:
            return []
        drawn = self._values(Evaluation(self.mission_time, np.random.default_rng(0), _TRIAL_DRAWS))
        outside = {name: share for name, values in drawn if (share := float(np.mean((values < 0) | (values > 1))))}
        return [notice("draws_clipped", events=list(outside), share=max(outside.values()))] if outside else []

    def _values(self, evaluation: Evaluation) -> Iterator[tuple[str, Values]]:
        for parameter, whole in self.parameters.items():
            with parameter.named_in_errors():
                evaluation.known[parameter] = evaluation.value(whole)
        for name, (definition, whole) in self.events.items():
            if isinstance(whole, float):
                yield name, whole
                continue
            with definition.named_in_errors():
                value = evaluation.value(whole)
            yield name, value
