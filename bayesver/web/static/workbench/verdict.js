// The verdict beside the form. It follows every change, and an old one is never left standing as if it were new.

import { ask, forget } from "./asking.js";
import { blocks, problemText } from "./blocks.js";
import { button, element, fill, fold } from "./dom.js";
import { look, position, study, work } from "./draft.js";
import { showStatus } from "./entry.js";
import { showProblem } from "./fields.js";
import { say, setup } from "./words.js";

const MOST_KEPT = 200;
const PICTURE_PAUSE = 150;
const STEP_OF = { data: "data", source: "sources", fusion: "sources", plan: "plan" };
const known = new Map();
const words = element("div", { role: "status" });
const pictures = element("div");
const rest = element("div");
let drawing;
let drawn;

/** Without the page's own notes, which change nothing. */
function keyOf(tables) {
  return JSON.stringify([{ ...tables, _plan: null }, work.draft._files, setup.language]);
}

export function knownAnswer(tables) {
  return known.get(keyOf(tables));
}

/** `onKnown` is called whenever another requirement's verdict has arrived. */
export async function refreshVerdict(onKnown) {
  const panel = document.getElementById("verdict");
  if (!panel.contains(words)) panel.append(words, pictures, rest);
  clearTimeout(drawing);
  for (const lane of ["verdict", "pictures", "others"]) forget(lane);
  if (!study()) return;
  if (drawn !== keyOf(study())) pictures.setAttribute("aria-busy", "true");
  const answer = await judged(study(), "verdict", panel);
  panel.removeAttribute("aria-busy");
  show(answer);
  onKnown();
  if (!answer.problem && drawn !== keyOf(study())) drawing = setTimeout(draw, PICTURE_PAUSE);
  for (const other of work.draft.study.filter((each) => !knownAnswer(each))) {
    await judged(other, "others");
    onKnown();
  }
}

async function judged(tables, lane, busy) {
  const key = keyOf(tables);
  const answer = known.get(key) ?? (await ask("verdict", lane, { tables }, busy));
  if (known.size > MOST_KEPT) known.clear();
  if (!answer.problem || answer.problem.field.length) known.set(key, answer);
  return answer;
}

function show(answer) {
  const { problem } = answer;
  const beside = work.view.step === "download" ? null : showProblem(problem);
  const crew = document.getElementById("crew");
  if (crew) fill(crew, blocks(answer.crew ?? []));
  showStatus(answer);
  if (!problem) {
    fill(words, blocks(answer.lead));
    fill(rest, blocks(answer.rest), fold("all-figures", say("All the figures"), blocks(answer.details)));
    if (drawn === keyOf(study())) pictures.removeAttribute("aria-busy");
    return;
  }
  const asksFor = problem.field[0] === "requirement" && problem.is_blank ? say("State the requirement") : say("Go to what is needed");
  const said = beside || problem.is_blank ? null : element("p", { class: "fault" }, problemText(problem));
  fill(words, element("p", { class: "headline plain" }, say("No verdict yet.")), said, problem.field.length > 0 && linkTo(position(), problem.field, asksFor));
  fill(pictures);
  fill(rest);
  drawn = null;
}

async function draw() {
  const key = keyOf(study());
  const answer = await ask("verdict_pictures", "pictures", { tables: study() }, pictures);
  drawn = key;
  fill(pictures, (answer.pictures ?? []).map(({ source, caption }) =>
    element("figure", {}, element("img", { src: source, alt: caption }), element("figcaption", { "aria-hidden": "true" }, caption))));
}

export function linkTo(at, field, label) {
  function go() {
    look({ study: at, step: STEP_OF[field[0]] ?? "requirement" });
    const id = field.join(".");
    const control = document.getElementById(id) ?? document.getElementById(`${id}.0`);
    control?.closest("details")?.setAttribute("open", "");
    control?.focus();
  }
  return element("p", {}, button(`go-to-${at}`, label, go));
}
