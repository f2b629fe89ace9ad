import { call, latestOnly, part } from "./common.js";

/** @type {Study} */
export const study = await call("study");

/** @type {{draft: Draft, chosen: Choice | null, road: Road | null, past: string[], future: string[]}} */
export const state = { draft: study.draft, chosen: null, road: null, past: [], future: [] };

/** "moved" follows each step of a drag, "edited" each finished change, and "costed" each new road. */
export const events = new EventTarget();

/** @param {string} name */
export const announce = (name) => events.dispatchEvent(new Event(name));

let settled = JSON.stringify(state.draft);
const keep = latestOnly(() => call("keep", { draft: state.draft }));

function settle() {
  settled = JSON.stringify(state.draft);
  part("refusal").textContent = "";
  if (state.chosen && !state.draft[state.chosen.kind][state.chosen.index]) state.chosen = null;
  keep();
  announce("edited");
}

/** Ends a change as one step to undo. @param {(draft: Draft) => void} [change] */
export function edit(change) {
  change?.(state.draft);
  if (JSON.stringify(state.draft) === settled) return;
  state.past.push(settled);
  state.future = [];
  settle();
}

/** @param {string[]} from @param {string[]} to */
function step(from, to) {
  const text = from.pop();
  if (!text) return;
  to.push(settled);
  state.draft = JSON.parse(text);
  settle();
}

export const undo = () => step(state.past, state.future);
export const redo = () => step(state.future, state.past);

/** A length of the form, in metres. @param {string} key @param {number} otherwise */
export function setting(key, otherwise) {
  const text = state.draft.settings[key] ?? study.form.find((field) => field.key === key)?.value;
  return Number(text) * study.units.metres || otherwise;
}

/** @param {Spot} spot @returns {Point} */
export function newPoint([x, y]) {
  const spiral = setting("transitions.length", 0);
  const radii = state.draft.points.map((point) => point.radius).filter(Boolean);
  const radius = setting("standards.min_radius", radii.length ? Math.min(...radii) : 50);
  return { x, y, radius, spiral_in: spiral, spiral_out: spiral };
}

/** @param {Choice} choice @returns {Spot} */
export function spotOf({ kind, index, corner }) {
  if (kind === "ends") return state.draft.ends[index];
  if (kind !== "areas") return [state.draft[kind][index].x, state.draft[kind][index].y];
  const { corners } = state.draft.areas[index];
  const mean = (/** @type {number} */ axis) => corners.reduce((sum, one) => sum + one[axis], 0) / corners.length;
  return corners[corner ?? -1] ?? [mean(0), mean(1)];
}

/** An area with no corner moves whole. @param {Choice} choice @param {Spot} spot */
export function move(choice, [x, y]) {
  const { kind, index, corner } = choice;
  const [east, north] = spotOf(choice);
  if (kind === "ends") state.draft.ends[index] = [x, y];
  else if (kind !== "areas") Object.assign(state.draft[kind][index], { x, y });
  else {
    const area = state.draft.areas[index];
    area.corners = area.corners.map((one, at) =>
      (corner ?? at) === at ? [one[0] + x - east, one[1] + y - north] : one,
    );
  }
}

/** @param {Choice} choice */
export function remove({ kind, index, corner }) {
  state.chosen = null;
  edit((draft) => {
    if (corner !== undefined && draft.areas[index].corners.length > 3) draft.areas[index].corners.splice(corner, 1);
    else draft[kind].splice(index, 1);
  });
}
