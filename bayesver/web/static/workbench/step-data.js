// Step 1: what was tested, and its results.

import { element, select } from "./dom.js";
import { change, study, tell, valueAt } from "./draft.js";
import { form, otherKeys } from "./fields.js";
import { sheetOf, tableKeys } from "./sheet.js";
import { FIXED_BEFORE_THE_TEST, familyOf, isAgreed, metricOf, setMetric, tableNames } from "./studies.js";
import { say, setup } from "./words.js";

export function dataStep() {
  const family = familyOf();
  const hasTable = Boolean(study().data?.file);
  const locked = isAgreed();
  const agreed = family.conditions.filter((each) => FIXED_BEFORE_THE_TEST.includes(each.key));
  const others = family.conditions.filter((each) => !agreed.includes(each));
  return [
    element("div", { class: "form" }, metricField(), originField(["data"], family.results), family.unit && form(setup.shared.unit, study, [], { locked })),
    hasTable ? sheetOf(["data"]) : form(family.results, study, ["data"], { then: dropEmptyOrder }),
    element("div", { class: "form" }, form(others, study, ["data"]), form(agreed, study, ["data"], { locked })),
    otherKeys(study, ["data"], [...family.conditions, ...(hasTable ? tableKeys() : family.results)], locked ? FIXED_BEFORE_THE_TEST : []),
  ];
}

/** Step 4 leaves an empty list of failures, which its field cannot show. */
function dropEmptyOrder() {
  const { data } = study();
  for (const key of ["failed_trials", "failure_times"]) if (data.failures && data[key]?.length === 0) delete data[key];
}

function metricField() {
  const groups = Object.entries(setup.families).map(([name, family]) => {
    const own = Object.entries(setup.metrics).filter(([, metric]) => metric.family === name);
    const options = own.map(([key, metric]) => element("option", { value: key, selected: metric === metricOf() }, metric.label));
    return element("optgroup", { label: family.label }, options);
  });
  const list = element("select", { id: "requirement.metric", disabled: isAgreed(), onchange: ({ target }) => setMetric(target.value) }, groups);
  return labelled(list, say("What is required"), say("Changing this starts the requirement afresh."));
}

/** The choice between typing the results and reading them from one of the tables. */
export function originField(path, typedFields) {
  const file = valueAt(study(), path)?.file ?? null;
  const names = [...new Set([...tableNames(), ...(file ? [file] : [])])];
  function choose(name) {
    const hasTyped = typedFields.some(({ key }) => key in (valueAt(study(), path) ?? {}));
    if (hasTyped) tell(say("The results that you typed were set aside. Undo brings them back."));
    change(() => {
      const own = path.length === 1 ? (study().data ??= {}) : valueAt(study(), path);
      for (const each of [...tableKeys(), ...typedFields, "summary", "group_names"]) delete own[each.key ?? each];
      if (name) own.file = name;
    });
  }
  const list = select([...path, "file"].join("."), [[null, say("Typed here")], ...names.map((name) => [name, name])], file, choose);
  return labelled(list, say("Where the results are"), say("To read a workbook or a CSV file, drop it on this page."));
}

function labelled(control, label, help) {
  control.setAttribute("aria-describedby", `${control.id}-help`);
  return element("div", { class: "field" }, element("label", { for: control.id }, label), control, element("small", { id: `${control.id}-help` }, help));
}
