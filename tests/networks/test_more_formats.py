"""Netica's and UnBBayes' files, and what the other formats' specifications allow."""

import numpy as np
import pyagrum
import pytest
from network_support import DNET, UNBBAYES, random_nodes
from pgmpy.readwrite import BIFReader

import bayesver

LAWN = 0.48 * 0.9, 0.048 + 0.52 * 0.3, 0.52 * 0.7


@pytest.fixture
def load(tmp_path):
    def load(content, name="network"):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return bayesver.load_network(tmp_path / name)

    return load


def chances(network, name, given=None):
    return pytest.approx(network.query(given).marginals[name].probability)


def test_netica(load):
    network = load(DNET)
    assert network.states["hose"] == ("0 to 1", "1 to INFINITY")
    assert chances(network, "lawn") == LAWN
    assert chances(network, "mow") == (LAWN[0], 1 - LAWN[0])
    assert (network.model.nodes["sky"].title, network.model.nodes["sky"].position) == ("The sky, at dawn", (10, 20))
    assert (
        network.query().warnings[-1].endswith('--given sky=rain --given "hose=1 to INFINITY" --likelihood lawn=1,0.5,0')
    )


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("kind = CONSTANT", "kind = DECISION", "decision node"),
        ("parents = (lawn);", "parents = (lawn); delays = (1);", "dynamic"),
        ("levels = (0, 1, INFINITY);", "", "continuous"),
        ("functable = (yes, #1, no);", 'equation = "mow (lawn) = lawn == dry";', "an equation in place of its table"),
        ("functable = (yes, #1, no);", "", "no table"),
        ("(yes, #1, no)", "(yes, #2, no)", "not one of its states"),
        ("(0.8)", "(@undef)", "Fill it in Netica"),
        ("(0.8)", "(O.8)", 'has "O.8", which is no number'),
        ("node mow (Answer)", "node mow (Anser)", "not defined"),
    ],
)
def test_what_netica_files_are_refused_for(load, old, new, says):
    with pytest.raises(bayesver.InputError, match=says):
        load(DNET.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("(0.9, 0.1, 0)", "(@imposs, @imposs, @imposs)", "empty_rows"),
        ("evidence = rain", "evidence = snow", "unusable_finding"),
        ("probs = (0.8);", "", "root_without_a_table"),
        ("functable", 'equation = "mow (lawn) = true"; functable', "expressions_unused"),
    ],
)
def test_what_netica_files_are_warned_of(load, old, new, code):
    assert code in [each.code for each in load(DNET.replace(old, new)).model.notices]


def test_unbbayes_has_the_first_parent_changing_fastest(load):
    old = """<BIF VERSION="0"><HEADER><NAME>n</NAME></HEADER><NETWORK><VARIABLES>
    <VAR NAME="a" TYPE="discrete"><STATENAME>y</STATENAME><STATENAME>n</STATENAME></VAR>
    <VAR NAME="b" TYPE="discrete"><STATENAME>y</STATENAME><STATENAME>n</STATENAME></VAR>
    <VAR NAME="c" TYPE="discrete"><STATENAME>y</STATENAME><STATENAME>n</STATENAME></VAR></VARIABLES><POTENTIAL>
    <POT><PRIVATE NAME="a"/><CONDSET/><DPIS><DPI>0.9</DPI><DPI>0.1</DPI></DPIS></POT>
    <POT><PRIVATE NAME="b"/><CONDSET/><DPIS><DPI>0.2</DPI><DPI>0.8</DPI></DPIS></POT>
    <POT><PRIVATE NAME="c"/><CONDSET><CONDLEM NAME="a"/><CONDLEM NAME="b"/></CONDSET>
    <DPIS>{}</DPIS></POT></POTENTIAL></NETWORK></BIF>""".format("".join(f"<DPI>{each}</DPI>" for each in "10011001"))
    assert chances(load(old), "c") == (0.9, 0.1)
    assert chances(load(UNBBAYES), "c") == (0.9, 0.1)


def test_xmlbif_0_2_has_the_order_and_the_entries_of_bif(load):
    variable = "<VARIABLE><NAME>{}</NAME><TYPE>discrete</TYPE><VALUE>y</VALUE><VALUE>n</VALUE>{}</VARIABLE>"
    network = load(
        f"""<?XML VERSION="1.0"?><BIF><NETWORK><NAME>n</NAME>{variable.format("a", "")}{variable.format("b", "")}
        {variable.format("c", "<PROPERTY>observed n</PROPERTY>")}
        <PROBABILITY><FOR>a</FOR><TABLE>0.4 0.6</TABLE></PROBABILITY>
        <PROBABILITY><FOR>b</FOR><GIVEN>a</GIVEN><TABLE>0.9 0.2 0.1 0.8</TABLE></PROBABILITY>
        <PROBABILITY><FOR>c</FOR><GIVEN>a</GIVEN><DEFAULT>0.5 0.5</DEFAULT>
        <ENTRY><VALUE>y</VALUE><TABLE>1 0</TABLE></ENTRY></PROBABILITY></NETWORK></BIF>"""
    )
    assert (chances(network, "b"), chances(network, "c")) == ((0.48, 0.52), (0.7, 0.3))
    assert network.query().warnings[0].endswith("--given c=n")


