// Builds elements. Text only ever becomes a text node, so no name can turn into markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return show(element, children);
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const div = (classes, ...children) => html("div", { class: classes }, children);

/** Replaces an element's content. Lists are flattened, and null and false are left out. */
export function show(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((each) => each != null && each !== false));
  return element;
}

export const pathOf = (lines) =>
  lines.map((line) => "M" + line.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ")).join("");

export const stroke = (lines, classes = "") => svg("path", { class: `line ${classes}`, d: pathOf(lines) });

export const lettering = (x, y, words, classes = "") => svg("text", { x, y, class: classes }, words);

/** A box that draws at its real width, so that lettering keeps its size. */
export function fitted(draw) {
  const element = div("fitted");
  let drawnAt = 0;
  const redraw = () => (drawnAt = element.clientWidth) && show(element, draw(drawnAt));
  new ResizeObserver(() => element.clientWidth !== drawnAt && requestAnimationFrame(redraw)).observe(element);
  return { element, redraw };
}
