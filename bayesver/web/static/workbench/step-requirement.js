// Step 2: the requirement.

import { button, element } from "./dom.js";
import { position, study } from "./draft.js";
import { form, otherKeys } from "./fields.js";
import { familyOf, followConfidence, isAgreed, metricOf, removeStudy } from "./studies.js";
import { say, setup } from "./words.js";

const OF_A_STUDY = ["title", "unit", "requirement", "data", "source", "fusion", "plan"];

export function requirementStep() {
  const locked = isAgreed();
  return [
    locked && element("p", { class: "note" }, say("The plan is agreed, so the requirement cannot change.")),
    element("div", { class: "form" }, form(setup.shared.title, study, []), familyOf().unit && form(setup.shared.unit, study, [], { locked })),
    form(metricOf().fields, study, ["requirement"], { locked, then: followConfidence }),
    otherKeys(study, ["requirement"], ["metric", ...metricOf().fields], locked ? Object.keys(study().requirement) : []),
    otherKeys(study, [], OF_A_STUDY),
    element("p", {}, button("remove-requirement", say("Remove this requirement"), () => removeStudy(position()))),
  ];
}
