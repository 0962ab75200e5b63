"""The result of `verify`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from bayesver.core.arguments import FilePath, check_path
from bayesver.core.errors import InputError
from bayesver.core.notices import Notice
from bayesver.core.results import NOT_IN_JSON, Result, frame, in_english, messages, plain
from bayesver.core.snapshots import Snapshot, paths_of
from bayesver.decisions.risks import Curve, Risks
from bayesver.decisions.rule import Verdict
from bayesver.families.alone import Measured
from bayesver.families.model_checks import DataPlot, PredictiveCheck
from bayesver.files.writing import check_destination, replacing
from bayesver.planning.result import Plan
from bayesver.priors.mixture import Mixture
from bayesver.sampling.outcome import Diagnostics, Run
from bayesver.studies.study import Study, echo, with_further_test
from bayesver.verification.alone import TestAlone
from bayesver.verification.alternatives import Alternative
from bayesver.verification.assumptions import Assumed
from bayesver.verification.engines import Estimate, SampledResult
from bayesver.verification.outlook import MoreTesting
from bayesver.verification.reliance import Classical
from bayesver.verification.sources import FusionResult, SourceResult
from bayesver.verification.worth import PriorWorth

_SAID_BY_THE_VERDICT = {
    "operating_curve",
    "warnings",
    "notices",
    "file",
    "title",
    "unit",
    "requirement",
    "data",
    "tables",
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Verification(Result):
    """A verdict and its reasons. `probability` and `estimate` are None while a flat prior has too few data."""

    verdict: Verdict
    probability: float | None
    reason: str
    engine: str
    engine_asked: str = field(metadata=NOT_IN_JSON)
    seed: int
    measured: Measured | None
    test_alone: TestAlone | None
    estimate: Estimate | None
    risks: Risks
    operating_curve: Curve | None
    without_prior: Alternative
    classical: Classical
    by_rule: Mapping[str, Alternative]
    without_source: Mapping[str, Alternative]
    by_assumption: tuple[Assumed, ...]
    tipping_point: float | None
    more_testing: MoreTesting | None
    clean_run: float | None
    """If inconclusive: how much more testing, with no failure in it, would be accepted."""
    sources: tuple[SourceResult, ...]
    prior_worth: PriorWorth | None
    fusion: FusionResult
    pymc: SampledResult | None
    diagnostics: Diagnostics | None
    note_notices: tuple[Notice, ...]
    """One for each of the `notes`."""
    caveat_notice: Notice | None = field(metadata=NOT_IN_JSON)
    """It is also the last of the `notices`."""
    notices: tuple[Notice, ...] = field(metadata=NOT_IN_JSON)
    study: Study = field(metadata=NOT_IN_JSON)
    prior: Mixture = field(metadata=NOT_IN_JSON)
    posterior: Mixture = field(metadata=NOT_IN_JSON)
    probability_plot: DataPlot | None = field(metadata=NOT_IN_JSON)
    predictive_check: PredictiveCheck | None = field(metadata=NOT_IN_JSON)
    plan: Plan | None = field(default=None, metadata=NOT_IN_JSON)
    """The agreed plan that decided, if there is one."""
    _run: Run | None
    _verify_again: Callable[[Study], "Verification"]

    @property
    def caveat(self) -> str | None:
        """The sentence that goes beside the verdict, if it needs one."""
        return in_english([self.caveat_notice])[0] if self.caveat_notice else None

    @property
    def notes(self) -> tuple[str, ...]:
        """Which of the figures are approximate, or do not apply."""
        return in_english(self.note_notices)

    @property
    def snapshots(self) -> tuple[Snapshot, ...]:
        return self.study.snapshots

    def to_dict(self) -> dict[str, Any]:
        content = plain(self)
        del content["risks"]["posterior_consumer"], content["risks"]["posterior_producer"]  # only plans have them
        if self.diagnostics:
            content["diagnostics"]["problems"] = list(self.diagnostics.problems)
        if self.plan:
            content["plan"] = {
                key: value for key, value in self.plan.to_dict().items() if key not in _SAID_BY_THE_VERDICT
            }
        words = {"caveat": self.caveat, "notes": list(self.notes), **messages(self.notices)}
        return {**content, **words, **plain(echo(self.study))}

    def to_frame(self) -> Any:
        """A row per source, with its worth, its weights and its parameters."""
        columns = ("name", "worth", "prior_weight", "posterior_weight", "contradicted")
        rows = [{**{key: getattr(each, key) for key in columns}, **each.parameters} for each in self.sources]
        return frame(rows, "name")

    def update(self, **data: Any) -> "Verification":
        """The verdict after another batch of tests.

        It is the result of a study that holds both batches, so `features` weights see all the data.

        Parameters
        ----------
        **data
            The keys of a `[data]` table, other than `file`.

        Examples
        --------
        >>> bayesver.verify("pump-mtbf.toml").update(time=600, failures=1).to_dict()["data"]
        {'time': 3000.0, 'failures': 3}
        """
        return self._verify_again(with_further_test(self.study, data))

    def to_arviz(self) -> Any:
        """PyMC's draws: an `InferenceData` under ArviZ 0.x, a `DataTree` under ArviZ 1."""
        if self._run is None:
            raise InputError('PyMC did not run, so there are no draws. Verify with engine "pymc" or "both".')
        return self._run.trace.copy()

    def save_posterior(self, path: FilePath) -> None:
        """Write PyMC's draws as a netCDF file that `arviz.from_netcdf` opens.

        Parameters
        ----------
        path : str or Path
            The file to write. It may not be one of the inputs.

        Examples
        --------
        >>> bayesver.verify("pump-mtbf.toml", engine="pymc").save_posterior("draws.nc")
        """
        path, trace = check_path(path), self.to_arviz()
        check_destination(path, paths_of(self.snapshots))
        with replacing(path) as scratch:
            trace.to_netcdf(str(scratch), engine="h5netcdf")
