import io
import json
import zipfile

import pytest
from support import EXAMPLES

import bayesver
from bayesver.core.errors import InputError
from bayesver.core.progress import unreported
from bayesver.families import METRICS
from bayesver.reports.workbench.forms import forms
from bayesver.reports.workbench.problems import problem_in
from bayesver.studies.keys import data_keys, source_keys
from bayesver.web.workbench import uploads
from bayesver.web.workbench.bench import Asked, Bench
from bayesver.web.workbench.jobs import Jobs, Superseded
from bayesver.web.workbench.opening import examples, open_on_disk

FDR = {"metric": "fdr", "limit": 0.9, "confidence": 0.9}


class Session:
    def __init__(self):
        self.uploads = uploads.Uploads()
        self.bench = Bench(self.uploads)

    def __call__(self, route, progress=unreported, **question):
        return getattr(self.bench, route)(Asked(**question), progress)

    def files(self, contents):
        return {
            name: self.uploads.add(text if isinstance(text, bytes) else text.encode())
            for name, text in contents.items()
        }


@pytest.fixture
def session():
    return Session()


@pytest.mark.parametrize(
    "example", [each for each in examples() if each.name != "stopped-repairs"], ids=lambda each: each.name
)
def test_an_example_comes_back_whole(session, example, tmp_path):
    draft = json.loads(json.dumps(session("open", name=example.name)["draft"]))
    packed = session("download", name="contract.zip", tables=draft, files=draft["_files"])
    zipfile.ZipFile(io.BytesIO(packed)).extractall(tmp_path)
    original, copy = bayesver.verify([example.files[0]]), bayesver.verify(tmp_path / "contract.toml")
    assert copy.contract.report == original.contract.report
    for own, other in zip(original.studies, copy.studies, strict=True):
        assert own.study.to_dict() == other.study.to_dict()
    assert session("open", files=session.files({"work.zip": packed}))["draft"] == draft


def test_a_contract_takes_in_the_studies_and_tables_that_it_names(session, tmp_path):
    (tmp_path / "logs").mkdir()
    contents = {
        "contract.toml": 'format = 1\n[report]\ndates = 2026-03-04\n[[study]]\npath = "logs/one.toml"\ntitle = "One"\n',
        "logs/one.toml": 'format = 1\n[requirement]\nmetric = "fdr"\n[data]\nfile = "log.csv"\n',
        "logs/log.csv": "result\npass\n",
    }
    for name, text in contents.items():
        (tmp_path / name).write_text(text)
    dropped = session("open", files=session.files({name.split("/")[-1]: text for name, text in contents.items()}))
    assert dropped["draft"] == open_on_disk(tmp_path / "contract.toml", session.uploads)
    assert dropped["draft"]["study"] == [
        {"requirement": {"metric": "fdr"}, "data": {"file": "log.csv"}, "title": "One"}
    ]
    assert dropped["draft"]["report"] == {"dates": "2026-03-04"}


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (
            {"a.toml": 'format = 1\n[requirement]\n[data]\nfile = "a/x.csv"\n[[source]]\nfile = "b/x.csv"'},
            "have one name",
        ),
        ({"a.toml": "format = 1\nstudy = 3"}, "double brackets"),
        ({"a.toml": "format = 1\nrequirement = 3"}, "must be a table"),
        ({"a.toml": "format = 1\n[requirement]\n_limit = 1"}, "not a known key"),
        ({"a.toml": "format = 1\nframe = []"}, "no study or contract"),
        ({"a.toml": "format = 1", "b.toml": "format = 1"}, "one contract or study at a time"),
        ({"a.zip": "not packed"}, "cannot be unpacked"),
    ],
)
def test_files_that_cannot_be_opened_are_refused(session, contents, message):
    with pytest.raises(InputError, match=message):
        session("open", files=session.files(contents))


