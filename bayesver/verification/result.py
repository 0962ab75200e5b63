"""The result of `verify`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bayesver.errors import InputError
from bayesver.families.mixture import Mixture
from bayesver.files.snapshots import paths_of, snapshots
from bayesver.files.writing import check_destination, replacing
from bayesver.holders import FilePath
from bayesver.results import Result, plain
from bayesver.sampling.outcome import Diagnostics, Run
from bayesver.verification.decision import Verdict
from bayesver.verification.inputs import Inputs
from bayesver.verification.scrutiny import Scrutiny


@dataclass(frozen=True)
class Estimate:
    """Posterior quantiles of the metric. `bound` is one-sided, on the limit's side, at the study's confidence."""

    p05: float
    median: float
    p95: float
    bound: float


@dataclass(frozen=True)
class SourceResult:
    name: str
    parameters: Mapping[str, float]
    worth: float
    prior_weight: float
    posterior_weight: float
    contradicted: bool


@dataclass(frozen=True)
class EvidenceRow:
    name: str
    mass: tuple[float, ...]
    credibility: float | None


@dataclass(frozen=True)
class FusionResult:
    method: str
    rule: str | None
    vague_weight: float
    evidence: tuple[EvidenceRow, ...]
    regions: Mapping[str, float] | None


@dataclass(frozen=True)
class SampledResult:
    """PyMC's own answer."""

    verdict: Verdict
    probability: float
    estimate: Estimate
    posterior_weights: tuple[float, ...]
    agrees: bool | None
    """Whether it is within sampling error of the exact answer, where both were computed."""


@dataclass(frozen=True, repr=False, eq=False)
class Verification(Scrutiny, Result):
    """A verdict and its reasons. `probability` and `estimate` are None while a flat prior has too few data."""

    _presented_by = "verification"

    verdict: Verdict
    reason: str
    probability: float | None
    engine: str
    seed: int
    estimate: Estimate | None
    sources: tuple[SourceResult, ...]
    fusion: FusionResult
    pymc: SampledResult | None
    diagnostics: Diagnostics | None
    warnings: tuple[str, ...]
    prior: Mixture
    posterior: Mixture
    _inputs: Inputs
    _run: Run | None
    _engine_asked: str

    def to_dict(self) -> dict[str, Any]:
        own = {key: value for key, value in vars(self).items() if not isinstance(value, Mixture) and key[0] != "_"}
        content = plain({"verdict": self.verdict, "probability": self.probability, **own, **self._inputs.echo()})
        del content["risks"]["posterior_consumer"], content["risks"]["posterior_producer"]  # only plans have them
        return dict(content)

    def update(self, **data: Any) -> "Verification":
        """The verdict after another batch of tests, given with the keys of a `[data]` table.

        It is the result of a study that holds both batches, so `features` weights see all the data.
        """
        from bayesver.verification.run import verify_inputs

        inputs = self._inputs
        record = inputs.family.further_test(data)
        pooled = inputs.record.pooled(record) if inputs.record else record
        both = (*inputs.snapshots, *snapshots({"title": "A further batch of tests", "data": data}, None))
        return verify_inputs(replace(inputs, record=pooled, snapshots=both), self._engine_asked, self.seed)

    def to_arviz(self) -> Any:
        """PyMC's draws: an `InferenceData` under ArviZ 0.x, a `DataTree` under ArviZ 1."""
        if self._run is None:
            raise InputError('PyMC did not run, so there are no draws. Verify with engine "pymc" or "both".')
        return self._run.trace.copy()

    def save_posterior(self, path: FilePath) -> None:
        """Write PyMC's draws as a netCDF file that `arviz.from_netcdf` opens."""
        trace = self.to_arviz()
        check_destination(Path(path), paths_of(self._inputs.snapshots))
        with replacing(Path(path)) as scratch:
            trace.to_netcdf(str(scratch), engine="h5netcdf")
