// Step 5: the overall verdict, the report, and the files behind it.

import { ask, forget } from "./asking.js";
import { blocks, problemText } from "./blocks.js";
import { element, fill } from "./dom.js";
import { work } from "./draft.js";
import { form, otherKeys, showProblem } from "./fields.js";
import { downloadButton } from "./files.js";
import { linkTo } from "./verdict.js";
import { say, setup } from "./words.js";

const contract = () => work.draft;

export function downloadStep() {
  return [
    element("div", { id: "overall", role: "status" }),
    element("p", { class: "buttons" },
      downloadButton("report.html", say("Report to sign (HTML)"), contract, { class: "main" }),
      downloadButton("report.pdf", "PDF", contract),
      downloadButton("contract.zip", say("Contract with its tables (ZIP)"), contract),
      downloadButton("result.json", say("Result (JSON)"), contract)),
    element("p", { class: "note" }, say("Keep the ZIP file: drop it on this page to go on with the work. Unpacked, it gives the same result with `bayesver verify contract.toml`.")),
    element("h3", {}, say("The report's cover")),
    element("div", { class: "form" }, form(setup.shared.contract, contract, []), form(setup.shared.report, contract, ["report"])),
    otherKeys(contract, ["report"], setup.shared.report),
    otherKeys(contract, [], ["title", "report", "study"]),
  ];
}

export async function refreshOverall() {
  const place = document.getElementById("overall");
  if (!place) return forget("overall");
  const { problem, blocks: found } = await ask("overall", "overall", { tables: work.draft }, place);
  showProblem(problem);
  if (!problem) return fill(place, blocks(found));
  const [table, at, ...field] = problem.field;
  const link = table === "study" && linkTo(at, field, say("Go to requirement {number}", { number: at + 1 }));
  fill(place, element("div", { class: "question" }, element("p", {}, say("There is no report yet.")), problemText({ ...problem, detail: problem.whole }), link));
}
