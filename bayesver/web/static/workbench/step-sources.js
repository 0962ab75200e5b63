// Step 3: what was known before the test.

import { button, element, fold } from "./dom.js";
import { change, study } from "./draft.js";
import { form, otherKeys } from "./fields.js";
import { sheetOf, tableKeys } from "./sheet.js";
import { originField } from "./step-data.js";
import { familyOf } from "./studies.js";
import { say, setup } from "./words.js";

const BESIDE_A_TABLE = ["factor", "between_sd"];

export function sourcesStep() {
  const sources = study().source ?? [];
  const adders = familyOf().sources.map((kind) => button(`add-${kind.mark}`, `+ ${kind.label}`, () => add(kind)));
  const weighing = [form(setup.shared.fusion, study, ["fusion"], { then: dropUnusedWeights }), otherKeys(study, ["fusion"], setup.shared.fusion)];
  return [
    element("p", { class: "note" }, say("Sources are optional. They sharpen the estimate, and make a sequential test shorter. They cannot raise a stated consumer's risk.")),
    sources.map(card),
    element("p", { class: "buttons" }, adders),
    sources.length > 0 && fold("weighing", say("How the sources are weighed"), weighing),
  ];
}

function dropUnusedWeights(key) {
  if (key === "method" && study().fusion.method !== "given") for (const each of study().source) delete each.weight;
}

function add(kind) {
  const taken = (study().source ?? []).map((each) => each.name);
  let name = kind.label;
  for (let number = 2; taken.includes(name); number++) name = `${kind.label} ${number}`;
  change(() => (study().source ??= []).push({ name, _kind: kind.mark }));
  document.getElementById(`source.${taken.length}.${kind.fields[0].key}`).focus();
}

function kindOf(source) {
  const kinds = familyOf().sources;
  const inTable = source.group_column ? "groups" : kinds[0].mark;
  const mark = source._kind ?? (source.file || source.stopped ? inTable : null);
  return kinds.find((kind) => (mark ? kind.mark === mark : kind.mark in source));
}

function card(source, at) {
  const path = ["source", at];
  const kind = kindOf(source);
  const all = kind?.fields ?? [];
  const typed = all.filter((each) => !BESIDE_A_TABLE.includes(each.key));
  const own = source.file ? all.filter((each) => !typed.includes(each)) : all;
  const [name, cap] = setup.shared.source;
  const fields = [name, ...own, cap, ...(study().fusion?.method === "given" && !study().fusion.evidence ? setup.shared.weight : [])];
  const remove = button(`source.${at}-remove`, say("Remove"), () => change(() => study().source.splice(at, 1)));
  return element(
    "fieldset",
    { class: "card" },
    element("legend", {}, kind?.label ?? say("Source"), remove),
    element("div", { class: "form" }, form([name], study, path), kind?.may_be_a_table && originField(path, typed), form(fields.slice(1), study, path)),
    source.file && sheetOf(path, kind?.mark === "groups"),
    otherKeys(study, path, [...fields, ...(source.file ? tableKeys() : [])]),
    element("div", { id: `source.${at}-problem`, class: "problem" }),
  );
}
