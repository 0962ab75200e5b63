// The report's own blocks, as the server words them.

import { element } from "./dom.js";
import { say } from "./words.js";

const KINDS = {
  Headline: (block) => element("p", { class: `headline ${block.tone}` }, block.text),
  Paragraph: (block) => element("p", { class: "lines" }, block.text),
  Caution: (block) => element("p", { class: "caution" }, element("strong", {}, say("Warning: ")), block.text),
  Grid: grid,
};

export function blocks(list) {
  return list.map((block) => KINDS[block.kind](block));
}

export function problemText(problem) {
  return [element("strong", {}, problem.text), problem.detail && element("small", { lang: "en" }, problem.detail)];
}

function grid({ caption, headings, rows, text_columns }) {
  const line = (tag, cells) =>
    element("tr", {}, cells.map((cell, at) => element(tag, { class: at < text_columns ? "text" : null }, cell)));
  const body = element("tbody", {}, rows.map((row) => line("td", row)));
  const table = element("table", {}, caption && element("caption", {}, caption), element("thead", {}, line("th", headings)), body);
  return element("div", { class: "grid" }, table);
}
