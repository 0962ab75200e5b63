"""The words in which logs give results and states, in English and Chinese. They are matched after `folded`."""

import re

Pairs = tuple[tuple[str, str], ...]

GENERAL_PAIRS: Pairs = (
    ("pass", "fail"),
    ("passed", "failed"),
    ("p", "f"),
    ("success", "failure"),
    ("successful", "unsuccessful"),
    ("ok", "nok"),
    ("ok", "not ok"),
    ("ok", "ng"),
    ("go", "no go"),
    ("go", "no-go"),
    ("成功", "失败"),
    ("成功", "不成功"),
    ("通过", "未通过"),
    ("通过", "不通过"),
    ("合格", "不合格"),
)
PAIRS_BY_METRIC: dict[str, Pairs] = {
    "fdr": (
        ("detected", "missed"),
        ("detected", "undetected"),
        ("detected", "not detected"),
        ("found", "not found"),
        ("检出", "未检出"),
        ("已检出", "漏检"),
        ("检测到", "未检测到"),
        ("检测成功", "检测失败"),
    ),
    "fir": (
        ("isolated", "not isolated"),
        ("隔离", "未隔离"),
        ("已隔离", "未隔离"),
        ("隔离成功", "隔离失败"),
    ),
    "false_alarm_rate": (("true alarm", "false alarm"), ("非虚警", "虚警")),
}
RESULT_PAIRS = (*GENERAL_PAIRS, *(pair for pairs in PAIRS_BY_METRIC.values() for pair in pairs))
RESULTS = {word: word == good for good, bad in RESULT_PAIRS for word in (good, bad)}
"""Words that say by themselves whether a trial passed."""
ANSWERS = {
    word: word == yes
    for yes, no in (("1", "0"), ("1.0", "0.0"), ("yes", "no"), ("y", "n"), ("true", "false"), ("是", "否"))
    for word in (yes, no)
}
"""Words whose meaning depends on the question in the column's heading."""
TICKS = {**dict.fromkeys("√✓✔☑✅", True), **dict.fromkeys("×✗✘✕✖╳☒❌", False)}
MISSING = {"n/a", "#n/a", "na", "nan", "null", "none", "unknown", "missing", "tbd", "-", "--", "—", "?", "/", "无"}

STOPPED = re.compile(
    r"(is |was |repair )?(stopped|(right[- ])?censored|suspended|suspension|aborted|unfinished|incomplete|survived)"
    r"( early)?\??|(是否)?(中止|截尾|删失|未完成)"
)
"""The observation was cut short. These words are enough to mark it so."""
FINISHED = re.compile(
    r"(is |was |repair )?(finished|comp|completed?|done|closed?|teco|resolved|repaired|fixed|failed)\??"
    r"|(是否|已)?(完成|完工|关闭|修复|结束)"
)
STILL_OPEN = re.compile(
    r"(still |re-?)?open(ed)?|(work )?in[- ](progress|work|repair|process)|wip|on-?going|under ?way|active|started|"
    r"inprg|wmatl|w?appr|wsch|pending|deferred|on hold|paused|(a?waiting|wait)( .*)?|"
    r"not (yet )?(finished|completed?|done|closed|repaired|fixed)|"
    r"(进行|维修|处理|修理|等待)中|待.{1,3}|未(完工|关闭|修复|结束)|在修|挂起|暂停"
)
"""The job has not ended, so its time so far is no repair time."""
CALLED_OFF = re.compile(r"cancell?ed|void|duplicate|rejected|已?(取消|作废)")
SIGN_OF_STOPPING = re.compile(
    r"\bstop|censor|suspend|surviv|running|abort|abandon|unfinish|incomplete|not (finish|complet)|timed? ?out|"
    r"gave up|given up|中止|未完成|截尾"
)
ENDED_IN_FAILURE = re.compile(r"f|fail(ed|ure)?|fault|broken?|故障|失效")
RAN_ON = re.compile(
    r"s|c|susp\.?|(still )?(running|working|operating|in service)|ok|no (failure|fault)|not failed|end of test|"
    r"test ended|正常|[无未](故障|失效)|试验结束|运行中"
)
"""In a log of running times: the row did not end in a failure."""
SIGN_OF_SURVIVAL = re.compile(
    r"(did ?n[o']t|not|never|without|no) (a |any |yet )?(fail|break|broke)|"
    r"un-?failed|unbroken|failure[- ]free|^dnf$|"
    r"\brun[- ]?outs?( at .*)?$|\bstill (ok|good|running|working|on test)|^ok at |removed at (the )?end|^>$|"
    r"^(alive|intact|right)$|\bsurviv|^suspensions?( times?)?$|"
    r"完好|[无未](发生)?(故障|失效|损坏)"
)
"""Anywhere in a note or a heading."""


def words_of(metric: str) -> set[str]:
    """The results that belong to this metric alone."""
    return {word for pair in PAIRS_BY_METRIC.get(metric, ()) for word in pair}
