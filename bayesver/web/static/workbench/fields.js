// Forms. What is typed goes into the draft as it is if it is no number, and the server says what is wrong with it.

import { problemText } from "./blocks.js";
import { button, element, select } from "./dom.js";
import { change, setAt, valueAt } from "./draft.js";
import { unitOf } from "./studies.js";
import { say } from "./words.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const THOUSANDS = /^\d{1,3}(,\d{3})+(\.\d*)?$/;

export function asNumber(text) {
  const plain = text.normalize("NFKC").trim();
  return NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : plain;
}

/** A lone comma inside a number could be a decimal or a thousands mark, so it is left to be asked about. */
function asNumbers(text) {
  const words = text.normalize("NFKC").split(/,?[\s;、]+|,$/).filter(Boolean);
  const isList = (word) => word.split(",").length > 2 && !THOUSANDS.test(word);
  return words.flatMap((word) => (isList(word) ? word.split(",") : [word])).map(asNumber);
}

const lines = (text) => text.split("\n").map((line) => line.trim()).filter(Boolean);
const spaced = (value) => [value].flat().join(" ");
const KINDS = {
  number: { read: asNumber, write: String },
  text: { read: (text) => text.trim(), write: String },
  numbers: { read: asNumbers, write: spaced, rows: 2 },
  pairs: { read: (text) => lines(text).map(asNumbers), write: (value) => [value].flat().map(spaced).join("\n"), rows: 5 },
  lines: { read: lines, write: (value) => [value].flat().join("\n"), rows: 2 },
};

/** `owner` finds the table that holds `path` in a draft. `then` makes any further change that goes with this one. */
export function form(fields, owner, path, { locked = false, then = () => {} } = {}) {
  return element("div", { class: "form" }, fields.map((each) => field(each, owner, [...path, ...each.key.split(".")], locked, then)));
}

function field(about, owner, path, locked, then) {
  const id = path.join(".");
  const value = valueAt(owner(), path);
  const attributes = { "aria-describedby": `${id}-help ${id}-problem`, disabled: locked, "data-kind": about.kind };
  function set(given, typedIn) {
    change(() => {
      setAt(owner(), path, given);
      then(about.key);
    }, typedIn);
    for (const each of document.querySelectorAll("#step .unit")) each.textContent = unitOf(each.dataset.key);
  }
  const control = about.kind === "choice" ? choice(id, about, value, set, attributes) : typed(id, about, value, set, attributes);
  const unit = element("span", { class: "unit", "data-key": about.key }, unitOf(about.key));
  const label = element("label", { for: id }, about.label, unit, about.is_optional && element("span", {}, say(" (optional)")));
  const help = element("small", { id: `${id}-help` }, about.help);
  return element("div", { class: "field" }, label, control, help, element("div", { id: `${id}-problem`, class: "problem" }));
}

function choice(id, about, value, set, attributes) {
  const known = about.options.some(([each]) => each === (value ?? null));
  const options = known ? about.options : [...about.options, [value, String(value)]];
  return select(id, options, value ?? null, (given) => set(given ?? undefined), attributes);
}

function typed(id, about, value, set, attributes) {
  const { read, write, rows } = KINDS[about.kind];
  const oninput = ({ target }) => set(target.value.trim() ? read(target.value) : undefined, id);
  const control = element(rows ? "textarea" : "input", { id, rows, oninput, autocomplete: "off", spellcheck: "false", ...attributes });
  control.value = value === undefined ? "" : write(value);
  return control;
}

/** Keys of an opened file that have no field. They are kept, and shown, so that nothing counts unseen. */
export function otherKeys(owner, path, known, locked = []) {
  const asked = new Set(known.map((each) => (each.key ?? each).split(".")[0]));
  const table = valueAt(owner(), path) ?? {};
  const items = Object.keys(table).filter((key) => !asked.has(key) && !key.startsWith("_")).map((key) => {
    const id = [...path, key].join(".");
    const remove = button(id, say("Remove"), () => change(() => setAt(owner(), [...path, key], undefined)), { disabled: locked.includes(key) });
    const text = element("code", {}, `${key} = ${JSON.stringify(table[key]).slice(0, 200)}`);
    return element("li", {}, text, remove, element("div", { id: `${id}-problem`, class: "problem" }));
  });
  return items.length > 0 && element("div", { class: "others" }, element("p", {}, say("Also in force, from the file:")), element("ul", {}, items));
}

/** Puts a problem beside the nearest field on its way, and returns that field's id. */
export function showProblem(problem) {
  for (const each of document.querySelectorAll("#step .field .problem, #step .others .problem, #step .card > .problem")) each.replaceChildren();
  for (const each of document.querySelectorAll("#step [aria-invalid]")) each.removeAttribute("aria-invalid");
  const id = problem && placeOf(problem.field);
  if (!id) return null;
  const place = document.getElementById(`${id}-problem`);
  place.classList.toggle("blank", Boolean(problem.is_blank));
  place.append(...problemText(problem).filter(Boolean));
  if (!problem.is_blank) document.getElementById(id)?.setAttribute("aria-invalid", "true");
  return id;
}

function placeOf(path) {
  const has = (id) => document.getElementById(`${id}-problem`);
  const whole = path.join(".");
  const parts = [0, 1, 2].map((at) => `${whole}.${at}`).filter(has);
  const part = parts.find((id) => typeof asNumber(document.getElementById(id).value.replace("%", "")) !== "number");
  return [part, whole, parts[0], path.slice(0, -1).join(".")].find((id) => id && has(id));
}
