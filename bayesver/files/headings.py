"""What a column's heading says that the column holds. One set of rules serves every table."""

import re
from dataclasses import dataclass
from functools import cached_property

from bayesver.files.cells import folded, normalised


def any_of(english: str, chinese: str = "") -> re.Pattern[str]:
    """Chinese has no spaces, so its words match anywhere."""
    return re.compile(rf"(?<![a-z])(?:{english})(?![a-z])" + (f"|{chinese}" if chinese else ""))


TIME = any_of(
    r"times?|durations?|elapsed|hours?|hrs?|h|minutes?|mins?|seconds|secs?|s|ms|days|d|weeks|m?ttr|mct|ttf|m?tbf|"
    r"(down|up|run|life)time(hrs|hours|mins|minutes)?|life|(repair|maintenance)(time|hours|minutes)|hh? mm|mm ss",
    "时间|时长|耗时|用时|历时|小时|分钟|秒|天数|时数|寿命|间隔",
)
HEAD_COUNT = any_of(
    r"crew|techs?|technicians?|mechanics?|staff|people|persons?|personnel|men|workers?|head ?count|team size|"
    r"(man|person|labou?r|crew) ?(hours?|hrs?|minutes?)|labou?r|mmh",
    "人数|人员|人力|人时|工时",
)
MONEY = any_of(r"costs?|price|amount|charges?|spend|budget|usd|eur|gbp|rmb|cny", "[$€£¥]|费|成本|金额|价|元$")
OTHER_MEASURE = any_of(
    r"temp(erature)?|weight|mass|kg|volts?|voltage|current|pressure|humidity|speed|priority|severity|rating|score|"
    r"level|year|month|week|shift|version|channel|percent|rate|parts|spares",
    "%|温度|湿度|重量|电压|电流|压力|等级|级别|年份|月份|通道|率$",
)
COUNT = any_of(
    r"qty|quantity|counts?|trials|tests|runs|samples|cases|frequency|freq|tally|occurrences|repeats|repetitions|"
    r"injected|injections|inserted|attempts|demands|shots|(number|no|num|nr) of|how many",
    "数量|次数|个数|样本[量数]|频[数次]|台数|件数|注入数|试验数|总数",
)
NOT_AS_MEASURED = any_of(
    r"expected|predicted|planned|plan|estimated?|est|standard|std|nominal|allowed|allotted|limit|target|required|spec|"
    r"should|scheduled|budget(ed)?|quoted|mean|average|avg|max(imum)?|minimum|^min (?!to )[a-z]+|previous|old",
    "预期|预计|计划|理论|标准|定额|要求|指标|目标|规定|平均|最大|最小",
)
"""The figure was set or worked out, and not observed."""
MOMENT = any_of(
    r"start(ed)?|begin|began|end(ed)?|finish(ed)?|opened|closed|reported|date|stamp|of day|at",
    "开始|结束|起始|完成|日期|时刻",
)
PERIOD = any_of(r"month|week|quarter|year|period", "月|周|季度|年")
STATUS = any_of(r"status|state|outcome|result|event|censor(ing)?|condition|f s|disposition", "状态|结果|情况")
JOB = re.compile(
    r"(job|work ?order|wo|order|ticket|task|incident|repair(?= ))( (id|no|nr|number|#))?"
    r"|.*(工单|单号|任务号|任务编号)号?"
)
SERIAL = re.compile(
    r"(serial|s n|sn|unit|tail|vehicle|machine|aircraft|asset|equipment|device|item)( (id|no|nr|number|#))?"
    r"|(设备|样机|产品|装备|车辆)(编号|序列号|号)?|机号|序列号"
)
_IDENTIFIER = re.compile(
    r"(.* )?(id|no|nr|num|number|index|#|code|ref|reference|key)|n|name|source|scenario|trial|row|test|fault|case|run"
    r"|sample|.*(序号|编号|单号|代码|编码|名称)"
)
_NAMES_A_ROW = re.compile(r"(.* )?(id|no|nr|number|index|#)|name|source|scenario|trial|row|序号|编号|名称")
_REMARKS = re.compile(r"remarks?|notes?|comments?|description|备注")
RESULT = any_of(
    r"results?|outcome|status|verdict|pass(ed)?|fail(ed|ures?)?|success(ful)?|ok|p f|go|detect(ed|ion)?|missed|"
    r"undetected|found|bite?|isolat(ed|ion)|alarms?",
    "结果|结论|判定|成功|失败|通过|合格|检出|检测|漏检|隔离|虚警|故障次?数",
)


@dataclass(frozen=True)
class Heading:
    own: str = ""
    upper: str = ""
    """What the row above says of this column, in a heading of two rows."""
    unit_row: str = ""

    @property
    def text(self) -> str:
        return self.own or self.upper

    @property
    def full_text(self) -> str:
        return " ".join(dict.fromkeys(filter(None, [self.upper, self.own])))

    @cached_property
    def words(self) -> str:
        return words_in(f"{self.full_text} {self.unit_row}")

    def says(self, *patterns: re.Pattern[str]) -> bool:
        return any(pattern.search(self.words) for pattern in patterns)

    def is_just(self, pattern: re.Pattern[str]) -> bool:
        return bool(pattern.fullmatch(words_in(self.text)))

    def answers_to(self, name: str) -> bool:
        spellings = (self.text, self.full_text, f"{self.text} {self.unit_row}")
        return any(folded(name) == folded(each) for each in spellings if each)

    @property
    def is_identifier(self) -> bool:
        return any(map(self.is_just, (_IDENTIFIER, JOB, SERIAL)))

    @property
    def names_the_rows(self) -> bool:
        """The narrower sense, for tables whose other headings are the user's own names."""
        return self.is_just(_NAMES_A_ROW)

    @property
    def is_remark(self) -> bool:
        return self.is_just(_REMARKS)

    @property
    def is_never_a_time(self) -> bool:
        return self.is_identifier or self.says(HEAD_COUNT, MONEY)

    @property
    def names_a_quantity(self) -> bool:
        return self.says(TIME, RESULT, COUNT, MOMENT)


def words_in(text: str) -> str:
    """`RepairHours`, `repair_hours` and `Repair (hours)` all give "repair hours"."""
    text = normalised(text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)
    text = re.sub(r"(?<=[A-Za-z])(?=[^\x00-\u2e7f])|(?<=[^\x00-\u2e7f])(?=[A-Za-z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+|[#%$€£¥]", re.sub(r"['’]s\b|(?<=[a-z]{3})\(s\)(?= \w)", "", text).casefold()))
