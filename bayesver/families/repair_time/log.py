"""Repairs from a maintenance log."""

import math
import re
from collections import defaultdict

from bayesver.core.errors import InputError, Question, shown
from bayesver.families.repair_time.record import Repairs
from bayesver.files.choosing import read_counts, refuse_counts
from bayesver.files.headings import JOB, any_of
from bayesver.files.options import TimeOptions
from bayesver.files.readings import TimesRead
from bayesver.files.split_rows import REMEDY, WAYS, Covered, filled_down
from bayesver.files.stops import stopped_repairs
from bayesver.files.tables import Table
from bayesver.files.times import TimeQuantity, check_scale, read_times

MOST_REPAIRS = 5_000_000
_OWN = any_of(
    r"repairs?|maintenance|restor(e|ation)|fix|corrective|m?ttr|mct|job|task|work", "维修|修复|修理|排故|作业"
)
_STEP = any_of(r"steps?|phase|stage|activity|operation", "工序|步骤|阶段|环节")
_OTHER = any_of(
    r"wait(ing)?|delay|logistics?|travel|response|admin\w*|queue|lead|operat(ing|ion|ional)|running|run|uptime|"
    r"runtime|flight|flying|meter|between|since|m?tbf|ttf|to failure|life(time)?|age|cumulative|preventive|detect\w*|"
    r"diagnos\w*|isolat\w*|locali[sz]\w*|check ?out|set ?up|prepar\w*",
    "等待|延误|保障|运输|响应|运行|飞行|间隔|寿命|累计|预防|检测|诊断|隔离|定位|准备",
)


def read_repairs(table: Table, options: TimeOptions, unit: str | None, limit: float) -> Repairs:
    counts = read_counts(table, table.named(options.count_column, "count_column")) if options.count_column else None
    with table.setting_aside(options.time_columns):
        stopped = stopped_repairs(table, options)
    times = read_times(table, options, TimeQuantity("repair times", _OWN, _OTHER, unit))
    refuse_counts(table, "")
    repairs, rows = list(zip(times, stopped, strict=True)), table.rows
    if jobs := _jobs_of_several_rows(table, options):
        if counts:
            raise InputError('split_rows is "sum", but count_column makes each row several repairs. Keep one of them.')
        repairs = [(math.fsum(times[at] for at in job), any(stopped[at] for at in job)) for job in jobs]
        rows = [rows[job[0]] for job in jobs]
    table.failed_rows = tuple(row.number for row, (time, _) in zip(rows, repairs, strict=True) if time > limit)
    if counts:
        if not 0 < sum(counts) <= MOST_REPAIRS:
            raise InputError(
                f"the counts add up to {sum(counts):,}, but must be from 1 to {MOST_REPAIRS:,}. Check them."
            )
        repairs = [repair for repair, count in zip(repairs, counts, strict=True) for _ in range(count)]
    table.times = TimesRead.of([time for time, _ in repairs])
    check_scale(table, unit, limit / table.times.mean)
    return Repairs.of([time for time, stop in repairs if not stop], [time for time, stop in repairs if stop])


def _jobs_of_several_rows(table: Table, options: TimeOptions) -> list[list[int]] | None:
    """The rows of each job, if they are to be added up."""
    if options.split_rows == "separate":
        return None
    columns = [column for column in table.free_columns if table.headings[column].is_just(JOB)]
    if not columns and any(table.headings[column].says(_STEP) for column in table.free_columns):
        columns = [column for column in table.free_columns if _repeats_an_identifier(table, column)][:1]
    if options.split_rows == "sum":
        merged = [
            column for column in table.free_columns if any(isinstance(text, Covered) for text in table.texts(column))
        ]
        if len(columns or merged) != 1:
            raise InputError(
                'split_rows is "sum", but no one column tells the jobs apart. Head it "Job", or put the others in '
                "ignore_columns."
            )
        return _rows_by_job(table.texts((columns or merged)[0]))
    for column in columns:
        texts = table.texts(column)
        if all(texts) and len(set(texts)) == len(texts):
            continue
        shared = next(
            (rows for rows in _rows_by_job(texts) if len(rows) > 1 and re.search(r"\d", texts[rows[0]])), None
        )
        if shared and (len(table.headings) > 2 or not texts[shared[1]]):
            raise Question(
                f"rows {table.rows[shared[0]].number} and {table.rows[shared[1]].number} belong to the same job, "
                f"{shown(texts[shared[0]])}, as if its cell were merged. {REMEDY}",
                "split_rows",
                WAYS,
            )
        if shared:
            table.warn("identifier_repeats", column=table.name(column), value=texts[shared[0]])
    return None


def _repeats_an_identifier(table: Table, column: int) -> bool:
    heading = table.headings[column]
    return heading.is_identifier and not heading.says(_STEP) and len(set(table.texts(column))) < len(table.rows)


def _rows_by_job(labels: list[str]) -> list[list[int]]:
    jobs = defaultdict(list)
    for at, label in enumerate(filled_down(labels)):
        jobs[label].append(at)
    return list(jobs.values())
