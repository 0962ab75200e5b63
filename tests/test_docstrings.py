"""Every public docstring lists its parameters, and its example gives what it says."""

import doctest
import inspect
import re
import shutil

import pytest
from matplotlib import pyplot
from support import EXAMPLES, ROOT

import bayesver

FOR_OUR_OWN_USE = {"of", "as_source"}


def public_callables():
    for name in bayesver.__all__:
        thing = getattr(bayesver, name)
        built_by_users = inspect.isclass(thing) and name in (
            "Study",
            "Network",
            "System",
            "MassFunctions",
            "LifeModel",
            "RuleBase",
        )
        if inspect.isfunction(thing) or built_by_users or name == "Mixture":
            yield name, thing
        for member, method in inspect.getmembers(thing, inspect.isroutine) if inspect.isclass(thing) else ():
            ours = getattr(method, "__module__", "") or ""
            if callable(method) and ours.startswith("bayesver") and member[0] != "_" and member not in FOR_OUR_OWN_USE:
                yield method.__qualname__, method


def parameters_of(thing):
    return set() if thing is bayesver.Mixture else set(inspect.signature(thing).parameters) - {"self"}


CALLABLES = {
    name: thing for name, thing in public_callables() if parameters_of(thing) or ">>>" in (thing.__doc__ or "")
}


@pytest.mark.parametrize("name", CALLABLES)
def test_the_parameters_are_listed_and_the_example_runs(name, tmp_path, monkeypatch):
    for folder in (EXAMPLES, ROOT / "models"):
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(CALLABLES[name])
    section = re.search(r"^Parameters\n-+\n(.*?)(\n\n|\Z)", text, re.DOTALL | re.MULTILINE)
    headings = re.findall(r"^(\S[^:\n]*)", section[1], re.MULTILINE) if section else []
    assert {word for heading in headings for word in re.findall(r"\w+", heading)} == parameters_of(CALLABLES[name])
    example = doctest.DocTestParser().get_doctest(text, {"bayesver": bayesver}, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    pyplot.close("all")
    assert (outcome.failed, outcome.attempted > 0) == (0, True)
