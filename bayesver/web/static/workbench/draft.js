// The work: a contract's own tables, with the page's notes under keys that start with _.
// Every change goes to the server and to this tab's storage, so a reload loses nothing.

import { say } from "./words.js";

const MOST_UNDONE = 100;
const TYPING_PAUSE = 1500;
const KEY = `bayesver ${location.pathname}`;

export const work = { draft: null, stamp: 0, past: [], future: [], view: {} };
const listeners = [];
const tab = crypto.randomUUID();
const otherTabs = new BroadcastChannel(KEY);
let base = 0; // the stamp of the last draft that this tab took from the server
let lastTyped = {};

export function onChange(listener) {
  listeners.push(listener);
}

/** Returns the server's draft if it was opened from the command line, and so is not yet the page's own. */
export async function load() {
  const kept = JSON.parse(sessionStorage.getItem(KEY) ?? "{}");
  const saved = await (await fetch("draft")).json();
  Object.assign(work, kept, { draft: kept.draft ?? { study: [], _files: {} } });
  base = saved.stamp;
  otherTabs.onmessage = () => catchUp().catch(() => {});
  if (saved.stamp > work.stamp) Object.assign(work, saved);
  else if (saved.stamp < work.stamp) send();
  return work.stamp === 0 ? saved.draft : null;
}

/** Takes over what another tab has changed. */
export async function catchUp() {
  const saved = await (await fetch("draft")).json();
  if (saved.stamp > work.stamp) takeOver(saved);
}

function takeOver(saved) {
  work.past.push(JSON.stringify(work.draft));
  Object.assign(work, saved);
  base = saved.stamp;
  announce(true);
}

/** A note that stands at the top of the page after the next change. */
export function tell(note) {
  work.view.note = note;
}

/** `typedIn` is a field that is being typed in: the form is then left as it is, and the letters undo together. */
export function change(edit, typedIn = null) {
  const before = JSON.stringify(work.draft);
  edit(work.draft);
  const goesOn = typedIn && typedIn === lastTyped.field && Date.now() - lastTyped.at < TYPING_PAUSE;
  lastTyped = { field: typedIn, at: Date.now() };
  if (!goesOn && JSON.stringify(work.draft) !== before) work.past = [...work.past, before].slice(-MOST_UNDONE);
  work.future = [];
  changed(!typedIn);
}

export function undo() {
  travel(work.past, work.future);
}

export function redo() {
  travel(work.future, work.past);
}

export function look(view) {
  Object.assign(work.view, view);
  announce(true);
}

export function position() {
  return Math.min(work.view.study ?? 0, work.draft.study.length - 1);
}

/** The requirement that is in view. */
export function study() {
  return work.draft.study[position()];
}

export function valueAt(table, path) {
  return path.reduce((inner, key) => inner?.[key], table);
}

/** No value removes the key. */
export function setAt(table, [key, ...deeper], value) {
  if (deeper.length) setAt((table[key] ??= /^\d+$/.test(deeper[0]) ? [] : {}), deeper, value);
  else if (value !== undefined) table[key] = value;
  else if (Array.isArray(table)) table[key] = "";
  else delete table[key];
  if (Array.isArray(table)) table.splice(0, table.length, ...Array.from(table, (item) => item ?? ""));
}

function travel(from, to) {
  if (!from.length) return;
  to.push(JSON.stringify(work.draft));
  work.draft = JSON.parse(from.pop());
  lastTyped = {};
  changed(true);
}

function changed(redraw) {
  work.stamp = Math.max(work.stamp + 1, Date.now());
  send();
  announce(redraw);
}

async function send() {
  const body = JSON.stringify({ stamp: work.stamp, draft: work.draft, tab, base });
  const response = await fetch("draft", { method: "PUT", body }).catch(() => null); // the next question will say so
  const { newer } = response?.ok ? await response.json() : {};
  if (!newer) return otherTabs.postMessage("changed");
  tell(say("Another tab had changed the work, so your last change was not made. Make it again."));
  takeOver(newer);
}

function announce(redraw) {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(work));
  } catch {
    sessionStorage.setItem(KEY, JSON.stringify({ view: work.view })); // too large: the server still has the draft
  }
  for (const listener of listeners) listener(redraw);
}
