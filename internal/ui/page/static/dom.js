/**
 * Returns the first match, which must be of the type given.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} root
 */
export function find(selector, type, root = document) {
  const found = root.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} at ${selector}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
export function shape(tag, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  if (text !== undefined) element.textContent = text;
  return element;
}

/** @type {WeakMap<Element, string>} */
const contents = new WeakMap();

/**
 * Rebuilds an element only if its data has changed, so that a selection, the focus or an open menu survives a frame.
 * @param {Element} element
 * @param {unknown} data
 * @param {() => (Node | string)[]} build
 */
export function fill(element, data, build) {
  const key = JSON.stringify(data);
  if (contents.get(element) === key) return;
  contents.set(element, key);
  element.replaceChildren(...build());
}

/** @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @param {HTMLSelectElement} select
 * @param {string[]} values
 * @param {string} chosen
 * @param {string} [none] the label of the empty value
 */
export function setChoices(select, values, chosen, none = "") {
  fill(select, [values, none], () => values.map((value) => new Option(value || none, value)));
  if (select.value !== chosen) select.value = chosen;
}

/**
 * Greys a control but leaves it focusable, so that the keyboard keeps its place.
 * @param {Element} control
 * @param {boolean} enabled
 */
export function setEnabled(control, enabled) {
  control.setAttribute("aria-disabled", String(!enabled));
}

/** @param {HTMLElement} control @param {() => void} act */
export function onPress(control, act) {
  control.addEventListener("click", () => {
    if (control.getAttribute("aria-disabled") !== "true") act();
  });
}
