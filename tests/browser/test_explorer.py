import numpy as np
import pytest
from network_support import random_nodes
from server_support import exploring
from support import ROOT

import bayesver

PAPER = ROOT / "models" / "human-reliability.toml"


def state(page, node, name):
    return page.locator(f'[data-node="{node}"][data-state="{name}"]')


def settled(page):
    page.wait_for_selector('main[aria-busy="false"]')
    return page


def shown(page, node):
    return [float(text.split()[0]) for text in page.locator(f'[data-node="{node}"] .value').all_inner_texts()]


def test_clicking_through_a_what_if_matches_query(visit):
    with exploring(PAPER) as address:
        page = settled(visit(address))
        baseline = shown(page, "ODL")
        state(page, "SP", "V").click()
        state(page, "CT", "I").focus()
        for key in ("ArrowUp", "Space"):
            page.keyboard.press(key)
        expected = bayesver.query(PAPER, {"SP": "V", "CT": "V"})
        for name, marginal in expected.marginals.items():
            assert shown(settled(page), name) == pytest.approx(marginal.probability, abs=5e-4)
        assert f"error probability {expected.conditional_hep.probability:.3g}" in page.inner_text("#messages")
        assert state(page, "ODL", "II").locator(".baseline").is_visible()
        assert "0.70–0.92" in state(page, "ODL", "II").inner_text()
        assert page.url == f"{address}?SP=V&CT=V"
        assert shown(settled(visit(page.url, 390)), "ODL") == shown(page, "ODL")

        state(page, "ODL", "III").click()
        assert "impossible" in settled(page).locator("section", has=state(page, "ODL", "III")).inner_text()
        assert not state(page, "TR", "I").locator(".value").is_visible()
        page.go_back()
        page.wait_for_selector(".problem", state="detached")
        for node in ("SP", "CT"):
            state(page, node, "V").click()
        assert shown(settled(page), "ODL") == baseline
        assert (page.errors, [each for each in page.requests if not each.startswith(address)]) == ([], [])


def test_70_nodes_fit_and_can_be_found(visit, tmp_path):
    nodes = random_nodes(np.random.default_rng(1), 70)
    nodes[69] |= {"name": "<b>R&D</b>", "states": [f"a&b={at}" for at in range(len(nodes[69]["states"]))]}
    bayesver.Network(nodes=nodes).save(tmp_path / "n.bif")
    with exploring(tmp_path / "n.bif") as address:
        for width in (390, 1280):
            page = settled(visit(address, width))
            assert page.evaluate("document.documentElement.scrollWidth") == width
        page.fill("#find", "r&d")
        page.keyboard.press("Enter")
        page.keyboard.press("Space")
        assert shown(settled(page), "<b>R&D</b>")[0] == 1
        assert (page.locator("b").count(), page.errors) == (0, [])


TREE = """format = 1
node = [
  {name = "a", states = ["fails", "works"], probabilities = [[3e-5, 1e-4, 3e-4], "rest"]},
  {name = "b", states = ["fails", "works"], probabilities = [0.01, "rest"]},
  {name = "top", states = ["fails", "works"], parents = ["a", "b"], at_least = "any"},
]"""


def test_rare_bounds_forcing_and_what_moved(visit, tmp_path):
    (tmp_path / "tree.toml").write_text(TREE)
    with exploring(tmp_path / "tree.toml") as address:
        page = settled(visit(address))
        assert "3.0e-5–3.0e-4" in state(page, "a", "fails").inner_text()
        assert "0.9997–0.99997" in state(page, "a", "works").inner_text()
        state(page, "top", "fails").click()
        assert settled(page).locator("#moved li").first.inner_text().startswith("b = fails")
        page.check("#force")
        state(page, "top", "fails").click()
        assert (shown(settled(page), "b")[0], page.locator("#moved li").count()) == (0.01, 0)
        assert page.locator("#links .cut").count() == 2
        assert shown(settled(visit(page.url)), "top") == [1, 0]
        state(page, "a", "fails").hover()
        assert (page.locator("#links .outgoing").count(), page.locator(".node.near").count()) == (1, 2)
        assert page.errors == []


@pytest.mark.parametrize("compact", [True, False])
def test_no_drawn_arc_passes_behind_a_node_and_all_fits_the_window(visit, tmp_path, compact):
    bayesver.Network(nodes=random_nodes(np.random.default_rng(2), 45, most_parents=3)).save(tmp_path / "n.bif")
    behind = """() => {
      const boxes = [...document.querySelectorAll(".node")]
        .map((each) => [each.offsetLeft, each.offsetTop, each.offsetWidth, each.offsetHeight]);
      return [...document.querySelectorAll("#links path")].filter((path) =>
        Array.from({ length: 200 }, (_, at) => path.getPointAtLength((path.getTotalLength() * at) / 200))
          .some(({ x, y }) => boxes.some(([left, top, width, height]) =>
            x > left + 2 && x < left + width - 2 && y > top + 2 && y < top + height - 2)),
      ).length;
    }"""
    overflowing = """[...document.querySelectorAll("main, .states")]
      .filter((each) => each.scrollHeight > each.clientHeight).length"""
    with exploring(tmp_path / "n.bif") as address:
        page = settled(visit(address))
        page.set_checked("#compact", compact)
        page.wait_for_selector("main.compact" if compact else "main:not(.compact)")
        assert (page.locator("#links path").count() > 40, page.evaluate(behind)) == (True, 0)
        for _ in range(3):
            page.click("#larger")
        assert page.evaluate(overflowing) == 1
        page.click("#fit")
        assert page.evaluate(overflowing) == 0
