import { part, showTab } from "./common.js";
import { edit, events, newPoint, setting, state } from "./draft.js";
import { map, onMap } from "./ground.js";

/** @type {Record<string, string>} */
const HINTS = {
  ends: "Click the start, and then the end.",
  points: "Click the start, each intersection point, and the end. Then press Escape, or double-click.",
  areas: "Click each corner. Then press Escape, or double-click.",
  passes: "Click a place that the road must pass.",
};
let tool = "";
/** @type {Spot[]} */
let clicked = [];
const sketch = L.polyline([], { color: "#7b2fbe", weight: 2, interactive: false }).addTo(map);
const lastSpot = L.circleMarker([0, 0], { color: "#7b2fbe", radius: 3, interactive: false });

function hint() {
  const { points, ends } = state.draft;
  const idle =
    ends.length > 1 ? "Find routes under Search." : "Place two ends to find routes between them, or draw a baseline.";
  part("hint").textContent = HINTS[tool] ?? (points.length > 1 ? "" : idle);
}

/** Ends what was being drawn. @param {string} next */
export function useTool(next) {
  const [was, spots] = [tool, clicked];
  [tool, clicked] = [next, []];
  edit((draft) => {
    if (was === "ends" && spots.length === 2) Object.assign(draft, { ends: spots, points: [] });
    if (was === "points" && spots.length > 1) draft.points = spots.map(newPoint);
    if (was === "areas" && spots.length > 2) draft.areas.push({ corners: spots });
    if (was === "passes") for (const [x, y] of spots) draft.passes.push({ x, y, within: 2 * setting("road.width", 5) });
  });
  if (spots.length > 1 && was !== "areas") showTab(was === "ends" ? "search" : "road");
  sketch.setLatLngs([]);
  lastSpot.remove();
  part("map").classList.toggle("placing", Boolean(tool));
  for (const button of part("tools").querySelectorAll("button"))
    button.ariaPressed = String(button.dataset.tool === tool);
  if (tool) part("map").focus();
  hint();
}

/** @param {L.LatLng} spot */
function place(spot) {
  const last = clicked.at(-1);
  const isRepeat = last && Math.hypot(last[0] - spot.lng, last[1] - spot.lat) * 2 ** map.getZoom() < 4;
  if (!tool) return;
  if (!isRepeat) clicked.push([spot.lng, spot.lat]);
  sketch.setLatLngs(onMap(clicked.flat()));
  lastSpot.setLatLng(spot).addTo(map);
  if (isRepeat || tool === "passes" || (tool === "ends" && clicked.length === 2)) useTool("");
}

map.on("click", (event) => place(event.latlng));
part("map").addEventListener(
  "keydown",
  (event) => event.key === "Enter" && event.target === part("map") && place(map.getCenter()),
);
document.addEventListener("keydown", (event) => event.key === "Escape" && useTool(""), true);
for (const button of part("tools").querySelectorAll("button"))
  button.onclick = () => useTool(button.dataset.tool ?? "");
events.addEventListener("edited", hint);
