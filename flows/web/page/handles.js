import { announce, edit, events, move, newPoint, remove, spotOf, state, study } from "./draft.js";
import { map, onMap } from "./ground.js";

const handles = L.layerGroup().addTo(map);
const outlines = L.layerGroup().addTo(map);
const costed = L.layerGroup().addTo(map);
/** @type {Record<string, Spot>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {Choice} choice */
export function nameOf({ kind, index, corner }) {
  if (kind === "areas") return `No-go area ${index + 1}${corner === undefined ? "" : `, corner ${corner + 1}`}`;
  if (kind === "passes" || kind === "pins") return `${kind === "pins" ? "Pinned level" : "Place to pass"} ${index + 1}`;
  return index === 0 ? "Start" : index === state.draft[kind].length - 1 ? "End" : `PI ${index}`;
}

/** @param {Spot} spot @param {string} classes @param {string} html @param {string} title @param {number} size */
function marker([x, y], classes, html, title, size, draggable = true) {
  const icon = L.divIcon({ className: `handle ${classes}`, html, iconSize: [size, size] });
  const made = L.marker([y, x], { icon, title, draggable, zIndexOffset: 100 * size }).addTo(handles);
  const element = /** @type {HTMLElement} */ (made.getElement());
  element.ariaLabel = title;
  return { made, element };
}

/** @param {Choice} choice @param {string} label */
function addHandle(choice, label, locked = false) {
  const isChosen = JSON.stringify(choice) === JSON.stringify(state.chosen);
  const classes = `${choice.kind} ${locked ? "locked" : ""} ${isChosen ? "chosen" : ""}`;
  const { made, element } = marker(
    spotOf(choice),
    classes,
    label,
    nameOf(choice),
    choice.kind === "pins" ? 16 : label ? 20 : 12,
    !locked,
  );
  element.onfocus = () => {
    state.chosen = choice;
    for (const other of document.querySelectorAll(".handle")) other.classList.toggle("chosen", other === element);
    announce("chosen");
  };
  made.on("dragstart click", () => element.focus());
  made.on("drag", () => {
    move(choice, [made.getLatLng().lng, made.getLatLng().lat]);
    announce("moved");
  });
  made.on("dragend", () => edit());
  element.onkeydown = (event) => {
    const [arrow, [x, y]] = [ARROWS[event.key], spotOf(choice)];
    const step = (event.shiftKey ? 20 : 2) / 2 ** map.getZoom();
    if (arrow && !locked) edit(() => move(choice, [x + step * arrow[0], y + step * arrow[1]]));
    else if (event.key === "Delete" || event.key === "Backspace") remove(choice);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
}

/** @param {number} index That of the point after the leg. */
function addCurveHandle(index) {
  const [before, after] = state.draft.points.slice(index - 1);
  if (Math.hypot(after.x - before.x, after.y - before.y) * 2 ** map.getZoom() < 44) return;
  /** @type {Spot} */
  const middle = [(before.x + after.x) / 2, (before.y + after.y) / 2];
  const { made, element } = marker(
    middle,
    "adding",
    "+",
    `Add a curve before ${nameOf({ kind: "points", index })}`,
    14,
    false,
  );
  const add = () => {
    state.chosen = { kind: "points", index };
    edit((draft) => draft.points.splice(index, 0, { ...newPoint(middle), spiral_in: 0, spiral_out: 0 }));
  };
  made.on("click", add);
  element.onkeydown = (event) => event.key === "Enter" && add();
}

function drawHandles() {
  const { points, ends, passes, pins, areas } = state.draft;
  const hadFocus = document.activeElement?.classList.contains("handle");
  handles.clearLayers();
  for (const [index, { hold }] of points.entries()) {
    if (index) addCurveHandle(index);
    const label = index === 0 ? "S" : index === points.length - 1 ? "E" : String(index);
    addHandle({ kind: "points", index }, label, hold === "both" || hold === "position");
  }
  if (!points.length) for (const index of ends.keys()) addHandle({ kind: "ends", index }, "SE"[index]);
  for (const index of passes.keys()) addHandle({ kind: "passes", index }, "P");
  for (const index of pins.keys()) addHandle({ kind: "pins", index }, "L");
  for (const [index, { corners }] of areas.entries()) {
    addHandle({ kind: "areas", index }, "×");
    for (const corner of corners.keys()) addHandle({ kind: "areas", index, corner }, "");
  }
  if (hadFocus) /** @type {HTMLElement} */ (document.querySelector(".handle.chosen") ?? map.getContainer()).focus();
}

function drawOutlines() {
  const { points, passes, areas } = state.draft;
  outlines.clearLayers();
  const legs = onMap(points.flatMap(({ x, y }) => [x, y]));
  L.polyline(legs, { color: "#333", weight: 1, dashArray: "4 4", interactive: false }).addTo(outlines);
  for (const { x, y, within } of passes)
    L.circle([y, x], { radius: within, color: "#007a5a", weight: 1, interactive: false }).addTo(outlines);
  for (const { corners } of areas)
    L.polygon(onMap(corners.flat()), { color: "#b00020", weight: 1.5, interactive: false }).addTo(outlines);
}

function drawRoad() {
  costed.clearLayers();
  if (!state.road) return;
  const { footprint, line, structures } = state.road;
  L.polygon(footprint.map(onMap), { color: "#a87800", weight: 0.7, fillOpacity: 0.3, interactive: false }).addTo(
    costed,
  );
  L.polyline(structures.map(onMap), { color: "#222", weight: 8, lineCap: "butt", interactive: false }).addTo(costed);
  L.polyline(onMap(line), { color: "#c44a00", weight: 2.5, interactive: false }).addTo(costed);
}

export function fitMap() {
  const { points, ends } = state.draft;
  const spots = points.length > 1 ? points.flatMap(({ x, y }) => [x, y]) : ends.length > 1 ? ends.flat() : study.bounds;
  map.fitBounds(L.latLngBounds(onMap(spots)).pad(spots === study.bounds ? 0 : 0.15), { animate: false });
}

map.on("zoomend", drawHandles);
events.addEventListener("edited", drawHandles);
for (const name of ["edited", "moved"]) events.addEventListener(name, drawOutlines);
events.addEventListener("costed", drawRoad);
