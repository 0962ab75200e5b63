"""Pass/fail tests in words."""

from collections.abc import Mapping

from bayesver.families.pass_fail.model import Trials
from bayesver.reports.families.base import FamilyWords
from bayesver.reports.language import say, say_counted


class PassFailWords(FamilyWords):
    def test(self, record: Trials) -> str:
        return say_counted(
            "{trials} with {count:,} failure",
            "{trials} with {count:,} failures",
            record.failures,
            trials=self.size(record.trials),
        )

    def size(self, size: float) -> str:
        return say_counted("{count:,.12g} trial", "{count:,.12g} trials", size)

    def distribution(self, parameters: Mapping[str, float]) -> str:
        return "Beta({a:.5g}, {b:.4g})".format_map(parameters)

    def assumptions(self) -> list[str]:
        return [say("Trials are taken to be independent.")]

    def predicted_statistic(self) -> str:
        return say("Failures in a test of the same size")
