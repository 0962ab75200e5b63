// During a test: results entered one at a time, in their order.

import { button, element } from "./dom.js";
import { change, study } from "./draft.js";
import { asNumber } from "./fields.js";
import { familyOf } from "./studies.js";
import { say } from "./words.js";

const ENTRIES = { trials, running, repairs };

export function entry() {
  const data = study().data ?? {};
  const isInOrder = !data.file && !data.summary && (!data.failures || data.failed_trials || data.failure_times);
  const controls = isInOrder && ENTRIES[familyOf().entry];
  if (!controls) return element("p", { class: "note" }, say("Give the results in step 1. The agreed plan decides on them."));
  const help = element("p", { class: "note" }, say("Enter each result as it comes. Undo takes back the last one."));
  return element("section", { id: "entry", class: "card" }, element("h3", {}, say("The test")), help, controls(data), element("p", { id: "entry-status" }));
}

/** Once the plan has decided, a further result would not count. */
export function showStatus(answer) {
  const place = document.getElementById("entry-status");
  if (!place) return;
  const isOver = ["accept", "reject"].includes(answer?.status);
  place.textContent = isOver ? say("The plan has decided: stop the test, and download the report in step 5.") : "";
  for (const each of document.querySelectorAll("#entry button")) each.setAttribute("aria-disabled", String(isOver));
}

function adding(id, label, edit, attributes = {}) {
  const add = ({ target }) => target.getAttribute("aria-disabled") === "true" || edit();
  return button(id, label, add, attributes);
}

function record(results) {
  change(() => Object.assign((study().data ??= {}), results));
}

function trials({ trials: done = 0, failed_trials: failed = [] }) {
  const add = (now) => record({ trials: done + 1, failures: now.length, failed_trials: now });
  const marks = Array.from({ length: Math.min(done, 5000) || 0 }, (_, at) => (failed.includes(at + 1) ? "✗" : "✓"));
  return [
    element("p", { class: "buttons" },
      element("strong", {}, say("Trial {number}:", { number: done + 1 })),
      adding("entry-pass", say("Passed"), () => add(failed), { class: "main" }),
      adding("entry-fail", say("Failed"), () => add([...failed, done + 1]))),
    element("p", { class: "path" }, marks.join("").replace(/.{10}/g, "$& ")),
  ];
}

function running({ time: before = 0, failure_times: failed = [] }) {
  const [field, typed] = timeField(say("Total time on test so far ({unit})", { unit: study().unit ?? "" }), before);
  function add(hasFailed) {
    const time = typed();
    const times = hasFailed ? [...failed, time] : failed;
    if (time) record({ time, failures: times.length, failure_times: times });
  }
  return [
    field,
    element("p", { class: "buttons" }, adding("entry-pass", say("No new failure"), () => add(false), { class: "main" }), adding("entry-fail", say("A failure at this time"), () => add(true))),
    element("p", { class: "path" }, before > 0 && say("So far: {time}. Failures at: {times}.", { time: before, times: failed.join(", ") || "–" })),
  ];
}

function repairs({ times = [] }) {
  const [field, typed] = timeField(say("Time of repair {number} ({unit})", { number: times.length + 1, unit: study().unit ?? "" }), 0);
  function add() {
    const time = typed();
    if (time) record({ times: [...times, time] });
  }
  const adder = adding("entry-pass", say("Add this repair"), add, { class: "main" });
  field.addEventListener("keydown", (event) => event.key === "Enter" && adder.click());
  return [field, element("p", { class: "buttons" }, adder), element("p", { class: "path" }, times.join(", "))];
}

/** The field, and a function that gives its time or says why it cannot. */
function timeField(label, least) {
  const input = element("input", { id: "entry-time", autocomplete: "off", "aria-describedby": "entry-fault" });
  const fault = element("div", { id: "entry-fault", class: "fault", role: "alert" });
  function typed() {
    const time = asNumber(input.value);
    if (typeof time === "number" && time > 0 && time >= least) return time;
    fault.textContent = least ? say("Write the total so far, which is at least {least}.", { least }) : say("Write a number above 0.");
    input.focus();
  }
  return [element("div", { class: "field" }, element("label", { for: input.id }, label), input, fault), typed];
}
