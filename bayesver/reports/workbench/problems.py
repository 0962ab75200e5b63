"""An error as the workbench shows it: beside its field, in a form's words, and with any choices as buttons."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from bayesver.core.errors import InputError, Question
from bayesver.reports.language import capitalised, later, listing, say, sentences, term
from bayesver.studies.sources import place_of

_OWN_FILE = re.compile(r"^(study|contract)\.toml: ")
_OF_A_CONTRACT = re.compile(r'study (\d+)( \(".*?"\))?: ')
_TABLE = re.compile(r"(requirement|data|plan|fusion|report)(\.|: | is )")
_KEY = re.compile(r"(?!it )[a-z_]+(\.[a-z_]+)?(?= (is|has|item|starts|belongs|does)\b)")
_REMEDY = re.compile(r"(?<=\.) (Set|Add|To|Put|Give|Keep|Fill|Write) .*")
"""The choices take its place."""
_IN_A_FORMS_WORDS = (
    (r'group_column is ""', later("Choose Programme above the column that names the programmes.")),
    (
        r"has changed since it was agreed",
        later("This is no longer what was agreed. Undo the change, or give up the plan."),
    ),
    (r"it is not complete", later("Fill in this source, or remove it.")),
    (r"is missing[.,]", later("Fill this in.")),
    (r"which is text|must be a number", later("Write a number, with a decimal point and no unit or commas.")),
    (r"between 0 and 1\. For (?P<percent>[\d.]+)%", later("For {percent}%, write the % sign too, or a fraction.")),
    (r"between 0 and 1|above 0 and below 1", later("Write a fraction between 0 and 1, or a percentage such as 90%.")),
    (r"whole number from (?P<least>\d+)", later("Write a whole number, of at least {least}.")),
    (r"must be above 0\.", later("Write a number above 0.")),
    (r"more than trials|more failures than trials", later("There cannot be more failures than trials.")),
    (r"must be better than the limit", later("The target must be better than the limit.")),
    (r"must be at least 0\.5", later("A confidence is at least 50%.")),
    (r"must be below 0\.5", later("A risk is below 50%.")),
    (r"from low to high|with low below high", later("Put the values in order, from low to high.")),
    (r"not among those that were given", later("This file has not been added yet. Add it in step 1.")),
    (r"names more than one source", later("Give each source its own name.")),
)
_TOPICS = {
    "sheet": later("Which sheet has the results?"),
    "column": later("Which column should be read?"),
    "pass": later("Which results are a pass?"),
    "undetected": later("Isolation counts only the faults that were detected. Leave out the others?"),
    "tally": later("Does a row stand for more than one observation?"),
    "total": later("This row looks like a total or a note. Is it an observation?"),
    "second_table": later("The sheet seems to hold two tables. Which rows should be read?"),
    "split_rows": later("Do these rows belong together?"),
    "repeated_unit": later(
        "A unit is listed more than once. Does each row have hours that no other row counts? If not, correct the file "
        "so that each hour stands once, and add it again."
    ),
    "unit": later("What unit are the times in?"),
    "clock": later("Do these times start with hours, or with minutes?"),
    "decimal": later("Which mark comes before the decimals?"),
    "date_order": later("In what order are the dates written?"),
    "other_column": later("Another column may belong with the times. Does it?"),
    "unfinished": later("Some jobs were not finished. What should be done with them?"),
    "failures": later("How does the sheet show which rows failed?"),
    "cumulative": later("Are these times meter readings?"),
    "meter_start": later("What did the meter read when the test began?"),
}
_DATE_ORDERS = {"dmy": later("Day, month, year"), "mdy": later("Month, day, year"), "ymd": later("Year, month, day")}
_CHOICES: dict[str, Callable[[Any], str]] = {
    "sheet": str,
    "column": lambda name: say("Read {name:quoted}.", name=name),
    "start_column": lambda name: say("The time starts at {name:quoted}.", name=name),
    "end_column": lambda name: say("It ends at {name:quoted}.", name=name),
    "count_column": lambda name: say("{name:quoted} says how many a row stands for.", name=name),
    "failures_column": lambda name: say("{name:quoted} has the failures.", name=name),
    "passes_column": lambda name: say("{name:quoted} has the passes.", name=name),
    "stopped_column": lambda name: say("{name:quoted} marks the rows that were cut short.", name=name),
    "serial_column": lambda name: say("{name:quoted} tells the meters apart.", name=name),
    "ignore_columns": lambda names: say("Ignore {names:quoted_list}.", names=names),
    "pass_value": lambda word: say("{word:quoted} is a pass.", word=word),
    "pass_at_most": lambda most: say("A group of at most {most} is a pass.", most=most),
    "skip_rows": lambda rows: say("Leave out row {rows}.", rows=listing(rows)),
    "keep_rows": lambda rows: say("Row {rows} is an observation.", rows=listing(rows)),
    "first_row": lambda row: say("The table starts at row {row}.", row=row),
    "last_row": lambda row: say("The table ends at row {row}.", row=row),
    "column_unit": str,
    "decimal": lambda mark: f"1{mark}5",
    "date_order": lambda order: term(_DATE_ORDERS[order]),
    "meter_start": lambda reading: f"{reading:,.12g}",
    "cumulative": lambda is_so: say("Yes: they are readings.") if is_so else say("No: each is a time of its own."),
    "split_rows": lambda way: (
        say("They are the steps of one repair.") if way == "sum" else say("Each row is an observation of its own.")
    ),
    "where": lambda filters: sentences(
        say("Keep only the rows where {name:quoted} is {values:quoted_list}.", name=name, values=values)
        for name, values in filters.items()
    ),
}


def problem_in(error: InputError, tables: Mapping[str, Any]) -> dict[str, Any]:
    """`field` is the way to the key at fault, as far as the message names it. Every message starts with its place."""
    message, field = _OWN_FILE.sub("", str(error)), list[str | int]()
    rest, study = message, tables
    if found := _OF_A_CONTRACT.match(rest):
        rest, study, field = rest[found.end() :], tables["study"][int(found[1]) - 1], ["study", int(found[1]) - 1]
    sources = study.get("source", []) if isinstance(study.get("source"), list) else []
    places = [place_of(_name_of(each) or at) + ": " for at, each in enumerate(sources, 1)]
    if place := next((each for each in places if rest.startswith(each)), None):
        rest, field = rest.removeprefix(place), [*field, "source", places.index(place)]
    elif found := _TABLE.match(rest):
        rest, field = rest[found.end() :], [*field, found[1]]
    if rest.startswith('file "'):
        field.append("file")
    elif found := _KEY.match(rest):
        field += found[0].split(".")
    is_blank = bool(re.search(r"is missing|is not complete", rest))
    return {**_worded(error, rest), "field": field, "is_blank": is_blank, "whole": message}


def problem_with_a_table(error: InputError) -> dict[str, Any]:
    row = re.search(r"\brows? (\d+)", str(error))
    choices = error.choices if isinstance(error, Question) else ()
    return {
        **_worded(error, str(error)),
        "row": int(row[1]) if row else None,
        "choices": [{"label": sentences(_CHOICES[key](each[key]) for key in each), "keys": each} for each in choices],
    }


def _worded(error: InputError, message: str) -> dict[str, str]:
    """`text` is in the page's language if it can be. The message itself is then the `detail`, where that adds to it."""
    if isinstance(error, Question):
        return {"text": say(_TOPICS[error.topic]), "detail": capitalised(_REMEDY.sub("", message))}
    for pattern, sentence in _IN_A_FORMS_WORDS:
        if found := re.search(pattern, message):
            has_place = re.search(r"\b(item|row) \d", message[: found.start()])
            return {"text": say(sentence, **found.groupdict()), "detail": message if has_place else ""}
    return {"text": say("This cannot be used."), "detail": message}


def _name_of(source: Any) -> str | None:
    name = source.get("name") if isinstance(source, Mapping) else None
    return name if isinstance(name, str) and name.strip() else None
