"""The keys that say where a table is and how to read it."""

import datetime
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from bayesver.core.forms import Form, InSchemaAs, Name, OneOf, PositiveCount, Refusal, Text
from bayesver.files.stamps import ORDERS


def _as_text(value: object) -> object:
    return str(value) if type(value) is int else value


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _cell_value(value: object) -> object:
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return str(value) if isinstance(value, int | datetime.date | datetime.time) else value


def _switch(value: object) -> object:
    if not isinstance(value, bool):
        raise Refusal("but must be true or false, without quotes.")
    return value


_ONE: dict[str, Any] = {"type": ["string", "integer"]}
_VALUE: dict[str, Any] = {"type": ["string", "number", "boolean"]}

ColumnKey = Annotated[Name, BeforeValidator(_as_text), InSchemaAs(_ONE)]
ColumnKeys = Annotated[
    tuple[ColumnKey, ...],
    BeforeValidator(_as_list),
    InSchemaAs({"anyOf": [_ONE, {"type": "array", "items": _ONE}]}),
]
RowNumbers = Annotated[tuple[PositiveCount, ...], BeforeValidator(_as_list), InSchemaAs({"type": ["integer", "array"]})]
Wanted = Annotated[
    tuple[Annotated[Text, BeforeValidator(_cell_value)], ...],
    Field(min_length=1),
    BeforeValidator(_as_list),
    InSchemaAs({"anyOf": [_VALUE, {"type": "array", "items": _VALUE}]}),
]
Switch = Annotated[bool, BeforeValidator(_switch)]


class TableOptions(Form):
    file: Annotated[Name, BeforeValidator(lambda value: str(value) if isinstance(value, Path) else value)]
    sheet: Text | None = None
    column: ColumnKey | None = None
    where: dict[ColumnKey, Wanted] | None = None
    first_row: PositiveCount | None = None
    last_row: PositiveCount | None = None
    skip_rows: RowNumbers = ()
    keep_rows: RowNumbers = ()
    hidden_rows: Annotated[str, OneOf(("read", "skip"))] | None = None
    split_rows: Annotated[str, OneOf(("separate", "sum"))] | None = None
    count_column: ColumnKey | None = None
    ignore_columns: ColumnKeys = ()

    @property
    def names(self) -> list[str]:
        """Every column that the keys name."""
        keyed = [value for key, value in self if key.endswith(("column", "columns")) and value]
        return [*(name for each in keyed for name in ([each] if isinstance(each, str) else each)), *(self.where or ())]


class TimeOptions(TableOptions):
    decimal: Annotated[str, OneOf((".", ","))] | None = None
    column_unit: Name | None = None
    start_column: ColumnKeys = ()
    end_column: ColumnKeys = ()
    date_order: Annotated[str, OneOf(ORDERS)] | None = None
    stopped_column: ColumnKey | None = None

    @property
    def time_columns(self) -> list[str]:
        return [*filter(None, [self.column]), *self.start_column, *self.end_column]

    @model_validator(mode="after")
    def _one_way_to_the_time(self) -> Self:
        if bool(self.start_column) != bool(self.end_column):
            missing = "end_column" if self.start_column else "start_column"
            raise Refusal("but a time from stamps needs both start_column and end_column. Add it.", missing)
        if self.start_column and self.column:
            raise Refusal("but start_column and end_column give the time too. Keep one way.", "column")
        if self.date_order and not self.start_column:
            raise Refusal("but only start_column and end_column are read as dates. Remove it.", "date_order")
        return self
