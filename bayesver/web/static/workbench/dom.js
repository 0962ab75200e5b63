// Elements are built, never parsed, so users' text stays text.

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) made.setAttribute(name, value === true ? "" : value);
  }
  made.append(...present(children));
  return made;
}

export function button(id, label, onclick, attributes = {}) {
  return element("button", { id, type: "button", onclick, ...attributes }, label);
}

/** Options are pairs of a value and a label. Values may be of any type. */
export function select(id, options, chosen, choose, attributes = {}) {
  const onchange = (event) => choose(options[event.target.selectedIndex][0]);
  const items = options.map(([value, label]) => element("option", { selected: value === chosen }, label));
  return element("select", { id, onchange, ...attributes }, items);
}

const opened = new Set();
let owner;

/** Folds are open for one requirement only. */
export function foldsBelongTo(requirement) {
  if (requirement !== owner) opened.clear();
  owner = requirement;
}

/** A fold that stays open when the page is drawn again. */
export function fold(id, label, ...children) {
  const ontoggle = (event) => (event.target.open ? opened.add(id) : opened.delete(id));
  return element("details", { open: opened.has(id), ontoggle }, element("summary", { id }, label), children);
}

/** Replaces the contents, and keeps the keyboard's place and whatever was scrolled. */
export function fill(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  const scrolled = [...parent.querySelectorAll(".scrolls")].map((each) => [each.id, each.scrollTop, each.scrollLeft]);
  parent.replaceChildren(...present(children));
  for (const [id, top, left] of scrolled) document.getElementById(id)?.scrollTo(left, top);
  if (!focused) return;
  const again = focused.id && document.getElementById(focused.id);
  if (!again || again.disabled) parent.tabIndex = -1;
  (again && !again.disabled ? again : parent).focus({ preventScroll: true });
}

function present(children) {
  return children.flat(Infinity).filter((child) => child || child === 0);
}
