// Questions to the server. Each kind has a lane, and only the newest question in a lane is answered.

import { element } from "./dom.js";
import { work } from "./draft.js";
import { say, setup } from "./words.js";

const PATIENCE = 400;
const newest = new Map();
const never = new Promise(() => {});

export function warn(text) {
  document.getElementById("alert").textContent = text;
}

/** An answer that was overtaken never arrives. `busy` is dimmed meanwhile, and shows the progress of slow work. */
export async function ask(route, lane, question, busy = null) {
  newest.get(lane)?.abort();
  const control = new AbortController();
  newest.set(lane, control);
  busy?.setAttribute("aria-busy", "true");
  const stopWatching = busy ? watch(lane, busy) : () => {};
  const body = JSON.stringify({ files: work.draft._files, language: setup.language, lane, ...question });
  const answer = await post(route, body, control.signal);
  stopWatching();
  if (control.signal.aborted) return never;
  if (answer.superseded) return ask(route, lane, question, busy); // by another tab
  busy?.removeAttribute("aria-busy");
  return answer;
}

export function forget(lane) {
  newest.get(lane)?.abort();
}

export async function post(route, body, signal) {
  try {
    const response = await fetch(route, { method: "POST", body, signal });
    if (!response.ok) return failed(say("The workbench could not answer."), await response.text());
    const isFile = !response.headers.get("content-type").includes("json");
    return isFile ? { file: await response.blob() } : await response.json();
  } catch {
    return failed(say("The workbench has stopped. This page still shows what you entered."), "");
  }
}

function failed(text, detail) {
  return { problem: { text, detail, field: [], whole: detail } };
}

function watch(lane, busy) {
  const bar = element("progress");
  const label = element("span");
  const shown = element("p", { class: "progress" }, bar, label);
  let watching = true;
  async function poll() {
    if (!watching) return;
    const response = await fetch(`progress?lane=${lane}&language=${setup.language}`).catch(() => null);
    const found = await response?.json();
    if (!watching || !found) return;
    label.textContent = found.label;
    if (found.total) bar.value = found.done / found.total;
    else bar.removeAttribute("value");
    if (!shown.isConnected) busy.prepend(shown);
    setTimeout(poll, PATIENCE);
  }
  setTimeout(poll, PATIENCE);
  return () => {
    watching = false;
    shown.remove();
  };
}
