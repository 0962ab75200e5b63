"""A study's tables that name a log, with the log's contents put in its place."""

from collections.abc import Mapping
from typing import Any

from bayesver.core.errors import InputError, shown, within
from bayesver.core.forms import validate
from bayesver.core.units import same_unit
from bayesver.families.family import Family
from bayesver.files.documents import Document
from bayesver.files.readings import Reading
from bayesver.files.tables import Table


class Logs:
    def __init__(self, document: Document, family: Family, unit: str | None, limit: float) -> None:
        self._document, self._family, self._unit, self._limit = document, family, unit, limit
        self.readings: list[Reading] = []

    def inline(self, table: Mapping[str, Any], place: str, *, is_test: bool = False) -> dict[str, Any]:
        """The table, with `file` and its options replaced by the keys that state what the file holds."""
        form = self._family.table_options
        given = {key: value for key, value in table.items() if form and key in form.model_fields}
        rest = {key: value for key, value in table.items() if key not in given}
        if not form or not given:
            return rest
        with within(place):
            options = validate(form, given)
            with within(f"file {shown(options.file)}"):
                log = Table(options, self._document)
                found = (self._read_test if is_test else self._family.read_source)(
                    log, options, self._unit, self._limit
                )
                self._check_unit(log)
            if twice := [key for key in found if key in rest]:
                raise InputError(f"{twice[0]} is given both here and by file {shown(options.file)}. Keep one of them.")
        self.readings.append(log.reading(place))
        return rest | found

    def _read_test(self, log: Table, options: Any, unit: str | None, limit: float) -> dict[str, Any]:
        record = self._family.read_log(log, options, unit, limit)
        return record.to_dict() | record.events()

    def _check_unit(self, log: Table) -> None:
        """A study with no unit of its own takes the log's, which must then be every log's."""
        stated = log.unit and log.unit.unit
        if self._unit or not stated:
            return
        for other in self.readings:
            if other.unit and other.unit.unit and not same_unit(other.unit.unit, stated):
                raise InputError(f"it is in {stated}, but {other.file} is in {other.unit.unit}. Add the study's unit.")
        if log.unit and log.unit.stated_in != "column_unit":
            log.warn("study_has_no_unit", unit=stated)
