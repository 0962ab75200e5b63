"""What counts as a running time, for an MTBF or a life."""

from bayesver.files.headings import any_of
from bayesver.files.times import TimeQuantity

_OWN = any_of(
    r"operat(ing|ion|ional|ed)|running|run|up|uptime|runtime|flight|flying|service|test(ed|ing)?|power on|engine|"
    r"between|failures?|m?tbf|ttf|life(time)?|exposure|meter|cumulative|accumulated|usage|age",
    "运行|工作|试验|使用|飞行|累计|故障间隔|间隔|失效|故障前|寿命",
)
_OTHER = any_of(
    r"repairs?|maintenance|down|downtime|outage|m?ttr|mct|wait(ing)?|delay|idle|stand ?by|calendar|storage|off",
    "维修|修复|修理|停机|等待|延误|待机|日历|贮存",
)


def running_time(unit: str | None, *, may_be_zero: bool) -> TimeQuantity:
    return TimeQuantity("running times", _OWN, _OTHER, unit, may_be_zero)
