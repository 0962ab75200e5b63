"""One small network, written by hand in each format's awkward ways."""

import gzip
import re

import numpy as np
import pytest
from network_support import DNET, UNBBAYES, random_network
from pgmpy.readwrite import BIFReader
from support import ROOT

import bayesver

BIF = """// a comment
network "Wet lawn" { property url scheme://somewhere; }
variable "the sky" { type discrete[2] { "clear" "rain, heavy" }; property position = (1, 2) }
variable hose { /* two
  states */ type discrete [ 2 ] { on/off, >=1 }; property label = "Garden hose"; }
variable lawn { type discrete [ 3 ] { dry, damp, wet }; }
probability ( "the sky" ) { table 0.8 0.2 ; }
probability ( hose "the sky" ) { table 0.4 0.1 0.6 0.9 ; }
probability ( lawn | "the sky", hose ) {
  (clear, >=1) 0.9, 0.1, 0;
  default 0, 0.3, 0.7;
}
"""
NET = """net { node_size = (80 40); HR_Desc = "50% of \\"days\\"; or so"; }
node the sky { states = ("clear" "rain, heavy"); } % 晴天
discrete node hose { label = "Garden hose"; states = ("on/off" ">=1"); }
node lawn { states = ("dry" "damp" "wet"); }
utility cost { }
potential (the sky) { data = (8 2); }
potential (hose | the sky) { data = ((0.4 0.6) % sky=clear
  (0.1 0.9)); experience = (1 1); }
potential (lawn | the sky hose) { data = (((0 .3 .7) (9e-1 .1 0)) ((0 .3 .7) (0 .3 .7))); }
potential (cost | hose) { data = (-5 0); }
"""
XMLBIF = """<?xml version="1.0" encoding="US-ASCII"?>
<!DOCTYPE BIF [ <!ELEMENT BIF ( NETWORK )*> <!ATTLIST VARIABLE TYPE (nature|decision|utility) "nature"> ]>
<BIF VERSION="0.3"><NETWORK><NAME>Wet lawn</NAME>
<VARIABLE><NAME>the sky</NAME><OUTCOME>clear</OUTCOME><OUTCOME>rain, heavy</OUTCOME></VARIABLE>
<VARIABLE TYPE="nature"><NAME>hose</NAME><OUTCOME>on/off</OUTCOME><OUTCOME>&gt;=1</OUTCOME></VARIABLE>
<VARIABLE><NAME>lawn</NAME><OUTCOME>dry</OUTCOME><OUTCOME>damp</OUTCOME><OUTCOME>wet</OUTCOME></VARIABLE>
<DEFINITION><FOR>the sky</FOR><TABLE>0.8 0.2</TABLE></DEFINITION>
<DEFINITION><FOR>hose</FOR><GIVEN>the sky</GIVEN><TABLE>0.4 0.6 <!-- rain --> 0.1 0.9</TABLE></DEFINITION>
<DEFINITION><FOR>lawn</FOR><GIVEN>the sky</GIVEN><GIVEN>hose</GIVEN>
<TABLE>0 .3 .7 .9 .1 0 0 .3 .7 0 .3 .7</TABLE></DEFINITION>
</NETWORK></BIF>
"""
XDSL = """<?xml version="1.0" encoding="ISO-8859-1"?>
<smile version="1.0" id="Gates"><nodes>
<cpt id="a"><state id="low"/><state id="none"/><state id="high"/><probabilities>0.2 0.5 0.3</probabilities></cpt>
<cpt id="b"><state id="yes"/><state id="no"/><probabilities>0.4 0.6</probabilities></cpt>
<noisymax id="c"><state id="severe"/><state id="mild"/><state id="absent"/><parents>a b</parents>
<strengths>2 0 1 0 1</strengths>
<parameters>0.6 0.3 0.1 0.1 0.4 0.5 0 0 1 0.2 0.2 0.6 0 0 1 0.01 0.04 0.95</parameters></noisymax>
<deterministic id="d"><state id="t"/><state id="f"/><parents>b a</parents>
<resultingstates>t f f f f t</resultingstates></deterministic>
<utility id="u"><parents>d</parents><utilities>1 0</utilities></utility>
</nodes><extensions><genie name="Gates"><node id="a"><name>Température</name></node></genie></extensions></smile>
"""
FILES = {"n.bif": BIF, "n.net": NET, "n.xml": XMLBIF, "n.xdsl": XDSL, "n.dne": DNET, "unbbayes.xml": UNBBAYES}


