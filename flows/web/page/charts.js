import { part, refuse } from "./common.js";
import { edit, events, state, study } from "./draft.js";
import { map } from "./ground.js";

const { units } = study;
const HEIGHT = 160;
const marker = L.circleMarker([0, 0], { color: "#7b2fbe", radius: 6, interactive: false });

/** @param {string} id @param {object[]} series */
function chart(id, series) {
  /** @param {{cursor: {idx?: number | null}}} plot */
  const follow = ({ cursor: { idx } }) => {
    if (idx == null || !state.road) marker.remove();
    else marker.setLatLng([state.road.spots[2 * idx + 1], state.road.spots[2 * idx]]).addTo(map);
  };
  const made = new uPlot(
    {
      width: part(id).clientWidth,
      height: HEIGHT,
      legend: { show: false },
      scales: { x: { time: false } },
      axes: [{ size: 26 }, { size: 62 }],
      cursor: { drag: { x: false } },
      series: [{}, ...series.map((one) => ({ points: { show: false }, ...one }))],
      hooks: { setCursor: [follow] },
    },
    [[], ...series.map(() => [])],
    part(id),
  );
  new ResizeObserver(() => made.setSize({ width: part(id).clientWidth, height: HEIGHT })).observe(part(id));
  return made;
}

const profile = chart("profile", [
  { stroke: "#555" },
  { stroke: "#c44a00", width: 2 },
  { stroke: "#005a9c", points: { show: true, size: 9, fill: "#005a9c" } },
]);
const mass = chart("mass", [{ stroke: "#a87800", fill: "#a8780033" }]);
part("profile-title").textContent = `Road and ground by station, ${units.length}. Click to pin a level.`;
part("mass-title").textContent = `Mass haul, ${units.volume}`;

/** @param {number} station @param {number} elevation Both are in the user's units. */
function pin(station, elevation) {
  if (!state.road) return;
  const { stations, spots } = state.road;
  const next = stations.findIndex((one) => one >= station);
  if (next < 1) return refuse(new Error(`Pin a station between ${stations[0]} and ${stations.at(-1)}.`));
  const share = (stations[next] - station) / (stations[next] - stations[next - 1]);
  const [x, y] = [0, 1].map((axis) => spots[2 * next + axis] * (1 - share) + spots[2 * next - 2 + axis] * share);
  state.chosen = { kind: "pins", index: state.draft.pins.length };
  edit((draft) => draft.pins.push({ x, y, elevation: elevation * units.metres }));
}

profile.over.onclick = (/** @type {MouseEvent} */ { offsetX, offsetY }) =>
  pin(profile.posToVal(offsetX, "x"), Math.round(10 * profile.posToVal(offsetY, "y")) / 10);
part("pinning").onsubmit = (event) => {
  event.preventDefault();
  pin(part("pin-station").valueAsNumber, part("pin-elevation").valueAsNumber);
};

events.addEventListener("costed", () => {
  const { stations = [], ground = [], levels = [], spots = [], mass: ordinates = [] } = state.road ?? {};
  /** @type {(number | null)[]} */
  const pinned = stations.map(() => null);
  for (const { x, y, elevation } of state.road ? state.draft.pins : []) {
    const apart = stations.map((_, at) => Math.hypot(spots[2 * at] - x, spots[2 * at + 1] - y));
    pinned[apart.indexOf(Math.min(...apart))] = elevation / units.metres;
  }
  profile.setData([stations, ground, levels, pinned]);
  mass.setData([stations, ordinates]);
});
