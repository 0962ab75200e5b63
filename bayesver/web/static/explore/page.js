// The address holds the scenario, as ?node=state&..., and everything on the page follows from it.
// Names reach the page only through textContent, so they stay text.

const byId = (id) => document.getElementById(id);
const cards = new Map();
const links = [];
let lastChanged = null;
let latestRequest = 0;

function add(parent, tag, className = "", text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  element.textContent = text;
  return element;
}

const scenario = () => new URLSearchParams(location.search);
const figure = (value) => (value > 0 && value < 0.0005 ? value.toExponential(0) : value > 0.9995 && value < 1 - 1e-12 ? ">0.999" : value.toFixed(3));
const outward = (low, high, digits) =>
  [Math.floor(low * 10 ** digits + 1e-6), Math.ceil(high * 10 ** digits - 1e-6)].map((end) => (Math.abs(end) / 10 ** digits).toFixed(digits)).join("–");

function go(settings, name = null) {
  lastChanged = name;
  history.pushState(null, "", settings.size ? `?${settings}` : location.pathname);
  refresh();
}

function toggle(name, state) {
  const settings = scenario();
  if (settings.get(name) === state) settings.delete(name);
  else settings.set(name, state);
  go(settings, name);
}

function buildCard(row, node) {
  const card = add(row, "section", "node");
  const heading = node.title && node.title !== node.name ? `${node.name}: ${node.title}` : node.name;
  add(card, "h2", "", heading);
  card.setAttribute("aria-label", heading);
  const buttons = node.states.map((state, at) => {
    const button = add(card, "button", "state");
    const label = add(button, "span", "name", state);
    if (node.anchors.length) add(label, "small", "", ` ${node.anchors[at]}`);
    add(button, "span", "value");
    const bar = add(button, "span", "bar");
    for (const part of ["fill", "bounds", "baseline"]) add(bar, "i", part).hidden = true;
    Object.assign(button.dataset, { node: node.name, state });
    button.tabIndex = at ? -1 : 0; // Tab moves between nodes, and the arrows within one
    button.addEventListener("click", () => toggle(node.name, state));
    button.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step) return;
      event.preventDefault();
      buttons.at((at + step) % buttons.length).focus();
    });
    return button;
  });
  for (const event of ["mouseenter", "focusin"]) card.addEventListener(event, () => highlight(node.name));
  card.addEventListener("mouseleave", () => highlight(null));
  add(byId("names"), "option").value = heading;
  cards.set(node.name, { card, buttons, node, heading });
}

function highlight(name) {
  const near = new Set();
  for (const { path, parent, child } of links) {
    const touches = parent === name || child === name;
    path.classList.toggle("near", touches);
    if (touches) near.add(parent).add(child);
  }
  for (const [other, { card }] of cards) card.classList.toggle("near", near.has(other));
}

function drawLinks() {
  const place = (name) => {
    const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = cards.get(name).card;
    return { left: offsetLeft, top: offsetTop, width: offsetWidth, bottom: offsetTop + offsetHeight };
  };
  const shapes = links.map(({ parent, child }) => {
    const [from, to] = [place(parent), place(child)];
    const siblings = cards.get(child).node.parents.toSorted((one, other) => place(one).left - place(other).left);
    const [start, end] = [from.left + from.width / 2, to.left + (to.width * (siblings.indexOf(parent) + 1)) / (siblings.length + 1)];
    return `M${start},${from.bottom} C${start},${from.bottom + 25} ${end},${to.top - 35} ${end},${to.top} m-4,-7 l4,7 l4,-7`;
  });
  links.forEach(({ path }, at) => path.setAttribute("d", shapes[at]));
}

function showScenario(settings) {
  byId("scenario").replaceChildren();
  for (const [name, state] of settings) {
    const chip = add(byId("scenario"), "button", "", `${name} = ${state} ×`);
    chip.setAttribute("aria-label", `Clear ${name} = ${state}`);
    chip.addEventListener("click", () => {
      toggle(name, state);
      byId("clear").focus();
    });
  }
  for (const [name, { card, buttons }] of cards) {
    card.classList.toggle("set", settings.has(name));
    for (const button of buttons) button.setAttribute("aria-pressed", settings.get(name) === button.dataset.state);
  }
}