@pytest.fixture
def load(tmp_path):
    def load(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return bayesver.load_network(tmp_path / name)

    return load


@pytest.mark.parametrize("name", ["n.bif", "n.net", "n.xml"])
@pytest.mark.parametrize(
    "saved",
    [str.encode, lambda text: gzip.compress(text.encode()), lambda text: text.replace("\n", "\r\n").encode("utf-16")],
)
def test_the_same_network_in_three_formats(load, name, saved):
    network = load(name, saved(FILES[name]))
    assert network.states == {
        "the sky": ("clear", "rain, heavy"),
        "hose": ("on/off", ">=1"),
        "lawn": ("dry", "damp", "wet"),
    }
    assert network.query().marginals["lawn"].probability == pytest.approx((0.48 * 0.9, 0.048 + 0.52 * 0.3, 0.52 * 0.7))


def test_what_is_changed_or_left_out_is_reported(load):
    left_out, counted = load("misnamed.txt", NET).query().warnings
    assert ('"cost"' in left_out, '"the sky" do not sum to 1' in counted) == (True, True)


def test_xdsl_gates(load):
    network = load("n.xdsl", XDSL.encode("latin-1"))
    result = network.query({"a": "low", "b": "yes"})
    absent, not_severe = 0.5 * 0.6 * 0.95, 0.9 * 0.8 * 0.99
    assert result.marginals["c"].probability == pytest.approx((1 - not_severe, not_severe - absent, absent))
    assert network.query().marginals["d"].probability[0] == pytest.approx(0.4 * 0.2 + 0.6 * 0.3)
    assert ("Température" in str(network.query()), '"u"' in result.warnings[0]) == (True, True)


def test_hugin_classes_and_numbered_states(load):
    text = 'class Lone { inputs = (); node n { states = ("" ""); state_values = (0 5 inf); }'
    text += " potential (n) { data = (.5 .5); } }"
    assert load("n.net", text).states == {"n": ("0 - 5", "5 - inf")}


@pytest.mark.parametrize(
    ("name", "old", "new", "says"),
    [
        ("n.bif", "default 0, 0.3, 0.7;", "", "incomplete: the row for the sky=clear, hose=on/off is missing"),
        ("n.bif", "default", "(clear, >=1)", "given twice"),
        ("n.bif", "table 0.8 0.2 ;", "table 0.8 0.2; table 0.5 0.5;", "given twice"),
        ("n.bif", "(clear,", "(claer,", 'Did you mean "clear"'),
        ("n.bif", "0.8 0.2", "0.8 0.3", "sums to 1.1"),
        ("n.bif", "[ 3 ]", "[ 4 ]", "line 6.*declares 4 states"),
        ("n.bif", "default", "property function max; default", "function"),
        ("n.net", "utility cost", "decision cost", "decision node"),
        ("n.net", "discrete node", "continuous node", "line 3.*continuous"),
        ("n.net", "data = (8 2);", "", "no data"),
        ("n.net", "(8 2)", "(0 0)", "sums to 0"),
        ("n.net", "(8 2)", "(8)", "incomplete"),
        ("n.net", "utility cost { }", "temporal (hose);", "dynamic"),
        ("n.xml", '"nature"><NAME>hose', '"decision"><NAME>hose', "decision node"),
        ("n.xml", "<!ELEMENT BIF ( NETWORK )*>", '<!ENTITY x "y">', "never expands"),
        ("n.xml", "<DEFINITION><FOR>the sky</FOR><TABLE>0.8 0.2</TABLE></DEFINITION>", "", "table is missing"),
        ("n.xdsl", '<cpt id="b">', '<cpt id="b" dynamic="plate">', "dynamic"),
        ("n.xdsl", "noisymax", "noisyadder", "general chance node"),
        ("n.xdsl", "2 0 1 0 1", "2 2 1 0 1", "strengths"),
        ("n.xdsl", "</smile>", "", "not valid XML"),
    ],
)
def test_refusals_name_the_cause(load, name, old, new, says):
    with pytest.raises(bayesver.InputError, match=says):
        load(name, FILES[name].replace(old, new))


def test_damaged_or_huge_gzip_files_are_refused(load):
    for content, says in (
        (gzip.compress(BIF.encode())[:-9], "cut short"),
        (gzip.compress(b" " * 50_000_001, 1), "limit of 50 MB"),
    ):
        with pytest.raises(bayesver.InputError, match=says):
            load("n.bif.gz", content)


@pytest.mark.parametrize("name", FILES)
def test_a_mutated_file_gives_a_result_or_our_own_error(load, name):
    rng, pieces = np.random.default_rng(7), re.findall(r"\w+|\W", FILES[name])
    spare, outcomes = [*pieces, "", "", "nan", "-1", "1e999", '"', "\x00", "\\", "9" * 30], set()
    for _ in range(1500):
        mutated = list(pieces)
        for at in rng.integers(len(pieces), size=rng.integers(1, 4)):
            mutated[at : at + rng.integers(3) ** 2] = [spare[rng.integers(len(spare))]]
        try:
            marginals = load(name, "".join(mutated[: len(mutated) if rng.random() > 0.1 else at])).query().marginals
        except bayesver.InputError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert [sum(each.probability) for each in marginals.values()] == pytest.approx([1] * len(marginals))
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("ending", [".bif", ".xdsl"])
@pytest.mark.parametrize("seed", range(3))
def test_round_trips(tmp_path, ending, seed):
    network = random_network(np.random.default_rng(seed), 9, most_parents=3, zeros=0.2)
    assert network.save(tmp_path / f"n{ending}") == []
    copies = [bayesver.load_network(tmp_path / f"n{ending}")]
    copies += [bayesver.Network.from_pgmpy(BIFReader(str(tmp_path / "n.bif")).get_model())] if ending == ".bif" else []
    for copy in copies:
        assert copy.states == network.states
        for name, marginal in copy.query().marginals.items():
            assert marginal.probability == pytest.approx(network.query().marginals[name].probability, abs=1e-14)


def test_awkward_names_survive_bif_and_are_renamed_for_xdsl(load, tmp_path):
    network = load("n.bif", BIF.replace('"clear"', r'"晴 \"x\""').replace("(clear", r'("晴 \"x\""'))
    network.save(tmp_path / "again.bif")
    assert bayesver.load_network(tmp_path / "again.bif").states == network.states
    assert '"the sky" became the_sky' in network.save(tmp_path / "n.xdsl")[0]
    assert bayesver.load_network(tmp_path / "n.xdsl").states["hose"] == ("on_off", "s__1")
    with pytest.raises(bayesver.InputError, match="never overwrites"):
        network.save(tmp_path / "n.bif")


def test_converting_a_fuzzy_network_needs_a_vertex(cli):
    model = ROOT / "models" / "human-reliability.toml"
    assert "Choose a vertex" in cli("convert", model, "n.bif").err
    assert "must end in" in cli("convert", model, "n.net", "--vertex", "low").err
    assert "[therp]" in cli("convert", model, "n.bif", "--vertex", "low").out
    low = cli("query", model, "--target", "ODL", "--json").json["marginals"]["ODL"]["vertices"][0]
    assert cli("query", "n.bif", "--json").json["marginals"]["ODL"]["probability"] == pytest.approx(low)
