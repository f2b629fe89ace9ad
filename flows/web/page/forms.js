import { make, part, showTab } from "./common.js";
import { edit, events, move, remove, spotOf, state, study } from "./draft.js";
import { nameOf } from "./handles.js";

const { units } = study;

/** @param {string} label @param {number} value @param {number} unit @param {(value: number) => void} set */
function numberField(label, value, unit, set) {
  const input = make("input", { type: "number", step: "any", value: Number((value / unit).toFixed(3)), name: label });
  input.onchange = () => Number.isFinite(input.valueAsNumber) && edit(() => set(input.valueAsNumber * unit));
  return make("label", {}, label, input);
}

function drawSelected() {
  const [form, choice] = [part("selected"), state.chosen];
  if (!choice) return form.replaceChildren();
  const item = () => /** @type {any} */ (state.draft[choice.kind][choice.index]);
  const length = (/** @type {string} */ label, /** @type {string} */ key) =>
    numberField(`${label}, ${units.length}`, item()[key] ?? 0, units.metres, (value) =>
      Object.assign(item(), { [key]: value }),
    );
  const fields = [
    numberField("x", spotOf(choice)[0], units.map, (x) => move(choice, [x, spotOf(choice)[1]])),
    numberField("y", spotOf(choice)[1], units.map, (y) => move(choice, [spotOf(choice)[0], y])),
  ];
  if (nameOf(choice).startsWith("PI")) {
    const lock = make("input", { type: "checkbox", name: "lock", checked: Boolean(item().hold) });
    lock.onchange = () => edit(() => Object.assign(item(), { hold: lock.checked ? "both" : null }));
    fields.push(
      length("Radius", "radius"),
      length("Spiral in", "spiral_in"),
      length("Spiral out", "spiral_out"),
      make("label", {}, lock, " Locked"),
    );
  }
  if (choice.kind === "passes") fields.push(length("Within", "within"));
  if (choice.kind === "pins") fields.push(length("Elevation", "elevation"));
  const button = make("button", { type: "button", name: "delete", onclick: () => remove(choice) }, "Delete");
  const focused = form.contains(document.activeElement) && document.activeElement?.getAttribute("name");
  form.replaceChildren(make("h2", {}, nameOf(choice)), make("div", { className: "row" }, ...fields, button));
  /** @type {HTMLElement | null} */ (form.querySelector(`[name="${focused}"]`))?.focus();
}

/** @param {Field} field */
function settingField({ key, value, usual, unit, choices, help }) {
  const input = make("input", { id: key, placeholder: usual, maxLength: 200 });
  input.setAttribute("list", `${key}-choices`);
  input.onchange = () =>
    edit(({ settings }) => {
      settings[key] = input.value;
      if (input.value === value) delete settings[key];
    });
  const list = make(
    "datalist",
    { id: `${key}-choices` },
    ...choices.map((choice) => make("option", { value: choice })),
  );
  const words = key.split(".")[1].replaceAll("_", " ") + (unit ? `, ${unit}` : "");
  return make("label", {}, words, input, list, make("small", {}, help));
}

for (const table of new Set(study.form.map(({ key }) => key.split(".")[0]))) {
  const own = study.form.filter(({ key }) => key.startsWith(`${table}.`));
  const fields = own.sort((a, b) => Number(!a.value) - Number(!b.value)).map(settingField);
  part("settings").append(
    make("details", { id: `table-${table}` }, make("summary", {}, table.replaceAll("_", " ")), ...fields),
  );
}

part("selected").onsubmit = (event) => event.preventDefault();
events.addEventListener("chosen", () => {
  drawSelected();
  showTab("road");
});
events.addEventListener("edited", () => {
  // Later, since a Tab that caused the edit has not moved the focus yet.
  setTimeout(drawSelected);
  for (const { key, value } of study.form) part(key).value = state.draft.settings[key] ?? value;
});
