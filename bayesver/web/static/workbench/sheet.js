// A sheet, in which columns, filters and rows are chosen by clicking, and the reader's questions are answered.

import { ask } from "./asking.js";
import { blocks, problemText } from "./blocks.js";
import { columnHead, withKeys } from "./columns.js";
import { button, element, fill, fold } from "./dom.js";
import { change, position, study, valueAt, work } from "./draft.js";
import { form } from "./fields.js";
import { familyOf } from "./studies.js";
import { say, setup } from "./words.js";

export const TABLE_KEYS = ["file", "sheet", "where", "skip_rows", "keep_rows", "ignore_columns", "group_column"];
const views = new Map();

export function tableKeys() {
  return [...TABLE_KEYS, ...Object.keys(familyOf().roles), ...familyOf().table_options];
}

/** `path` leads to the table's keys: those of the test, or of a source. */
export function sheetOf(path, hasGroups = false) {
  const id = path.join(".");
  const place = element("div", { id: `${id}-sheet`, class: "sheet" });
  const key = `${position()} ${id} ${valueAt(study(), path).file}`;
  const view = views.get(key) ?? { start: 0 };
  views.set(key, Object.assign(view, { place, path, id, hasGroups }));
  if (view.answer) draw(view);
  const options = form(familyOf().table_options, study, path);
  return [place, fold(`${id}-more`, say("More ways to read the table"), options)];
}

export function refreshSheets() {
  for (const view of views.values()) if (view.place.isConnected) refresh(view);
}

async function refresh(view) {
  const { requirement, unit } = study();
  const question = { tables: { requirement, unit }, keys: valueAt(study(), view.path), is_source: view.id !== "data", start: view.start };
  const asked = JSON.stringify([question, work.draft._files, setup.language]);
  if (asked === view.asked) return;
  view.asked = null;
  view.answer = await ask("sheet", `sheet-${view.id}`, question, view.place);
  view.asked = asked;
  if (!view.place.isConnected) return;
  view.place.removeAttribute("aria-busy");
  if (view.start && view.start >= view.answer.row_count) return turnTo(view, 0);
  draw(view);
}

function draw(view) {
  const { answer, place, id } = view;
  if (answer.problem) return fill(place, element("div", { class: "question" }, problemText(answer.problem)));
  const keys = valueAt(study(), view.path);
  const edit = (editKeys) => change(() => editKeys(valueAt(study(), view.path)));
  const head = answer.columns.map((column) => columnHead(id, column, keys, edit, view.hasGroups));
  const rows = answer.rows.map((row) => rowOf(view, row, keys, edit));
  const table = element("table", {}, element("thead", {}, element("tr", {}, element("td"), head)), element("tbody", {}, rows));
  const scroller = element("div", { id: `${id}-rows`, class: "scrolls", onkeydown: moveAmongRows }, table);
  table.querySelector("tbody button")?.setAttribute("tabindex", "0");
  const said = element("div", { class: "read", role: "status" }, answer.question ? questionOf(id, answer.question, edit) : blocks(answer.blocks));
  fill(place, sheetTabs(view, keys, edit), said, rows.length > 0 && [scroller, pages(view)]);
  const doubted = place.querySelector("tr.doubted");
  if (doubted) scroller.scrollTop = doubted.offsetTop - scroller.clientHeight * 0.6;
}

function sheetTabs({ id, answer }, keys, edit) {
  function choose(own, name) {
    for (const key of tableKeys().map((each) => each.key ?? each)) if (key !== "file") delete own[key];
    own.sheet = name;
  }
  const tabs = answer.sheets.map((name, at) =>
    button(`${id}-tab-${at}`, name, () => name === keys.sheet || edit((own) => choose(own, name)), { "aria-pressed": String(name === keys.sheet) }));
  return tabs.length > 1 && keys.sheet && element("div", { class: "tabs", role: "group", "aria-label": say("Sheets") }, tabs);
}

function questionOf(id, question, edit) {
  const offered = question.choices.filter((each) => each.keys.split_rows !== "sum" || familyOf().entry === "repairs");
  const choices = offered.map((each, at) => button(`${id}-choice-${at}`, each.label, () => edit((own) => withKeys(own, each.keys))));
  const [text, detail] = problemText(question);
  return element("div", { class: "question" }, text, element("div", { class: "choices" }, choices), detail);
}

function rowOf({ id, answer }, row, keys, edit) {
  const skipped = [keys.skip_rows ?? []].flat().includes(row.number);
  function toggle(own) {
    const others = [own.skip_rows ?? []].flat().filter((each) => each !== row.number);
    own.skip_rows = skipped ? others : [...others, row.number];
    if (!own.skip_rows.length) delete own.skip_rows;
  }
  const marks = { "": "", heading: "", used: say("used"), failed: familyOf().entry === "repairs" ? say("over the limit") : say("failure") };
  const state = row.mark in marks ? row.mark : "left";
  const about = { tabindex: -1, "aria-pressed": String(skipped), "aria-label": say("Leave out row {rows}.", { rows: row.number }), title: say("Leave out, or take back") };
  const number = button(`${id}-row-${row.number}`, String(row.number), () => edit(toggle), about);
  const cells = row.mark === "title" && row.cells.length === 1
    ? element("td", { colspan: answer.columns.length }, row.cells[0])
    : answer.columns.map((column, at) => element("td", { class: column.is_read ? "is-read" : null, title: row.cells[at] }, row.cells[at]));
  const doubted = row.number === answer.question?.row ? " doubted" : "";
  return element("tr", { class: state + doubted }, element("th", { scope: "row" }, number, element("small", {}, marks[row.mark] ?? say("left out"))), cells);
}

/** The rows are one stop for Tab, and the arrows move among them. */
function moveAmongRows(event) {
  const row = event.target.closest("tbody tr");
  const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  next.querySelector("button").focus();
}

function pages(view) {
  const { row_count: count, rows_at_once: step, rows } = view.answer;
  const turn = (name, label, start) => button(`${view.id}-${name}`, label, () => turnTo(view, start), { disabled: start < 0 || start >= count || start === view.start });
  const span = say("Rows {first} to {last}", { first: rows[0].number, last: rows.at(-1).number });
  const last = step * Math.floor((count - 1) / step);
  const buttons = [turn("first", say("First"), 0), turn("back", say("Earlier"), view.start - step), turn("on", say("Later"), view.start + step), turn("last", say("Last"), last)];
  return count > step && element("p", { class: "buttons" }, span, buttons);
}

function turnTo(view, start) {
  view.start = start;
  return refresh(view);
}
