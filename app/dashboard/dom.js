// Builds elements. Strings only ever become text nodes, so users' text cannot become markup.

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export function fill(element, ...children) {
  element.replaceChildren(...present(children));
}

const drawnFrom = new WeakMap();

/** Redraws only if `state` changed, so that polling disturbs neither focus nor a selection. */
export function redraw(element, state, draw) {
  const text = JSON.stringify(state);
  if (drawnFrom.get(element) === text) return;
  drawnFrom.set(element, text);
  fill(element, draw());
}

let lastId = 0;
export const uniqueId = () => `element-${++lastId}`;

/** Tells a screen reader. */
export function announce(text) {
  document.getElementById("announcer").textContent = text;
}

export function setTitle(text) {
  document.title = `${text} · manywalks`;
}
