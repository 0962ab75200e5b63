"""The answers to the page's questions, from the functions that the command line uses."""

import json
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import BaseModel

from bayesver.core.errors import InputError
from bayesver.core.progress import Progress
from bayesver.core.results import Result
from bayesver.planning.result import Plan, agreed_keys
from bayesver.planning.run import plan_study
from bayesver.reports.speaking import language_of
from bayesver.reports.workbench import panels
from bayesver.reports.workbench.problems import problem_with_a_table
from bayesver.studies.contract import Contract
from bayesver.studies.study import Study
from bayesver.verification.run import verify_opened
from bayesver.web.workbench.drafts import CONTRACT, STUDY, Bundle, without_notes
from bayesver.web.workbench.opening import open_example, open_given
from bayesver.web.workbench.sheet_view import ROWS_AT_ONCE, view_of
from bayesver.web.workbench.uploads import Uploads

_RESULTS_KEPT = 24
_SEED = 0
T = TypeVar("T")


class Asked(BaseModel):
    """What the page sends. `tables` are a study's or the contract's."""

    tables: dict[str, Any] = {}
    files: dict[str, str] = {}
    language: str = "en"
    lane: str = ""
    name: str = ""
    """Of an example, or of a kind of download."""
    keys: dict[str, Any] = {}
    """Those that name a table, in the test or a source."""
    is_source: bool = False
    start: int = 0


class Bench:
    def __init__(self, uploads: Uploads) -> None:
        self._uploads = uploads
        self._results: OrderedDict[tuple[str, Bundle], Any] = OrderedDict()
        self._keeping = threading.Lock()
        # PyMC and matplotlib each change settings of the whole process while they work.
        self._sampling, self._drawing = threading.Lock(), threading.Lock()

    def open(self, asked: Asked, progress: Progress) -> dict[str, Any]:
        if asked.name:
            return {"draft": open_example(asked.name, self._uploads)}
        return {"draft": open_given(self._uploads.held(asked.files), self._uploads)}

    def sheet(self, asked: Asked, progress: Progress) -> dict[str, Any]:
        keys, held = without_notes(asked.keys), self._uploads.held(asked.files)
        if not isinstance(keys.get("file"), str) or keys["file"] not in held:
            raise InputError("this file is not among those that were given. Add it to them.")
        view = view_of(keys, without_notes(asked.tables), held[keys["file"]], asked.is_source)
        return {
            "sheets": view.sheets,
            "columns": view.columns(),
            "rows": view.rows(max(asked.start, 0)),
            "row_count": len(view.sheet.rows) if view.sheet else 0,
            "rows_at_once": ROWS_AT_ONCE,
            "blocks": panels.reading(view.reading, asked.tables.get("unit")) if view.reading else [],
            "question": problem_with_a_table(view.error) if view.error else None,
        }

    def verdict(self, asked: Asked, progress: Progress) -> dict[str, Any]:
        return panels.verdict(self._verified(self._bundle(STUDY, asked), progress))

    def verdict_pictures(self, asked: Asked, progress: Progress) -> dict[str, Any]:
        return self._drawn(self._verified(self._bundle(STUDY, asked), progress), progress)

    def plan(self, asked: Asked, progress: Progress) -> dict[str, Any]:
        found = self._planned(self._bundle(STUDY, asked), progress)
        return {**panels.plan(found), "agreed": agreed_keys(found)}

    def overall(self, asked: Asked, progress: Progress) -> dict[str, Any]:
        return panels.overall(self._verified(self._bundle(CONTRACT, asked), progress))

    def download(self, asked: Asked, progress: Progress) -> bytes:
        subject, _, kind = asked.name.partition(".")
        bundle = self._bundle(STUDY if subject == "plan" else CONTRACT, asked)
        if kind == "zip":  # also of unfinished work, so that it can be put aside
            return bundle.zipped()
        result = self._planned(bundle, progress) if subject == "plan" else self._verified(bundle, progress)
        if kind == "json":
            return json.dumps(result.to_dict(), indent=2, allow_nan=False).encode()
        from bayesver.reports.html import report_content

        language = language_of(result, asked.tables.get("report", {}).get("language", asked.language))
        with _in_turn(self._drawing, progress):
            return report_content(result, "bayesver workbench", language, on_paper=kind == "pdf")

    def _bundle(self, name: str, asked: Asked) -> Bundle:
        return Bundle.of(name, asked.tables, self._uploads.held(asked.files))

    def _verified(self, bundle: Bundle, progress: Progress) -> Any:
        def verify() -> Result:
            opened = bundle.open()
            studies = opened.studies if isinstance(opened, Contract) else [opened]
            if not any(study.record and study.record.censored for study in studies):
                return verify_opened(opened, "auto", _SEED, progress)
            with _in_turn(self._sampling, progress):
                return verify_opened(opened, "auto", _SEED, progress)

        return self._kept("verify", bundle, verify)

    def _planned(self, bundle: Bundle, progress: Progress) -> Plan:
        def plan() -> Plan:
            if not isinstance(study := bundle.open(), Study):
                raise InputError("this is a contract, but a plan is for one study. Choose one.")
            return plan_study(study, _SEED, progress)

        return self._kept("plan", bundle, plan)

    def _drawn(self, result: Result, progress: Progress) -> dict[str, Any]:
        with _in_turn(self._drawing, progress):
            return {"pictures": panels.pictures(result)}

    def _kept(self, kind: str, bundle: Bundle, compute: Callable[[], T]) -> T:
        """The pictures and the report then need not repeat the work behind the words."""
        result: T = self._results.get((kind, bundle)) or compute()
        with self._keeping:
            self._results[kind, bundle] = result
            self._results.move_to_end((kind, bundle))
            if len(self._results) > _RESULTS_KEPT:
                self._results.popitem(last=False)
        return result


@contextmanager
def _in_turn(lock: "threading.Lock", progress: Progress) -> Iterator[None]:
    """Work that was superseded while it waited is dropped."""
    with lock:
        progress("working", 0, None)
        yield
