// Elements are built from nodes and strings, never from markup, so that text from a video stays text.

const isShown = (value) => value !== null && value !== undefined && value !== false && value !== "";

/** `el("a.button", {href, onclick, style: {left}}, "text", child)`. The attributes may be left out. */
export function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  const { style = {}, ...attributes } = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(style)) element.style.setProperty(name, value);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === "" || isShown(value)) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

/** Replace the children of an element. Lists are flattened, and null, false and "" are skipped. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(isShown));
  return element;
}

export const percent = (part, whole) => `${whole ? (100 * part) / whole : 0}%`;

/** An image that leaves no broken icon behind when it cannot be had. */
export const picture = (src, attributes) =>
  el("img", { loading: "lazy", alt: "", ...attributes, onerror: (event) => event.target.remove(), src });
