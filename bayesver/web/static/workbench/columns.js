// The head of a sheet's column: what it is read as, and which of its values are kept.

import { element, fold, select } from "./dom.js";
import { familyOf } from "./studies.js";
import { say } from "./words.js";

const LISTS = ["ignore_columns", "start_column", "end_column", "skip_rows", "keep_rows"];
const listed = (value) => [value ?? []].flat();
const folded = (text) => String(text).normalize("NFKC").trim().toLowerCase();

/** Adds the keys of a choice to those of a table. */
export function withKeys(own, keys) {
  for (const [key, value] of Object.entries(keys)) {
    if (key === "where") own.where = { ...own.where, ...value };
    else own[key] = Array.isArray(value) ? [...listed(own[key]), ...value] : value;
  }
}

export function columnHead(id, column, keys, edit, hasGroups) {
  const roles = { ...familyOf().roles, ...(hasGroups && { group_column: say("Programme") }), ignore_columns: say("Ignored") };
  const role = Object.keys(roles).find((key) => listed(keys[key]).some((name) => isNamed(column, name))) ?? null;
  const options = [[null, column.is_read && !role ? say("Read automatically") : "–"], ...Object.entries(roles)];
  const title = column.heading || column.letter;
  function choose(own, chosen) {
    if (role) setNames(own, role, listed(own[role]).filter((name) => !isNamed(column, name)));
    if (chosen) setNames(own, chosen, [...(LISTS.includes(chosen) ? listed(own[chosen]) : []), column.name]);
  }
  const about = { "aria-label": say("Read {name} as", { name: title }) };
  const list = select(`${id}-role-${column.letter}`, options, role, (chosen) => edit((own) => choose(own, chosen)), about);
  const isRead = column.is_read || (role && role !== "ignore_columns");
  return element("th", { scope: "col", class: isRead ? "is-read" : null }, element("span", {}, title), list, filter(id, column, keys, edit));
}

function filter(id, column, keys, edit) {
  const key = Object.keys(keys.where ?? {}).find((name) => isNamed(column, name));
  const wanted = key === undefined ? null : listed(keys.where[key]).map(String);
  const values = column.values ?? (wanted ?? []).map((value) => [value]);
  if (!wanted && values.length < 2) return null;
  const isKept = (value) => wanted?.some((each) => folded(each) === folded(value)) ?? false;
  function toggle(own, value) {
    const kept = isKept(value) ? wanted.filter((each) => folded(each) !== folded(value)) : [...(wanted ?? []), value];
    const { [key]: _, ...others } = own.where ?? {};
    own.where = kept.length ? { ...others, [column.name]: kept } : others;
  }
  const absent = (wanted ?? []).filter((each) => !values.some(([value]) => folded(value) === folded(each))).map((each) => [each, 0]);
  const boxes = [...values, ...absent].map(([value, count], at) => {
    const box = element("input", { id: `${id}-keep-${column.letter}-${at}`, type: "checkbox", checked: isKept(value), onchange: () => edit((own) => toggle(own, value)) });
    return element("label", {}, box, value || say("(blank)"), count !== undefined && element("small", {}, ` (${count})`));
  });
  const label = wanted ? say("Only: {values}", { values: wanted.join(", ") }) : say("Keep only…");
  return fold(`${id}-filter-${column.letter}`, label, element("div", { class: "values" }, boxes));
}

function isNamed(column, name) {
  return [column.name, column.heading].map(folded).includes(folded(name)) || name === column.letter || name === column.number;
}

function setNames(own, key, names) {
  if (names.length) own[key] = names.length === 1 ? names[0] : names;
  else delete own[key];
}
