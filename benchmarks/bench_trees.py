"""Fault trees against SCRAM, which must be on the PATH.

It needs Open-PSA files in the folder that the environment variable TREES names. Start-up is each program's time on a
tree of three events.
"""

import os
import re
import tempfile
from pathlib import Path

from measure import Seconds, command, processes, report

TINY = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><and><basic-event name="a"/><basic-event name="b"/><basic-event name="c"/></and></define-gate>
{}</define-fault-tree></opsa-mef>""".format(
    "".join(f'<define-basic-event name="{name}"><float value="0.1"/></define-basic-event>' for name in "abc")
)
UNCERTAIN = r'\1<lognormal-deviate>\2<float value="3"/><float value="0.95"/></lognormal-deviate>'
FEWEST_DRAWS = 100


def scram(path, *options):
    return ["scram", "--bdd", "--probability", "true", "-l", "1", *map(str, options), str(path)]


def ours(path, *options):
    return command("system", path, "--mission-time", 8760, "--json", *options)


def with_distributions(path, folder):
    """Each constant probability becomes the mean of a lognormal. SCRAM needs it to stay well below 1."""
    text = re.sub(r'(<define-basic-event name="[^"]*">\s*)(<float value="[^"]*"/>)', UNCERTAIN, path.read_text())
    (folder / path.name).write_text(text)
    return folder / path.name


def seconds_per_draw(path):
    """Ours and SCRAM's, from the difference between a short run and one long enough to stand out from the noise."""
    import bayesver

    steps = bayesver.system(path, mission_time=8760, draws=FEWEST_DRAWS).model.decomposition.steps
    more = min(max(80_000_000 // steps, 100), 50_000)
    counts = FEWEST_DRAWS, FEWEST_DRAWS + 10 * more, FEWEST_DRAWS, FEWEST_DRAWS + more
    runs = [ours(path, "--draws", count) for count in counts[:2]]
    runs += [scram(path, "--uncertainty", "true", "--num-trials", count) for count in counts[2:]]
    short, long, their_short, their_long = (cost.seconds for cost in processes(*runs, repeats=3))
    return (long - short) / (10 * more), (their_long - their_short) / more


def run():
    if "TREES" not in os.environ:
        print("| The fault-tree benchmarks did not run: set TREES to a folder of Open-PSA files | | | | MISSED |")
        yield False
        return
    trees = sorted(Path(os.environ["TREES"]).glob("*.xml"))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (tiny := folder / "tiny.xml").write_text(TINY)
        totals = []
        for program in (ours, scram):
            start, *costs = processes(program(tiny), *map(program, trees), repeats=3)
            totals.append(Seconds(sum(cost.seconds - start.seconds for cost in costs)))
        yield report(f"{len(trees)} fault trees, less start-up, over SCRAM", totals[0] / totals[1], at_most=1.5)

        sampled = [with_distributions(tree, folder) for tree in trees if "CCF" not in tree.read_text()]
        per_draw = {tree.stem: seconds_per_draw(tree) for tree in sampled}
    mine, theirs = (Seconds(sum(each)) for each in zip(*per_draw.values(), strict=True))
    yield report(f"One uncertainty draw of each of {len(per_draw)} trees: SCRAM over ours", theirs / mine, at_least=3)
    mine, theirs = map(Seconds, min(per_draw.values(), key=lambda pair: pair[1] / pair[0]))
    yield report("The same, on the tree where we gain least", theirs / mine, at_least=3)
