export class Refusal extends Error {
  infeasible = false;
}

/** Calls a method of the server's Editor. @param {string} name @returns {Promise<any>} */
export async function call(name, body = {}) {
  const response = await fetch(`api/${name}`, { method: "POST", body: JSON.stringify(body) }).catch(() => {
    throw new Refusal("hao does not answer. Start `hao edit` again; it has your work up to its end.");
  });
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Refusal(answer.error), { infeasible: answer.infeasible });
  return answer;
}

/** Runs one at a time. Calls that come meanwhile make one more. @param {() => Promise<unknown>} work */
export function latestOnly(work) {
  let busy = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (busy) return;
    busy = true;
    while (wanted) {
      wanted = false;
      await work().catch(refuse);
    }
    busy = false;
  };
}

/** @param {string} id */
export const part = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** Strings become text, never markup. @param {string} tag @param {object} properties @param {(Node | string)[]} children */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return /** @type {HTMLInputElement} */ (element);
}

/** @param {(Node | string)[]} cells */
export const row = (cells, tag = "td") => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));

/** @param {number} value */
export const figure = (value) => (Math.round(value) || 0).toLocaleString("en-US");

/** @param {Error} error */
export const sentence = (error) => error.message.replace(/^[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1));

/** @param {Error} error */
export function refuse(error) {
  part("refusal").textContent = sentence(error);
}

/** @param {string} name */
export function showTab(name) {
  for (const button of part("tabs").querySelectorAll("button")) {
    button.ariaPressed = String(button.dataset.tab === name);
    part(button.dataset.tab ?? "").hidden = button.dataset.tab !== name;
  }
}
