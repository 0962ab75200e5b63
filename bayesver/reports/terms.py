"""Words that computing code gives and `term` translates. They stand here so that the catalogue has them."""

from bayesver.reports.language import later

VERDICTS = (later("accept"), later("reject"), later("inconclusive"), later("continue"))
METRICS = (
    later("fault detection rate"),
    later("fault isolation rate"),
    later("reliability"),
    later("false alarm rate"),
    later("MTTR"),
    later("median repair time"),
    later("maximum repair time"),
    later("MTBF"),
    later("failure rate"),
    later("mission reliability"),
    later("B-life"),
)
SIZES = (later("trials"), later("repairs"), later("time"), later("equivalent units"))
CRITERIA = (
    later("confidence"),
    later("classical"),
    later("posterior"),
    later("sequential"),
    later("fixed"),
    later("given"),
)
FEATURES = (later("worth"), later("closeness"), later("importance"))
