import { call, figure, make, part, refuse, row, showTab } from "./common.js";
import { edit, events, state, study } from "./draft.js";
import { map, onMap } from "./ground.js";

const COLOURS = ["#0072b2", "#007a5a", "#a0308f", "#6b5a00"];
const best = L.polyline([], { color: "#7b2fbe", weight: 3, dashArray: "6 5", interactive: false }).addTo(map);
const lines = L.layerGroup().addTo(map);
/** The roads that are compared, by their labels. @type {Map<string, Run["roads"][0]>} */
const compared = new Map();
let isRunning = false;

/** @param {string | null} run @param {number} option */
export async function exportRoad(run, option) {
  showTab("files");
  part("downloads").replaceChildren();
  part("exporting").textContent = "Writing the files…";
  /** @type {string[]} */
  const files = await call("export", { draft: state.draft, run, option }).catch((error) => refuse(error) ?? []);
  part("exporting").textContent = files.length
    ? `The files of ${run ? `road ${option} of run ${run}` : "the road as it was on the map"}:`
    : "";
  const link = (/** @type {string} */ file) => make("a", { href: `files/${file}`, download: "" }, file.split("/")[1]);
  part("downloads").replaceChildren(...files.map((file) => make("li", {}, link(file))));
}

function drawTable() {
  const roads = [
    ...compared.values(),
    ...(state.road && document.body.dataset.standing === "exact" ? [state.road] : []),
  ];
  const labels = [...new Set(roads.flatMap((road) => road.items.map(([label]) => label)))];
  const heads = [...compared.keys(), "On the map"].slice(0, roads.length).map((label) => make("span", {}, label));
  for (const at of [...compared.keys()].keys()) heads[at].style.color = COLOURS[at % COLOURS.length];
  const rows = [
    row(["", ...heads], "th"),
    ...labels.map((label) => row([label, ...roads.map((road) => figure(Object.fromEntries(road.items)[label] ?? 0))])),
    row(["total", ...roads.map((road) => make("b", {}, figure(road.cost)))]),
    row([`length, ${study.units.length}`, ...roads.map((road) => figure(road.length))]),
  ];
  part("compared").replaceChildren(...(compared.size ? rows : []));
}

function drawCompared() {
  lines.clearLayers();
  for (const [at, { line }] of [...compared.values()].entries()) {
    L.polyline(onMap(line), { color: COLOURS[at % COLOURS.length], weight: 2, interactive: false }).addTo(lines);
  }
  drawTable();
}

/** A point that the search did not move keeps its lock. @param {Point[]} points */
function adopt(points) {
  edit((draft) => {
    const same = (/** @type {Point} */ point) =>
      draft.points.find(({ x, y }) => Math.hypot(x - point.x, y - point.y) < 0.01);
    const before = (/** @type {number} */ at) =>
      points.length === draft.points.length ? draft.points[at] : same(points[at]);
    draft.points = points.map((point, at) => ({ ...point, entry: before(at)?.entry, hold: same(point)?.hold }));
  });
}

/** The roads of the run `fresh` are compared. @param {string} [fresh] */
async function listRuns(fresh) {
  /** @type {Run[]} */
  const runs = await call("runs");
  if (fresh) compared.clear();
  const entries = runs.flatMap((run) => {
    const when = new Date(run.when);
    const roads = run.roads.map((road, at) => {
      const label = `${when.toLocaleTimeString("en-GB")} #${at + 1}`;
      if (run.id === fresh) compared.set(label, road);
      const box = make("input", { type: "checkbox", checked: compared.has(label) });
      box.onchange = () => {
        if (!compared.delete(label)) compared.set(label, road);
        drawCompared();
      };
      const use = make("button", { type: "button", onclick: () => adopt(road.points) }, "Use");
      const write = make("button", { type: "button", onclick: () => exportRoad(run.id, at + 1) }, "Export");
      return make("div", { className: "row" }, make("label", {}, box, ` #${at + 1}: ${figure(road.cost)}`), use, write);
    });
    return [make("h2", {}, `${when.toLocaleString("en-GB")}, ${run.kind}`), ...roads];
  });
  part("runs").replaceChildren(...(entries.length ? entries : [make("p", {}, "This study has no runs yet.")]));
  drawCompared();
}

function drawButtons() {
  const { points, ends } = state.draft;
  part("optimize").disabled = isRunning || points.length < 2;
  part("routes").disabled = isRunning || (points.length < 2 && !ends.length);
  part("stop").disabled = !isRunning;
  part("share").hidden = !isRunning;
}

/** @type {Record<string, string>} */
const ENDINGS = {
  done: "Done. Use puts a road on the map.",
  stopped: "Stopped. If it had a road by then, that is listed below.",
  failed: "The search failed: ",
};

export async function followSearch() {
  const status = await call("search_status").catch((error) => ({ state: "failed", message: error.message }));
  isRunning = status.state === "running";
  drawButtons();
  best.setLatLngs(isRunning ? onMap(status.line ?? []) : []);
  part("share").value = status.share ?? 0;
  part("progress").className = status.message ? "alert" : "";
  const soFar = status.cost ? `. The best so far costs about ${figure(status.cost)}.` : "…";
  part("progress").textContent = isRunning
    ? status.stage + soFar
    : (ENDINGS[status.state] ?? "") + (status.message ?? "");
  if (isRunning) setTimeout(followSearch, 400);
  else await listRuns(status.run).catch(refuse);
}

/** @param {Partial<Draft>} changes For this search alone. */
function start(changes) {
  compared.clear();
  drawCompared();
  call("start_search", { draft: { ...state.draft, ...changes } }).then(followSearch, refuse);
}

part("searching").onsubmit = (event) => {
  event.preventDefault();
  const [first, last] = [part("first").valueAsNumber || 1, part("last").valueAsNumber || Infinity];
  start({
    points: state.draft.points.map((point, at) => (at < first || at > last ? { ...point, hold: "both" } : point)),
  });
};
part("routes").onclick = () => {
  const { points, ends } = state.draft;
  start({
    points: [],
    ends: points.length > 1 ? [points[0], points[points.length - 1]].map(({ x, y }) => [x, y]) : ends,
  });
};
part("stop").onclick = () => call("stop_search").catch(refuse);
events.addEventListener("edited", drawButtons);
events.addEventListener("costed", drawTable);
