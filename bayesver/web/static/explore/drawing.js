// The drawing: nodes and arcs where the server's layout puts them, with zooming and dragging.

const byId = (id) => document.getElementById(id);
const arcs = [];
let size = [1, 1];
let zoom = 1;

function withArrowhead(points) {
  const [[x0, y0], [x, y]] = points.slice(-2);
  const angle = Math.atan2(y - y0, x - x0);
  const barb = (turn) => `${x - 9 * Math.cos(angle + turn)},${y - 9 * Math.sin(angle + turn)}`;
  return `M${points.join(" ")} M${barb(0.45)} ${x},${y} ${barb(-0.45)}`;
}

export function place(layout, cardOf) {
  size = layout.size;
  for (const { name, box } of layout.nodes) {
    const [left, top, right, bottom] = box;
    Object.assign(cardOf(name).style, { left: `${left}px`, top: `${top}px`, width: `${right - left}px`, height: `${bottom - top}px` });
  }
  byId("links").replaceChildren();
  arcs.length = 0;
  for (const { parent, child, points } of layout.arcs) {
    const path = byId("links").appendChild(document.createElementNS(byId("links").namespaceURI, "path"));
    path.setAttribute("d", withArrowhead(points));
    arcs.push({ parent, child, path });
  }
  Object.assign(byId("drawing").style, { width: `${size[0]}px`, height: `${size[1]}px` });
}

// Returns the node with its neighbours.
export function highlightArcs(name) {
  const near = new Set();
  for (const { path, parent, child } of arcs) {
    path.classList.toggle("incoming", child === name);
    path.classList.toggle("outgoing", parent === name);
    if (parent !== name && child !== name) continue;
    near.add(parent).add(child);
    byId("links").append(path); // to the top
  }
  byId("links").classList.toggle("one-node", near.size > 0);
  return near;
}

export function cutArcsInto(forced) {
  for (const { path, child } of arcs) path.classList.toggle("cut", forced.has(child));
}

// The point of the window at (x, y), by default its centre, stays where it is.
function zoomTo(wanted, x = byId("network").clientWidth / 2, y = byId("network").clientHeight / 2) {
  const [view, next] = [byId("network"), Math.min(Math.max(wanted, 0.02), 2)];
  const [left, top] = [((view.scrollLeft + x) * next) / zoom - x, ((view.scrollTop + y) * next) / zoom - y];
  zoom = next;
  byId("drawing").style.transform = `scale(${zoom})`;
  Object.assign(byId("extent").style, { width: `${Math.floor(size[0] * zoom)}px`, height: `${Math.floor(size[1] * zoom)}px` });
  byId("zoom").value = `${Math.round(100 * zoom)}%`;
  view.scrollTo(left, top);
}

const widthFits = () => (byId("network").offsetWidth - 18) / size[0];
export const fitToWindow = () => zoomTo(Math.min(widthFits(), (byId("network").offsetHeight - 2) / size[1], 1));

export function fitReadably() {
  zoomTo(Math.min(Math.max(widthFits(), 0.6), 1));
  byId("network").scrollTo((size[0] * zoom - byId("network").clientWidth) / 2, 0);
}

export function bringIntoView(card) {
  if (zoom < 0.6) zoomTo(0.8);
  card.scrollIntoView({ block: "center", inline: "center" });
}

byId("smaller").addEventListener("click", () => zoomTo(zoom / 1.25));
byId("larger").addEventListener("click", () => zoomTo(zoom * 1.25));
byId("fit").addEventListener("click", fitToWindow);
byId("network").addEventListener(
  "wheel",
  (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const { left, top } = byId("network").getBoundingClientRect();
    zoomTo(zoom * 2 ** (-event.deltaY / 400), event.clientX - left, event.clientY - top);
  },
  { passive: false },
);
byId("extent").addEventListener("pointerdown", (event) => {
  if (event.pointerType !== "mouse" || event.target.closest(".node")) return;
  event.preventDefault();
  byId("extent").setPointerCapture(event.pointerId);
});
byId("extent").addEventListener("pointermove", ({ pointerId, movementX, movementY }) => {
  if (byId("extent").hasPointerCapture(pointerId)) byId("network").scrollBy(-movementX, -movementY);
});
