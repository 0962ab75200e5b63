"""Pass/fail tests in words."""

from collections.abc import Mapping

from bayesver.families.alone import Measured
from bayesver.families.pass_fail.model import Trials
from bayesver.files.readings import MOST_FAILED_LISTED
from bayesver.reports.families.base import FamilyWords
from bayesver.reports.language import say, say_counted, term
from bayesver.reports.numbers import figure, measured_percent


class PassFailWords(FamilyWords):
    def test(self, record: Trials) -> str:
        return say_counted(
            "{trials} with {count:,} failure",
            "{trials} with {count:,} failures",
            record.failures,
            trials=self.size(record.trials),
        )

    def measured(self, record: Trials, measured: Measured, limit: float) -> str:
        counted = record.trials - record.failures if self.family.metric.higher_is_better else record.failures
        share = measured_percent(counted / record.trials, limit)
        return say("{counted:,} of {trials:,} ({share})", counted=counted, trials=record.trials, share=share)

    def test_details(self, record: Trials) -> list[str]:
        return []

    def failures_given(self, record: Trials) -> list[str]:
        failed = term(", ").join(map(str, (record.failed_trials or ())[:MOST_FAILED_LISTED]))
        if record.failures > MOST_FAILED_LISTED:
            failed = failed and say(
                "{listed}, and {more:,} more", listed=failed, more=record.failures - MOST_FAILED_LISTED
            )
        return [say("Failures came at trial {trials}.", trials=failed)] if failed else []

    def size(self, size: float) -> str:
        return say_counted("{count:,.12g} trial", "{count:,.12g} trials", size)

    def average_size(self, size: float) -> str:
        return say("{size:,.1f} trials", size=size)

    def worth(self, size: float) -> str:
        return self.size(1) if figure(size, 3) == "1" else super().worth(size)

    def point(self, size: float) -> str:
        return say("trial {number:,.0f}", number=size)

    def distribution(self, parameters: Mapping[str, float]) -> str:
        return "Beta({a:.5g}, {b:.4g})".format_map(parameters)

    def assumptions(self) -> list[str]:
        return [say("Trials are taken to be independent.")]

    def predicted_statistic(self) -> str:
        return say("Failures in a test of the same size")
