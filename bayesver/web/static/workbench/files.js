// Files in, by a drop or a button, and files out.

import { ask, post, warn } from "./asking.js";
import { button, element, select } from "./dom.js";
import { change, study, tell, work } from "./draft.js";
import { newStudy, tableNames } from "./studies.js";
import { say, setup } from "./words.js";

const BY_ROW_NUMBER = ["skip_rows", "keep_rows", "first_row", "last_row"];
const WORK = /\.(toml|zip)$/i;

export function addFilesButton(id) {
  const onchange = ({ target }) => addFiles([...target.files]).then(() => (target.value = ""));
  const input = element("input", { id: `${id}-input`, type: "file", multiple: true, hidden: true, onchange });
  return [button(id, say("Add files…"), () => input.click()), input];
}

export function examplesList(id) {
  let chosen = "";
  const options = [["", say("Choose an example")], ...setup.examples.map((each) => [each.name, each.title])];
  const list = select(id, options, "", (name) => (chosen = name), { "aria-label": say("Examples") });
  return [list, button(`${id}-open`, say("Open"), () => (chosen ? open({ name: chosen }) : list.focus()))];
}

export async function addFiles(files) {
  const added = {};
  for (const file of files) {
    if (file.size > setup.most_bytes) {
      return warn(say("{name} is larger than the limit of {most} MB.", { name: file.name, most: setup.most_bytes / 1e6 }));
    }
    const answer = await post(`upload?name=${encodeURIComponent(file.name.toWellFormed())}`, file);
    if (answer.problem) return warnOf(answer.problem);
    added[answer.name] = answer.digest;
  }
  const names = Object.keys(added);
  if (names.some((name) => WORK.test(name))) return open({ files: added });
  if (names.length) addTables(added);
}

/** A table with the name of an earlier one takes its place. Rows were chosen by number, and now mean other rows. */
export function addTables(added) {
  const names = Object.keys(added);
  const replaced = names.filter((name) => ![undefined, added[name]].includes(work.draft._files[name]));
  const first = names.find((name) => !tableNames().includes(name) && !tablesNaming([name]).length);
  const isWanted = (work.view.step ?? "data") === "data" && !Object.keys(study()?.data ?? {}).length;
  if (replaced.length) tell(say("{names} was replaced. Any rows that you left out or kept by number are to be chosen again.", { names: replaced.join(", ") }));
  else if (first && !isWanted) tell(say("{names} was added. To read it, choose it under “Where the results are”.", { names: names.join(", ") }));
  change((draft) => {
    Object.assign(draft._files, added);
    for (const table of tablesNaming(replaced)) for (const key of BY_ROW_NUMBER) delete table[key];
    if (!draft.study.length) draft.study.push(newStudy(first));
    else if (first && isWanted) study().data = { file: first };
  });
}

function tablesNaming(names) {
  return work.draft.study.flatMap((each) => [each.data, ...(each.source ?? [])]).filter((table) => names.includes(table?.file));
}

export function replaceDraft(draft) {
  if (study()) tell(say("This has replaced your earlier work. Undo brings that back."));
  Object.assign(work.view, { study: 0, step: "data" });
  change(() => (work.draft = draft));
}

async function open(question) {
  const answer = await ask("open", "open", question);
  if (answer.problem) warnOf(answer.problem);
  else replaceDraft(answer.draft);
}

/** `tables` gives the study or the contract, as it stands when the button is pressed. */
export function downloadButton(name, label, tables, attributes = {}) {
  const place = element("span", { class: "download" });
  async function download() {
    warn("");
    const answer = await ask("download", `download-${name}`, { name, tables: tables() }, place);
    if (answer.problem) return warnOf(answer.problem);
    const address = URL.createObjectURL(answer.file);
    element("a", { href: address, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
  }
  place.append(button(`download-${name}`, label, download, attributes));
  return place;
}

function warnOf(problem) {
  warn(problem.whole && problem.whole !== problem.text ? `${problem.text} ${problem.whole}` : problem.text);
}
