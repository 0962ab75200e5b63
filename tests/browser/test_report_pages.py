import re
from pathlib import Path

import pytest
from report_support import AWKWARD, AWKWARD_RESULTS, COMMANDS

OVERLAPPING_LABELS = """() => [...document.querySelectorAll('svg')].flatMap(svg => {
  const labels = [...svg.querySelectorAll('text')].map(each => [each.textContent, each.getBoundingClientRect()]);
  const overlap = (a, b, near, far) => Math.min(a[far], b[far]) - Math.max(a[near], b[near]);
  return labels.flatMap(([one, a], at) => labels.slice(at + 1)
    .filter(([, b]) => overlap(a, b, 'left', 'right') > 1
      && overlap(a, b, 'top', 'bottom') > 0.4 * Math.min(a.height, b.height))
    .map(([other]) => [one, other]));
})"""


@pytest.mark.parametrize("kind", AWKWARD_RESULTS)
def test_pages_stand_alone_fit_the_screen_and_keep_names(visit, tmp_path, kind):
    AWKWARD_RESULTS[kind]().save_report(tmp_path / "r.html")
    for width in (390, 1280):
        page = visit((tmp_path / "r.html").as_uri(), width)
        assert (page.errors, page.requests) == ([], [(tmp_path / "r.html").as_uri()])
        assert page.evaluate("document.documentElement.scrollWidth") == width
        assert page.evaluate(OVERLAPPING_LABELS) == []
    assert all(name in " ".join(page.locator("table").all_inner_texts()) for name in AWKWARD)
    assert page.locator("b").count() == 0
    identifiers = page.evaluate("[...document.querySelectorAll('[id]')].map(each => each.id)")
    assert len(identifiers) == len(set(identifiers))


def cells(page, label, count):
    """The numbers in the last table row that has this label and enough cells."""
    rows = page.evaluate("[...document.querySelectorAll('tr')].map(row => [...row.cells].map(cell => cell.innerText))")
    row = [row for row in rows if row[0].startswith(label) and len(row) > count][-1]
    return [match[0] for cell in row[1:] if (match := re.match(r"[-+]?[\d.]+(e-\d+)?%?", cell))]


EXPECTED = {
    "verify": lambda r: {
        "Airborne": [r["measured"]["value"], r["probability"], r["risks"]["consumer"]],
        "With no prior": [r["without_prior"]["probability"]],
        "vague": [r["sources"][-1][key] for key in ("worth", "prior_weight", "posterior_weight")],
    },
    "plan": lambda r: {
        "True consumer": [r["risks"]["consumer"], r["classical"]["consumer"]],
        "Longest": [r["trials"], r["classical"]["trials"]],
        "150": [r["accept"][149], r["reject"][149]],
    },
    "fuse": lambda r: {"imbalance": [r[key]["imbalance"] for key in ("mass", "belief", "plausibility", "pignistic")]},
    "query": lambda r: {
        "IV": [r["marginals"]["ODL"][key][3] for key in ("probability", "lower", "upper", "baseline", "change")]
    },
    "system": lambda r: {"G": [r["units"][3]["failure_probability"][0], r["importance"]["G"]["birnbaum"]]},
    "life": lambda r: {"120 h": [r["belief"][1]], "300 h": [r["belief"][2]]},
}


@pytest.mark.parametrize("kind", COMMANDS)
def test_the_pages_numbers_equal_the_jsons(cli, visit, kind):
    result = cli(*COMMANDS[kind], "--json", "--report", "r.html").json
    page = visit(Path("r.html").resolve().as_uri())
    for label, values in EXPECTED[kind](result).items():
        for text, value in zip(cells(page, label, len(values))[: len(values)], values, strict=True):
            digits, scale = text.removesuffix("%"), 100 if text.endswith("%") else 1
            assert float(digits) == pytest.approx(
                value * scale, abs=10.0 ** -len(digits.partition(".")[2]) * ("." in digits)
            )
