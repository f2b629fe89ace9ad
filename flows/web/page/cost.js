import { call, figure, latestOnly, make, part, row, sentence } from "./common.js";
import { announce, events, state, study } from "./draft.js";

/** @type {Record<string, string>} */
const STANDINGS = {
  none: "No road yet",
  waiting: "Costing…",
  estimate: "estimate",
  exact: "exact",
  infeasible: "No profile meets the limits",
  failed: "Cannot be costed",
};
const PAUSE = 200; // ms after an edit, in case another follows
// A late answer must not replace one for a later draft, or an exact one for the same.
let version = 0;
let answered = -1;
let pending = 0;
let costedSite = "";

/** @param {string} standing @param {Road | null} road */
function show(standing, road, problem = "") {
  const hasCost = road && (standing === "estimate" || standing === "exact");
  state.road = road;
  document.body.dataset.standing = standing;
  part("cost").textContent = hasCost ? `${standing === "exact" ? "" : "≈ "}${figure(road.cost)}` : "";
  part("standing").textContent = STANDINGS[standing] + (hasCost && road.broken.length ? ", and breaks a limit" : "");
  part("problem").textContent = problem;
  const items = hasCost ? [...road.items, /** @type {const} */ ([`length, ${study.units.length}`, road.length])] : [];
  part("items").replaceChildren(...items.map(([label, value]) => row([label, figure(value)])));
  part("broken").replaceChildren(...(road?.broken ?? []).map((text) => make("li", {}, text)));
  part("notes").replaceChildren(...[...(road?.warnings ?? []), ...study.notes].map((text) => make("li", {}, text)));
  part("pinning").hidden = !road;
  announce("costed");
}

/** @param {import("./common.js").Refusal} error */
const fail = (error) =>
  show(error.infeasible ? "infeasible" : "failed", error.infeasible ? state.road : null, sentence(error));

const estimate = latestOnly(async () => {
  const asked = version;
  try {
    const road = await call("estimate", { draft: state.draft });
    if (road && asked > answered) show("estimate", road);
  } catch (error) {
    if (asked > answered) fail(/** @type {any} */ (error));
  }
});

async function exact() {
  const asked = version;
  try {
    const road = await call("exact", { draft: state.draft });
    if (road && asked === version) show("exact", road);
  } catch (error) {
    // The estimate still shows where the limits are broken.
    const road =
      /** @type {any} */ (error).infeasible && (await call("estimate", { draft: state.draft }).catch(() => null));
    if (asked !== version) return;
    state.road = road || null;
    fail(/** @type {any} */ (error));
  }
  if (asked === version) answered = asked;
}

/** @param {boolean} isSettled */
function changed(isSettled) {
  const { points, settings, areas } = state.draft;
  const site = JSON.stringify([settings, areas]);
  version += 1;
  clearTimeout(pending);
  if (points.length < 2) {
    answered = version;
    return show("none", null);
  }
  // An estimate knows only the settings and areas of the last exact cost.
  if (site !== costedSite) costedSite = "";
  if (!costedSite || !state.road) show("waiting", state.road);
  else if (document.body.dataset.standing === "exact") show("estimate", state.road);
  if (site === costedSite) estimate();
  if (isSettled) pending = setTimeout(() => costExactly(site), PAUSE);
}

/** @param {string} site */
async function costExactly(site) {
  const asked = version;
  await exact();
  if (asked === version && document.body.dataset.standing !== "failed") costedSite = site;
}

events.addEventListener("moved", () => changed(false));
events.addEventListener("edited", () => changed(true));