@pytest.mark.parametrize(
    ("metric", "text", "choice", "rows"),
    [
        ("fdr", "No.,Detected?,Isolated to\n1,Y,1\n2,N,\n3,Y,2\n4,Y,1\n", 'Read "Detected?".', 4),
        ("fdr", "Fault,Outcome\nF1,green\nF2,red\nF3,green\n", '"green" is a pass.', 3),
        ("fdr", "Result,Count\npass,38\nfail,2\n", '"Count" says how many a row stands for.', 2),
        ("fdr", "Unit,Injected,Missed\nA,40,2\nB,30,0\n", '"Missed" has the failures.', 2),
        ("fir", "Detected,Isolated\nyes,yes\nno,no\nyes,no\n", 'Keep only the rows where "Detected" is "yes".', 2),
        ("mttr", "Repair time\n1:30\n0:45\n", "h", 2),
        ("mttr", 'Repair time\n"1,250"\n"2,500"\n', "1,5", 2),
        ("mttr", "Start,End\n03/04/2026 23:00,04/04/2026 01:00\n", 'It ends at "End".', None),
        (
            "mttr",
            "Job,Step,Repair time\nJ1,find,30\nJ1,fix,10\nJ2,find,25\nJ2,fix,7\n",
            "They are the steps of one repair.",
            4,
        ),
        ("mttr", "Repair time,Status\n30,Closed\n44,Open\n", '"Status" marks the rows that were cut short.', 2),
        ("mtbf", "Meter hours,Failures\n400,1\n900,0\n", "Yes: they are readings.", 2),
        ("mtbf", "Hours,Minor failures,Major failures\n400,1,0\n900,0,1\n", '"Major failures" has the failures.', 2),
    ],
)
def test_a_question_offers_a_choice_that_settles_it(session, metric, text, choice, rows):
    keys, files = {"file": "log.csv"}, session.files({"log.csv": text})
    tables = {"requirement": {"metric": metric}, "unit": "min"}
    asked = session("sheet", tables=tables, keys=keys, files=files)
    assert asked["rows"]
    (chosen,) = (each["keys"] for each in asked["question"]["choices"] if each["label"].endswith(choice))
    answered = session("sheet", tables=tables, keys=keys | chosen, files=files)
    if rows is None:
        assert answered["question"]["text"] == "In what order are the dates written?"
    else:
        assert answered["question"] is None
        assert sum(each["mark"] in ("used", "failed") for each in answered["rows"]) == rows


@pytest.mark.parametrize(
    ("study", "field", "text"),
    [
        ({"requirement": FDR | {"limit": 90}}, ["requirement", "limit"], "For 90%"),
        ({"data": {"trials": 3}}, ["data", "failures"], "Fill this in"),
        ({"source": [{"name": "a: b", "trials": 3, "failures": 4}]}, ["source", 0, "failures"], "There cannot"),
        ({"source": [{"name": "a", "estimate": 0.9}, {"estimate": 0.9}]}, ["source", 1, "name"], "Fill this in"),
        ({"source": [{"name": "a", "groups": [[9, 1], [9, "x"]]}]}, ["source", 0, "groups"], "Write a number"),
        ({"source": [{"name": "a"}]}, ["source", 0], "Fill in this source"),
        ({"fusion": {"vague_weight": 7}}, ["fusion", "vague_weight"], "For 7%"),
    ],
)
def test_a_problem_names_its_field(session, study, field, text):
    study = {"requirement": FDR, "title": "The (one): test"} | study
    for route, tables, above in (("verdict", study, []), ("overall", {"study": [study]}, ["study", 0])):
        with pytest.raises(InputError) as refusal:
            session(route, tables=tables)
        problem = problem_in(refusal.value, tables)
        assert (problem["field"], problem["text"][: len(text)]) == ([*above, *field], text)


def test_every_metric_has_a_form_whose_keys_its_family_takes():
    described = forms()
    assert described["metrics"].keys() == METRICS.keys()
    for key, (family, _) in METRICS.items():
        form = described["families"][described["metrics"][key]["family"]]
        of_the_test = [*form["results"], *form["conditions"], *form["table_options"]]
        assert {*form["roles"], *(each["key"] for each in of_the_test)} <= set(data_keys(family))
        of_sources = [each for kind in form["sources"] for each in kind["fields"]]
        assert {each["key"].partition(".")[0] for each in of_sources} <= set(source_keys(family))
        assert all(each["help"] for each in (*of_the_test, *of_sources, *described["metrics"][key]["fields"]))


def test_a_newer_question_stops_the_search_for_an_older_one(session):
    jobs = Jobs()
    older = jobs.start("plan")

    def overtaken(*stage):
        older.progress(*stage)
        jobs.start("plan")

    study = bayesver.load_study(EXAMPLES / "sequential-plan.toml").to_dict()
    with pytest.raises(Superseded):
        session("plan", overtaken, tables={"source" if key == "sources" else key: study[key] for key in study})


def test_uploads_have_a_limit_in_all(monkeypatch, session):
    monkeypatch.setattr(uploads, "MOST_BYTES_IN_ALL", 10)
    session.files({"a": "123456", "the same": "123456"})
    with pytest.raises(InputError, match="in all"):
        session.files({"b": "abcdef"})
