// The address holds the scenario, as ?node=state&do(node)=state&..., and everything on the page follows from it.
// Names reach the page only through textContent, so they stay text.

import { bringIntoView, cutArcsInto, fitReadably, highlightArcs, place } from "./drawing.js";
import { figure, outward } from "./figures.js";

const MANY_NODES = 30;
const byId = (id) => document.getElementById(id);
const cards = new Map();
let lastChanged = null;
let latestRequest = 0;
let latestLayout = 0;
let answer = null;
let detailed = null;

function add(parent, tag, className = "", text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  element.textContent = text;
  return element;
}

const scenario = () => new URLSearchParams(location.search);
const forcing = (name) => `do(${name})`;
const nodeOf = (key) => (cards.has(key) ? key : key.replace(/^do\((.*)\)$/s, "$1"));
const forcedNodes = () => new Set([...scenario().keys()].filter((key) => nodeOf(key) !== key).map(nodeOf));

function go(settings, name = null) {
  lastChanged = name;
  history.pushState(null, "", settings.size ? `?${settings}` : location.pathname);
  refresh();
}

function toggle(name, state, key = byId("force").checked ? forcing(name) : name) {
  const settings = scenario();
  const wasSet = settings.get(key) === state;
  for (const either of [name, forcing(name)]) settings.delete(either);
  if (!wasSet) settings.set(key, state);
  go(settings, name);
}

function stateButtons(parent, node, onClick) {
  const buttons = node.states.map((state, at) => {
    const button = add(parent, "button", "state");
    const label = add(button, "span", "name", state);
    if (node.anchors.length) add(label, "small", "", ` ${node.anchors[at]}`);
    add(button, "span", "value");
    const bar = add(button, "span", "bar");
    for (const part of ["fill", "bounds", "baseline"]) add(bar, "i", part).hidden = true;
    button.tabIndex = at ? -1 : 0; // Tab moves between nodes, and the arrows within one
    button.addEventListener("click", () => onClick(state));
    button.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step) return;
      event.preventDefault();
      buttons.at((at + step) % buttons.length).focus();
    });
    return button;
  });
  return buttons;
}

function buildCard(node) {
  const card = add(byId("drawing"), "section", "node");
  const heading = node.title && node.title !== node.name ? `${node.name}: ${node.title}` : node.name;
  add(card, "h2", "", heading).title = heading;
  card.setAttribute("aria-label", heading);
  const buttons = stateButtons(add(card, "div", "states"), node, (state) => byId("compact").checked || toggle(node.name, state));
  buttons.forEach((button, at) => Object.assign(button.dataset, { node: node.name, state: node.states[at] }));
  card.addEventListener("click", () => byId("compact").checked && openDetails(node.name));
  for (const event of ["mouseenter", "focusin"]) card.addEventListener(event, () => highlight(node.name));
  card.addEventListener("mouseleave", () => highlight(detailed?.name));
  add(byId("names"), "option").value = heading;
  cards.set(node.name, { card, buttons, node, heading });
}

// A compact node shows one state, so all of them open beside the drawing.
function openDetails(name) {
  const { node, heading } = cards.get(name);
  byId("details").replaceChildren();
  add(byId("details"), "h2", "", heading);
  detailed = { name, buttons: stateButtons(byId("details"), node, (state) => toggle(name, state)) };
  byId("details").hidden = false;
  showStates(name, detailed.buttons);
  detailed.buttons[0].focus();
}

function highlight(name) {
  const near = highlightArcs(name);
  for (const [other, { card }] of cards) card.classList.toggle("near", near.has(other));
}

function reveal(name) {
  const { card, buttons } = cards.get(name);
  bringIntoView(card);
  if (byId("compact").checked) openDetails(name);
  else buttons[0].focus({ preventScroll: true });
  highlight(name);
}

async function layOut() {
  const [compact, request] = [byId("compact").checked, ++latestLayout];
  const layout = await (await fetch(`layout?compact=${+compact}&saved=${+!byId("own").checked}`)).json();
  if (request !== latestLayout) return;
  byId("network").classList.toggle("compact", compact);
  if (layout.is_saved) byId("own-choice").hidden = false;
  place(layout, (name) => cards.get(name).card);
  cutArcsInto(forcedNodes());
  fitReadably();
  [detailed, byId("details").hidden] = [null, true];
  for (const [name, { buttons }] of cards) showStates(name, buttons);
}

