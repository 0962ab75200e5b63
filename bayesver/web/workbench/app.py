"""The workbench's routes."""

import json
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from bayesver.core.errors import InputError
from bayesver.core.languages import LANGUAGES
from bayesver.core.notices import notice
from bayesver.core.progress import Progress, unreported
from bayesver.reports.language import catalogue, in_language, translations
from bayesver.reports.notices import sentence
from bayesver.reports.workbench.forms import forms
from bayesver.reports.workbench.problems import problem_in
from bayesver.web.server import Site, serve, static_routes
from bayesver.web.workbench.bench import Asked, Bench
from bayesver.web.workbench.jobs import Job, Jobs, Superseded
from bayesver.web.workbench.opening import examples, open_on_disk
from bayesver.web.workbench.uploads import MOST_BYTES, Uploads, plain_name

Answering = Callable[[Asked, Progress], dict[str, Any] | bytes]
_FIRST_STUDY = {"requirement": {"metric": "fdr", "limit": 0.9, "confidence": 0.9}, "data": {"trials": 9, "failures": 1}}


def serve_workbench(file: Path | None, port: int, ready: Callable[[str], None]) -> None:
    workbench = Workbench(file)
    serve(Site(workbench.routes(), True, MOST_BYTES, workbench.jobs.stop_all), port, ready)


class Workbench:
    """It keeps the page's draft without looking into it, so that a reload loses nothing."""

    def __init__(self, file: Path | None) -> None:
        self.uploads, self.jobs = Uploads(), Jobs()
        self.bench = Bench(self.uploads)
        self.saved = {"stamp": 0, "draft": open_on_disk(file, self.uploads) if file else None}
        self._last_tab = None
        self._warmed = threading.Event()

    def routes(self) -> list[Route]:
        bench = self.bench
        questions: list[Answering] = [
            bench.open,
            bench.sheet,
            bench.verdict,
            bench.verdict_pictures,
            bench.plan,
            bench.overall,
            bench.download,
        ]
        return [
            *static_routes("workbench"),
            Route("/setup", self.setup),
            Route("/draft", self.draft, methods=["GET", "PUT"]),
            Route("/upload", self.upload, methods=["POST"]),
            Route("/progress", self.progress),
            *(Route(f"/{each.__name__}", partial(self.answer, each), methods=["POST"]) for each in questions),
        ]

    def setup(self, request: Request) -> Response:
        if not self._warmed.is_set():  # so that the first verdict does not wait for imports
            self._warmed.set()
            threading.Thread(target=self.bench.verdict_pictures, args=(Asked(tables=_FIRST_STUDY), unreported)).start()
        language = _known(request.query_params.get("language"))
        with in_language(catalogue(language)):
            listed = [{"name": each.name, "title": each.title} for each in examples()]
            return _json({"words": translations(language), **forms(), "examples": listed, "most_bytes": MOST_BYTES})

    async def draft(self, request: Request) -> Response:
        if request.method == "GET":
            return _json(self.saved)
        try:
            sent = json.loads(await request.body())
            if sent["tab"] != self._last_tab and sent["base"] != self.saved["stamp"]:
                return _json({"newer": self.saved})
            if sent["stamp"] > self.saved["stamp"]:  # requests can overtake each other
                self._last_tab = sent["tab"]
                self.saved = {"stamp": sent["stamp"], "draft": sent["draft"]}
        except (ValueError, TypeError, KeyError, RecursionError):
            return PlainTextResponse("This is no draft.", 400)
        return _json({})

    async def upload(self, request: Request) -> Response:
        name = plain_name(request.query_params.get("name", ""))
        try:
            return _json({"name": name, "digest": self.uploads.add(await request.body())})
        except InputError as error:
            return _json({"problem": problem_in(error, {})})

    async def progress(self, request: Request) -> Response:
        job = self.jobs.lanes.get(request.query_params.get("lane", ""))
        stage, done, total = (job and job.stage) or ("working", 0, None)
        with in_language(catalogue(_known(request.query_params.get("language")))):
            return _json({"label": sentence(notice(f"stage_{stage}")), "done": done, "total": total})

    async def answer(self, answering: Answering, request: Request) -> Response:
        try:
            asked = Asked.model_validate_json(await request.body())
        except ValidationError:
            return PlainTextResponse("This is no question that the workbench's page asks.", 400)
        found = await run_in_threadpool(_answered, answering, asked, self.jobs.start(asked.lane[:40]))
        return Response(found, media_type="application/octet-stream") if isinstance(found, bytes) else _json(found)


def _answered(answering: Answering, asked: Asked, job: Job) -> dict[str, Any] | bytes:
    """Bad input is an ordinary answer here: the page explains it in place."""
    with in_language(catalogue(_known(asked.language))):
        try:
            job.progress("working", 0, None)
            return answering(asked, job.progress)
        except Superseded:
            return {"superseded": True}
        except InputError as error:
            return {"problem": problem_in(error, asked.tables)}


def _known(language: str | None) -> str:
    return language if language in LANGUAGES else "en"


def _json(content: object) -> Response:
    """In ASCII, since a spreadsheet's text need not be valid Unicode."""
    return Response(json.dumps(content, allow_nan=False), media_type="application/json")
