// The workbench's frame: the bar, the requirements and the five steps.

import { warn } from "./asking.js";
import { button, element, fill, foldsBelongTo } from "./dom.js";
import { catchUp, load, look, onChange, position, redo, study, undo, work } from "./draft.js";
import { addFiles, addFilesButton, addTables, examplesList, replaceDraft } from "./files.js";
import { refreshSheets } from "./sheet.js";
import { dataStep } from "./step-data.js";
import { downloadStep, refreshOverall } from "./step-download.js";
import { planStep, refreshPlans } from "./step-plan.js";
import { requirementStep } from "./step-requirement.js";
import { sourcesStep } from "./step-sources.js";
import { addStudy, nameOf } from "./studies.js";
import { knownAnswer, refreshVerdict } from "./verdict.js";
import { say, setup, speak } from "./words.js";

const byId = (id) => document.getElementById(id);

function steps() {
  return {
    data: [say("Data"), dataStep],
    requirement: [say("Requirement"), requirementStep],
    sources: [say("Sources"), sourcesStep],
    plan: [say("Plan and test"), planStep],
    download: [say("Download"), downloadStep],
  };
}

function drawBar() {
  const other = setup.language === "en" ? ["zh", "中文"] : ["en", "English"];
  const switchLanguage = () => speak(other[0]).then(() => look({ language: other[0] }));
  fill(
    byId("top"),
    element("h1", {}, "bayesver"),
    study() && [addFilesButton("add-files"), examplesList("examples")],
    element("span", { class: "gap" }),
    button("undo", say("Undo"), undo, { disabled: !work.past.length }),
    button("redo", say("Redo"), redo, { disabled: !work.future.length }),
    button("language", other[1], switchLanguage, { lang: other[0] }),
  );
}

function drawRequirements() {
  const verdicts = { accept: say("accept"), reject: say("reject"), inconclusive: say("inconclusive") };
  const tabs = work.draft.study.map((each, at) => {
    const answer = knownAnswer(each);
    const state = answer?.problem ? say("unfinished") : answer && (verdicts[answer.verdict] ?? say("not tested"));
    const label = [nameOf(each, at), " ", element("small", { class: `badge ${answer?.verdict ?? ""}` }, state ?? "…")];
    const step = work.view.step === "download" ? "data" : work.view.step;
    return button(`requirement-${at}`, label, () => look({ study: at, step }), { "aria-current": at === position() && "true" });
  });
  byId("requirements").setAttribute("aria-label", say("Requirements"));
  fill(byId("requirements"), tabs, study() && button("add-requirement", "+ " + say("Another requirement"), addStudy));
}

function drawStep() {
  foldsBelongTo(position());
  const all = Object.entries(steps());
  const at = Math.max(all.findIndex(([name]) => name === work.view.step), 0);
  document.body.dataset.step = study() ? all[at][0] : "start";
  byId("steps").setAttribute("aria-label", say("Steps"));
  byId("verdict").setAttribute("aria-label", say("Verdict"));
  if (!study()) return fill(byId("steps")), fill(byId("step"), start());
  const tabs = all.map(([name, [label]], own) =>
    button(`step-${name}`, `${own + 1} ${label}`, () => look({ step: name }), { "aria-current": own === at && "step" }));
  function goOn() {
    look({ step: all[at + 1][0] });
    byId(`step-${work.view.step}`).focus();
  }
  const next = all[at + 1] && element("p", { class: "next" }, button("next", say("Next: {step}", { step: all[at + 1][1][0] }), goOn));
  fill(byId("steps"), tabs);
  fill(byId("step"), all[at][1][1](), next);
}

function start() {
  return element(
    "div",
    { class: "start" },
    element("h2", {}, say("From a spreadsheet to a signed report")),
    element("div", { class: "drop" }, element("p", {}, say("Drop a workbook or a CSV file here. Or drop an earlier contract, with its tables.")), addFilesButton("add-files")),
    element("p", { class: "buttons" }, button("type-counts", say("Type the results, or plan a test"), addStudy)),
    element("p", { class: "buttons" }, examplesList("examples")),
    element("p", { class: "note" }, say("Nothing leaves this computer. The work is kept until the workbench is stopped, so download it before then.")),
  );
}

function update(redraw) {
  warn(work.view.note ?? "");
  delete work.view.note;
  drawBar();
  drawRequirements();
  if (redraw) drawStep();
  refreshVerdict(drawRequirements);
  if (!study()) return;
  refreshSheets();
  refreshPlans();
  refreshOverall();
}

function undoByKeys(event) {
  const inText = event.target.matches("input:not([type=checkbox]), textarea");
  const action = { z: event.shiftKey ? redo : undo, y: redo }[event.key.toLowerCase()];
  if (!action || inText || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  action();
}

const opened = await load();
await speak(work.view.language ?? (navigator.language.startsWith("zh") ? "zh" : "en"));
onChange(update);
if (opened?.study) replaceDraft(opened);
else if (opened) addTables(opened._files);
else update(true);
addEventListener("keydown", undoByKeys);
addEventListener("focus", () => catchUp().catch(() => {}));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  addFiles([...event.dataTransfer.files]);
});