function showMarginal(buttons, marginal) {
  buttons.forEach((button, at) => {
    const [fill, bounds, baseline] = button.querySelectorAll("i");
    const value = button.querySelector(".value");
    value.textContent = figure(marginal.probability[at]);
    fill.style.width = `${100 * marginal.probability[at]}%`;
    [fill.hidden, bounds.hidden, baseline.hidden] = [false, !marginal.lower, !marginal.baseline];
    button.title = marginal.baseline ? `Baseline ${figure(marginal.baseline[at])}` : "";
    if (marginal.baseline) baseline.style.left = `${100 * marginal.baseline[at]}%`;
    if (marginal.lower) {
      bounds.style.left = `${100 * marginal.lower[at]}%`;
      bounds.style.width = `${100 * (marginal.upper[at] - marginal.lower[at])}%`;
      add(value, "small", "", ` ${outward(marginal.lower[at], marginal.upper[at], 2)}${marginal.bounds === "outer" ? " outer" : ""}`);
    }
  });
}

function showAnswer(answer) {
  for (const old of document.querySelectorAll(".problem")) old.remove();
  byId("messages").replaceChildren();
  byId("network").classList.toggle("stale", "error" in answer);
  if ("error" in answer) {
    const impossible = answer.error.includes("is impossible");
    const advice = "This is impossible together with the other states that are set. Clear it, or one of those.";
    add(byId("messages"), "p", "problem", impossible ? "These states are impossible together. Clear one of them." : answer.error);
    const culprit = cards.get(lastChanged ?? [...scenario().keys()].at(-1));
    if (impossible && culprit?.card.classList.contains("set")) add(culprit.card, "p", "problem", advice);
    return;
  }
  for (const [name, marginal] of Object.entries(answer.marginals)) showMarginal(cards.get(name).buttons, marginal);
  const hep = answer.conditional_hep;
  if (hep) {
    const bounds = hep.upper > hep.lower ? `, bounds ${outward(hep.lower, hep.upper, 4)}` : "";
    const baseline = "baseline" in hep ? `, baseline ${hep.baseline.toPrecision(3)}` : "";
    add(byId("messages"), "p", "result", `Conditional error probability ${hep.probability.toPrecision(3)}${bounds}${baseline}`);
  }
  for (const warning of answer.warnings) add(byId("messages"), "p", "warning", `Warning: ${warning}`);
}

async function refresh() {
  const [settings, request] = [scenario(), ++latestRequest];
  showScenario(settings);
  byId("network").setAttribute("aria-busy", true);
  const answer = await fetch(`answer?${settings}`)
    .then((response) => response.json())
    .catch(() => ({ error: "bayesver does not answer. Start `bayesver explore` again, and reload this page." }));
  if (request !== latestRequest) return; // a later click has overtaken this one
  showAnswer(answer);
  drawLinks();
  byId("network").setAttribute("aria-busy", false);
}

function findNode({ target: { value } }) {
  const wanted = value.toLowerCase();
  const all = [...cards.values()];
  const found = all.find(({ heading }) => heading === value) ?? all.find(({ heading }) => heading.toLowerCase().includes(wanted));
  if (!value || !found) return;
  found.card.scrollIntoView({ block: "center" });
  found.buttons[0].focus({ preventScroll: true });
}

const model = await (await fetch("model")).json();
document.title = byId("title").textContent = model.title;
byId("bounds-key").hidden = !model.fuzzy;
byId("network").classList.toggle("roomy", model.rows.every((row) => row.length <= 3));
for (const nodes of model.rows) {
  const row = add(byId("network"), "div", "row");
  for (const node of nodes) buildCard(row, node);
}
for (const [child, { node }] of cards) {
  for (const parent of node.parents) {
    links.push({ parent, child, path: byId("links").appendChild(document.createElementNS(byId("links").namespaceURI, "path")) });
  }
}
byId("links").classList.toggle("many", links.length > 30);
byId("clear").addEventListener("click", () => go(new URLSearchParams()));
byId("find").addEventListener("change", findNode);
addEventListener("popstate", () => {
  lastChanged = null;
  refresh();
});
addEventListener("resize", drawLinks);
refresh();
