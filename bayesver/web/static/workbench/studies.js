// Making and changing a requirement.

import { change, study, tell, work } from "./draft.js";
import { say, setup } from "./words.js";

export const FIXED_BEFORE_THE_TEST = ["factor", "known_log_sd"];
const OF_ANY_METRIC = ["confidence", "consumer_risk"];

export function metricOf(each = study()) {
  return setup.metrics[String(each.requirement?.metric).trim().toLowerCase()] ?? setup.metrics.fdr;
}

export function familyOf(each = study()) {
  return setup.families[metricOf(each).family];
}

export function nameOf(each, at) {
  return `${at + 1}. ${each.title || metricOf(each).label}`;
}

/** Of a field that holds a time, or a rate. */
export function unitOf(key) {
  const { unit } = study() ?? {};
  return (unit && metricOf().units[key]?.replace("{unit}", () => unit)) || "";
}

export function isAgreed() {
  return Boolean(study().plan?.agreed);
}

export function tableNames() {
  return Object.keys(work.draft._files);
}

/** The consumer's risk is stated from the start, and follows the confidence until it is changed. */
export function newStudy(file) {
  return {
    requirement: { metric: "fdr", confidence: 0.9, consumer_risk: 0.1, _risk_follows: true },
    data: file ? { file } : {},
  };
}

export function addStudy() {
  const file = study()?.data?.file ?? tableNames()[0];
  Object.assign(work.view, { study: work.draft.study.length, step: "data" });
  change((draft) => draft.study.push(newStudy(file)));
  document.getElementById("requirement.metric").focus();
}

export function removeStudy(at) {
  tell(say("The requirement was removed. Undo brings it back."));
  change((draft) => draft.study.splice(at, 1));
}

/** What was said of another quantity cannot stay. A test's times or running can. */
export function setMetric(metric) {
  change(() => {
    const own = study();
    const before = metricOf(own).family;
    const kept = Object.entries(own.requirement ?? {}).filter(([key]) => OF_ANY_METRIC.includes(key) || key.startsWith("_"));
    own.requirement = { metric, ...Object.fromEntries(kept) };
    for (const key of ["source", "fusion", "plan", "_plan"]) delete own[key];
    const isPassFail = !familyOf(own).unit;
    if (metricOf(own).family === before && !isPassFail) return;
    own.data = Object.fromEntries(Object.entries(own.data ?? {}).filter(([key]) => ["file", "sheet"].includes(key)));
    if (isPassFail) delete own.unit;
    else own.unit = familyOf(own).unit;
  });
}

export function followConfidence(key) {
  const { requirement } = study();
  if (key === "consumer_risk") delete requirement._risk_follows;
  if (key !== "confidence" || !requirement._risk_follows) return;
  const typed = requirement.confidence;
  const confidence = typeof typed === "string" && typed.endsWith("%") ? Number(typed.slice(0, -1)) / 100 : typed;
  if (!(confidence > 0.5 && confidence < 1)) return;
  requirement.consumer_risk = Number((1 - confidence).toFixed(12));
  document.getElementById("requirement.consumer_risk").value = requirement.consumer_risk;
}
