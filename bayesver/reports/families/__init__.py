"""The words of each family, found by its type."""

from bayesver.families.failure_rate.family import FailureRate
from bayesver.families.pass_fail.family import PassFail
from bayesver.families.repair_time.family import RepairTime
from bayesver.families.weibull_life.family import WeibullLife
from bayesver.reports.families.base import FamilyWords, words_of
from bayesver.reports.families.failure_rate import FailureRateWords
from bayesver.reports.families.pass_fail import PassFailWords
from bayesver.reports.families.repair_time import RepairTimeWords
from bayesver.reports.families.weibull_life import WeibullLifeWords
from bayesver.studies.study import Study

__all__ = ["FamilyWords", "words_for", "words_of"]

words_of.register(PassFail, PassFailWords)
words_of.register(RepairTime, RepairTimeWords)
words_of.register(FailureRate, FailureRateWords)
words_of.register(WeibullLife, WeibullLifeWords)


def words_for(study: Study) -> FamilyWords:
    return words_of(study.family, study.unit)
