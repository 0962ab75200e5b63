"""Presentation, found by the type of what is presented.

A subject's folder has the name of the package that defines the type. Its modules register their functions here, and
are loaded at first need: a command then pays only for its own subject, and for matplotlib only if it draws.
"""

import pkgutil
from functools import cache, singledispatch
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from bayesver.reports.blocks import Block, Line, Picture
from bayesver.reports.recipes import Recipe, recipe

if TYPE_CHECKING:
    from bayesver.reports.provenance import RunRecord


@singledispatch
def summary(subject: object) -> list[Line]:
    raise NotImplementedError(f"no summary is registered for {type(subject).__name__}")


@singledispatch
def pictures(subject: object) -> dict[str, Picture]:
    """By kind, with the main one first."""
    return {}


@singledispatch
def page(result: object, run: "RunRecord") -> list[Block]:
    raise NotImplementedError(f"no page is registered for {type(result).__name__}")


def load_words(subject: object) -> None:
    _load(type(subject), "words")  # type: ignore[arg-type]


def summary_of(subject: object) -> list[Line]:
    load_words(subject)
    return summary(subject)


def pictures_of(subject: object) -> dict[str, Picture]:
    _load(type(subject), "page")  # type: ignore[arg-type]
    return pictures(subject)


def page_of(result: object, run: "RunRecord") -> list[Block]:
    _load(type(result), "page")  # type: ignore[arg-type]
    return page(result, run)


def recipe_of(result: object) -> Recipe | None:
    _load(type(result), "page")  # type: ignore[arg-type]
    return recipe(result)


@cache
def _load(kind: type, ending: str) -> None:
    packages = {each.__module__.split(".")[1] for each in kind.__mro__ if each.__module__.startswith("bayesver.")}
    for folder in filter(None, (find_spec(f"{__package__}.{package}") for package in sorted(packages))):
        for module in pkgutil.iter_modules(folder.submodule_search_locations):
            if module.name.endswith(ending):
                import_module(f"{folder.name}.{module.name}")
