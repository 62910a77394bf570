// Making elements. Whatever is passed as a child stays text.

/** @typedef {Node | string | null | undefined | false} Child */

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id */
export function inputById(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * Fills an element afresh, and gives the keyboard back to the control with the same `data-key`.
 * @param {Element} element
 * @param {Child[]} children
 */
export function refill(element, ...children) {
  const active = document.activeElement;
  const key = active instanceof HTMLElement && element.contains(active) ? (active.dataset.key ?? "") : null;
  fill(element, ...children);
  if (key === null) return;
  const heir = element.querySelector(`[data-key="${CSS.escape(key)}"]`) ?? byId("canvas");
  /** @type {HTMLElement} */ (heir).focus({ preventScroll: true });
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @param {string} words
 * @param {() => unknown} onclick
 * @param {Partial<HTMLButtonElement>} properties
 */
export function button(words, onclick, properties = {}) {
  return keyed(words, el("button", { type: "button", onclick, ...properties }, words));
}

/**
 * @template {HTMLElement} T
 * @param {string} key
 * @param {T} element
 */
export function keyed(key, element) {
  element.dataset.key = key;
  return element;
}

/**
 * @param {string} words
 * @param {"" | "good" | "false"} tone
 */
export function badge(words, tone = "") {
  return el("span", { className: `badge ${tone}` }, words);
}

/**
 * A message, with what stands in backquotes as code.
 * @param {string} message
 */
export function prose(message) {
  return el("span", {}, ...message.split("`").map((part, at) => (at % 2 ? el("code", {}, part) : part)));
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : noun === "vertex" ? "vertices" : `${noun}s`}`;
}

/**
 * @param {string} message
 * @param {boolean} isError
 */
export function toast(message, isError = false) {
  const [list, note] = [byId("toasts"), el("p", { className: isError ? "bad" : "" }, prose(message))];
  fill(list, ...[...list.children].slice(-2), note);
  setTimeout(() => note.remove(), 2500 + 45 * Math.min(message.length, 200));
}

/**
 * Lets the up and down keys go through a list's buttons.
 * @param {HTMLElement} list
 */
export function walkable(list) {
  list.addEventListener("keydown", (event) => {
    const way = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!way || event.target instanceof HTMLInputElement) return;
    const buttons = [...list.querySelectorAll("button")].filter((one) => !one.disabled);
    buttons[buttons.findIndex((one) => one === event.target) + way]?.focus();
    event.preventDefault();
  });
  return list;
}
