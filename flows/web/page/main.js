import "./charts.js";
import "./cost.js";
import "./forms.js";
import { call, part, refuse, showTab } from "./common.js";
import { announce, events, redo, state, study, undo } from "./draft.js";
import { drawSite } from "./ground.js";
import { fitMap } from "./handles.js";
import { exportRoad, followSearch } from "./search.js";
import { useTool } from "./tools.js";

let saved = JSON.stringify(study.saved);

function drawHeader() {
  part("undo").disabled = !state.past.length;
  part("redo").disabled = !state.future.length;
  part("export").disabled = state.draft.points.length < 2;
  part("saved").textContent = JSON.stringify(state.draft) === saved ? "" : "Not saved";
}

part("saving").onsubmit = async (event) => {
  event.preventDefault();
  const draft = JSON.stringify(state.draft);
  try {
    part("saved").title = (await call("save", { draft: state.draft, name: part("name").value })).path;
    saved = draft;
    part("refusal").textContent = "";
    drawHeader();
    part("saved").textContent ||= "Saved";
  } catch (error) {
    refuse(/** @type {Error} */ (error));
  }
};
part("undo").onclick = undo;
part("redo").onclick = redo;
part("export").onclick = () => exportRoad(null, 1);
part("discard").onclick = () =>
  confirm("Discard all unsaved work?") && call("discard").then(() => location.reload(), refuse);
for (const button of part("tabs").querySelectorAll("button")) button.onclick = () => showTab(button.dataset.tab ?? "");

document.addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  const isTyping = event.target instanceof HTMLInputElement;
  if (key === "s") {
    if (isTyping) /** @type {HTMLElement} */ (event.target).blur();
    /** @type {any} */ (part("saving")).requestSubmit();
  } else if ((key === "z" || key === "y") && !isTyping) (key === "y" || event.shiftKey ? redo : undo)();
  else return;
  event.preventDefault();
});
events.addEventListener("edited", drawHeader);

document.title = `${study.title} · hao`;
part("title").textContent = study.title;
part("name").value = study.name;
showTab(state.draft.points.length > 1 ? "road" : "search");
fitMap();
drawSite();
announce("edited");
useTool("");
followSearch();