def test_what_bif_allows(load):
    network = load("""Bob's network of the variable "weather"; with a probability or two.
    network n { property shape = {a {b} c}; property "x } y"; }
    variable age { type discrete [ 3 ] { [0_25], _25_35], over 35 (old) };
      property note = {a; b}; property "observed [0_25]"; }
    Some more text. // variable hidden { type discrete [1] { a }; }
    variable b { type discrete [2] { y n }; property "position = (3, 4)" ; }
    probability ( age ) { table 0.3, 0.5, 0.2; }
    probability ( b | age ) { (over 35 (old)) 1, 0; ([0_25]) 0, 1; (_25_35]) 0.5, 0.5; }""")
    assert network.states["age"] == ("[0_25]", "_25_35]", "over 35 (old)")
    assert (chances(network, "b"), network.model.nodes["b"].position) == ((0.45, 0.55), (3, 4))
    assert network.query().warnings == (
        'The file has saved findings, which the answer uses only if you add: --given "age=[0_25]"',
    )


def test_a_block_that_bif_passes_over_is_reported(load):
    network = load(
        "network n { }\nvariable a { type discrete [1] { y }; }\nprobability (a) { table 1; }\nvaraible b { }"
    )
    assert "Line 4" in network.query().warnings[0]


def test_what_net_allows(load):
    network = load("""net { } node A(x,y) { states = ("" "high"); state_values = (0 5 inf); }
    node B { states = ("x" "y"); }
    potential (A(x,y)) { model_nodes = (); model_data = (Distribution (1, 1)); data = (1 -1.2e-7); }
    potential (B | A(x,y)) { model_data = (); data = ((9 1) % seen
      (0 0)); }""")
    assert (network.states["A(x,y)"], chances(network, "B")) == (("0 - 5", "high"), (0.9, 0.1))
    assert {each.code: each.values["nodes"] for each in network.model.notices} == {
        "expressions_unused": ("A(x,y)",),
        "empty_rows": ("B",),
        "rows_taken_as_counts": ("B",),
    }


def test_what_xdsl_allows(load):
    network = load("""<smile version="1.0" id="N"><nodes>
    <cpt id="A"><state id=""/><state/><intervals>0 1 2</intervals><probabilities>0.1 0.9</probabilities></cpt>
    <noisymax id="B"><state id="y"/><state id="n"/><parents>A</parents>
      <parameters>0.8 0.2 0 1 0.01 0.99</parameters></noisymax>
    </nodes><cases><case name="Monday"><evidence node="B" state="y"/></case></cases></smile>""")
    assert network.states["A"] == ("0 - 1", "1 - 2")
    assert chances(network, "B") == (1 - 0.92 * 0.99, 0.92 * 0.99)
    assert network.query().warnings[0].endswith('"Monday", which the answer uses only if you add: --given B=y')


def by_pyagrum(network):
    inference = pyagrum.LazyPropagation(network)
    inference.makeInference()
    return {name: inference.posterior(name).toarray() for name in network.names()}


@pytest.mark.parametrize("ending", ["xdsl", "bif", "net", "bifxml"])
def test_what_pyagrum_saves(tmp_path, ending):
    pyagrum.initRandom(1)
    theirs = pyagrum.fastBN("A{x|y}->C{u|v}<-B{p|q|r};D{m|n}->C->E{s|t}<-A")
    pyagrum.saveBN(theirs, str(tmp_path / f"n.{ending}"))
    network = bayesver.load_network(tmp_path / f"n.{ending}")
    for name, expected in by_pyagrum(theirs).items():
        assert network.query().marginals[name].probability == pytest.approx(expected, abs=1e-5)
    assert ("aGrUM" in " ".join(network.query().warnings)) == (ending == "xdsl")


def test_both_other_programs_read_the_bif_that_we_write(tmp_path):
    awkward = [
        "main pump",
        "main, pump",
        "table",
        "1e5",
        "故障",
        "正常",
        'a "b"',
        "7",
        "a//b",
        "variable x {",
        "<=5",
        "1.5",
        "-",
        "water_table1",
        "default-1",
        "Table",
        "pump",
        "Pump",
        "1E",
    ]
    nodes = random_nodes(np.random.default_rng(3), len(awkward), most_parents=3)
    renamed = dict(zip((each["name"] for each in nodes), awkward, strict=True))
    for at, node in enumerate(nodes):
        states = [awkward[(at + step) % len(awkward)] for step in range(len(node["states"]))]
        node |= {
            "name": awkward[at],
            "states": states,
            "title": "a; {b}",
            "parents": [renamed[each] for each in node["parents"]],
        }
    network, path = bayesver.Network(nodes=nodes, title='probability (of) "a" {b}; variable c'), str(tmp_path / "n.bif")
    assert '"main pump" became main_pump' in network.save(path)[0]
    expected = sorted(each.probability for each in network.query().marginals.values())
    by_pgmpy = bayesver.Network.from_pgmpy(BIFReader(path).get_model()).query().marginals.values()
    for found in ([each.probability for each in by_pgmpy], map(tuple, by_pyagrum(pyagrum.loadBN(path)).values())):
        assert np.concatenate(sorted(found)) == pytest.approx(np.concatenate(expected), abs=1e-6)
    again = bayesver.load_network(path)
    assert (again.states, again.model.nodes["table"].title) == (network.states, "a; {b}")


def test_a_single_state_is_said_to_be_of_no_use_to_pyagrum(tmp_path):
    network = bayesver.Network(nodes=[{"name": "a", "states": ["on"], "probabilities": [1]}])
    assert "pyAgrum will refuse" in network.save(tmp_path / "n.bif")[0]