function showScenario(settings) {
  const forced = forcedNodes();
  byId("scenario").replaceChildren();
  for (const [key, state] of settings) {
    const name = nodeOf(key);
    const setting = forced.has(name) ? `${name} forced to ${state}` : `${name} = ${state}`;
    const chip = add(byId("scenario"), "button", forced.has(name) ? "forced" : "", `${setting} ×`);
    chip.setAttribute("aria-label", `Clear ${setting}`);
    chip.addEventListener("click", () => {
      toggle(name, state, key);
      byId("clear").focus();
    });
  }
  for (const [name, { card }] of cards) {
    card.classList.toggle("set", settings.has(name) || forced.has(name));
    card.classList.toggle("forced", forced.has(name));
  }
  cutArcsInto(forced);
}

function showStates(name, buttons, settings = scenario()) {
  const [{ states }, marginal] = [cards.get(name).node, answer?.marginals?.[name]];
  const set = states.indexOf(settings.get(name) ?? settings.get(forcing(name)));
  const lead = set >= 0 ? set : (answer?.leading_states?.[name] ?? 0);
  buttons.forEach((button, at) => {
    button.setAttribute("aria-pressed", at === set);
    button.classList.toggle("lead", at === lead);
    button.tabIndex = at === (byId("compact").checked ? lead : 0) ? 0 : -1;
    if (marginal) showProbability(button, marginal, at);
  });
}

function showProbability(button, marginal, at) {
  const [fill, bounds, baseline] = button.querySelectorAll("i");
  const value = button.querySelector(".value");
  value.textContent = figure(marginal.probability[at]);
  fill.style.width = `${100 * marginal.probability[at]}%`;
  [fill.hidden, bounds.hidden, baseline.hidden] = [false, !marginal.lower, !marginal.baseline];
  button.title = button.querySelector(".name").textContent + (marginal.baseline ? `. Baseline ${figure(marginal.baseline[at])}` : "");
  if (marginal.baseline) baseline.style.left = `${100 * marginal.baseline[at]}%`;
  if (marginal.lower) {
    bounds.style.left = `${100 * marginal.lower[at]}%`;
    bounds.style.width = `${100 * (marginal.upper[at] - marginal.lower[at])}%`;
    add(value, "small", "", ` ${outward(marginal.lower[at], marginal.upper[at], 2)}${marginal.bounds === "outer" ? " outer" : ""}`);
  }
}

function showMoved() {
  const moved = answer.moved ?? [];
  byId("moved").replaceChildren();
  byId("hint").hidden = moved.length > 0;
  for (const { node, state, baseline, probability } of moved) {
    const button = add(add(byId("moved"), "li"), "button", "", `${node} = ${state}`);
    add(button, "span", "", `${figure(baseline)} → ${figure(probability)}`);
    button.addEventListener("click", () => reveal(node));
  }
}

function showAnswer() {
  for (const old of document.querySelectorAll(".problem")) old.remove();
  byId("messages").replaceChildren();
  document.body.classList.toggle("stale", "error" in answer);
  const settings = scenario();
  for (const [name, { buttons }] of cards) showStates(name, buttons, settings);
  if (detailed) showStates(detailed.name, detailed.buttons);
  showMoved();
  if ("error" in answer) {
    const impossible = answer.error.includes("is impossible");
    const advice = "This is impossible together with the other states that are set. Clear it, or one of those.";
    add(byId("messages"), "p", "problem", impossible ? "These states are impossible together. Clear one of them." : answer.error);
    const culprit = cards.get(lastChanged ?? [...settings.keys()].at(-1));
    if (impossible && culprit?.card.classList.contains("set")) add(culprit.card, "p", "problem", advice);
    return;
  }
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
  const found = await fetch(`answer?${settings}`)
    .then((response) => response.json())
    .catch(() => ({ error: "bayesver does not answer. Start `bayesver explore` again, and reload this page." }));
  if (request !== latestRequest) return; // a later click has overtaken this one
  answer = found;
  showAnswer();
  byId("network").setAttribute("aria-busy", false);
}

function findNode({ target: { value } }) {
  const wanted = value.toLowerCase();
  const all = [...cards.values()];
  const found = all.find(({ heading }) => heading === value) ?? all.find(({ heading }) => heading.toLowerCase().includes(wanted));
  if (value && found) reveal(found.node.name);
}

const model = await (await fetch("model")).json();
document.title = byId("title").textContent = model.title;
byId("bounds-key").hidden = !model.fuzzy;
document.body.classList.toggle("two-lines", model.two_lines);
model.rows.flat().forEach(buildCard);
byId("compact").checked = cards.size > MANY_NODES;
byId("clear").addEventListener("click", () => go(new URLSearchParams()));
byId("find").addEventListener("change", findNode);
for (const id of ["compact", "own"]) byId(id).addEventListener("change", layOut);
addEventListener("popstate", () => {
  lastChanged = null;
  refresh();
});
await layOut();
refresh();
