// Step 4: comparing plans, and agreeing on one.

import { ask, forget } from "./asking.js";
import { blocks, problemText } from "./blocks.js";
import { button, element, fill, fold } from "./dom.js";
import { change, study, tell, work } from "./draft.js";
import { entry } from "./entry.js";
import { form, showProblem } from "./fields.js";
import { downloadButton } from "./files.js";
import { FIXED_BEFORE_THE_TEST, familyOf, followConfidence, isAgreed, metricOf } from "./studies.js";
import { say, setup } from "./words.js";

const PAUSE = 300;
let waiting;

export function planStep() {
  if (isAgreed()) return agreedPlan();
  study()._plan ??= startingValues();
  const marks = metricOf().fields.filter((each) => ["target", "consumer_risk"].includes(each.key));
  const needed = marks.map((each) => ({ ...each, is_optional: false }));
  const hasResults = Object.keys(study().data ?? {}).some((key) => !FIXED_BEFORE_THE_TEST.includes(key));
  return [
    element("p", { class: "note" }, hasResults
      ? say("Skip this step if the test is over. Agreeing on a plan starts a new test, and sets aside the results in step 1.")
      : say("Agree on a plan before the test begins. It then decides the verdict.")),
    element("div", { class: "form" }, form(needed, study, ["requirement"], { then: followConfidence }), form([...setup.shared.plan, ...familyOf().plan], study, ["_plan"])),
    element("div", { class: "plans" }, Object.keys(candidates()).map((name) => element("section", { id: `plan-${name}`, class: "card" }))),
  ];
}

export function refreshPlans() {
  clearTimeout(waiting);
  for (const name of ["fixed", "sequential", "file"]) {
    forget(`plan-${name}`);
    document.getElementById(`plan-${name}`)?.setAttribute("aria-busy", "true");
    document.getElementById(`agree-${name}`)?.setAttribute("disabled", ""); // it would agree on the old figures
  }
  if (!document.getElementById("plan-fixed")) return;
  waiting = setTimeout(() => Object.entries(candidates()).forEach(([name, each]) => refreshPlan(name, ...each)), PAUSE);
}

function startingValues() {
  const inFile = study().plan ?? {};
  const own = familyOf().plan.map(({ key }) => [key, inFile[key] ?? (key === "units" ? 10 : undefined)]);
  return { producer_risk: inFile.producer_risk ?? 0.1, ...Object.fromEntries(own) };
}

function candidates() {
  const own = study();
  return {
    fixed: [say("A fixed test"), { criterion: "classical", ...own._plan }],
    ...(familyOf().entry && { sequential: [say("A sequential test"), { criterion: "sequential", ...own._plan }] }),
    ...(own.plan && { file: [say("The plan in the file"), own.plan] }),
  };
}

function beforeTheTest(plan) {
  const data = Object.entries(study().data ?? {}).filter(([key]) => FIXED_BEFORE_THE_TEST.includes(key));
  return { ...study(), data: Object.fromEntries(data), plan };
}

async function refreshPlan(name, title, plan) {
  const place = document.getElementById(`plan-${name}`);
  const tables = beforeTheTest(plan);
  const answer = await ask("plan", `plan-${name}`, { tables }, place);
  const heading = element("h3", {}, title);
  if (answer.problem) return fill(place, heading, element("p", { class: "note" }, problemOf(name, answer.problem)));
  const figures = answer.figures.map(([label, value]) => [element("dt", {}, label), element("dd", {}, value)]);
  function agree() {
    change(() => Object.assign(study(), { plan: answer.agreed, data: tables.data }));
    document.querySelector("#entry input, #entry button")?.focus();
  }
  const agreeing = button(`agree-${name}`, say("Agree on this plan"), agree, { class: "main" });
  fill(place, heading, element("dl", {}, figures), blocks(answer.lead), element("p", {}, agreeing), fold(`plan-${name}-all`, say("All the figures"), blocks(answer.details)));
}

function problemOf(name, problem) {
  const [table, key] = problem.field;
  const own = key === "consumer_risk" ? "requirement" : "_plan";
  const field = table === "plan" && name !== "file" ? [own, key] : problem.field;
  if (name !== "file" && document.getElementById(`${field.join(".")}-problem`)) {
    showProblem({ ...problem, field });
    return say("Complete the fields above.");
  }
  if (table === "requirement") return say("Complete the requirement in step 2.");
  return table === "source" ? say("Complete the sources in step 3.") : problemText(problem);
}

function agreedPlan() {
  const tables = () => ({ ...beforeTheTest(study().plan), report: work.draft.report });
  function giveUp() {
    tell(say("The plan and its results were set aside. Undo brings them back."));
    change(() => Object.assign(study(), beforeTheTest(), { plan: undefined }));
  }
  return [
    entry(),
    element("h3", {}, say("The agreed plan")),
    element("p", { class: "buttons" }, downloadButton("plan.html", say("Plan to sign (HTML)"), tables), downloadButton("plan.pdf", "PDF", tables), downloadButton("plan.zip", say("Agreed plan's file"), tables)),
    element("div", { id: "crew" }),
    element("p", {}, button("give-up", say("Give up this plan and its results"), giveUp)),
  ];
}
