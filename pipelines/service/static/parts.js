// The pieces that every view is laid out from.
import { div, html, svg } from "./dom.js";

export const lead = (title, words) => div("lead", html("h1", {}, title), html("p", {}, words));

export const card = (title, ...children) => html("section", { class: "card" }, title && html("h2", {}, title), children);

export const hint = (...words) => html("p", { class: "hint" }, words);

export const tag = (words, tone = "") => html("span", { class: `tag ${tone}` }, words);

export const notice = (tone, headline, ...words) =>
  div(`notice ${tone}`, headline && html("strong", {}, headline), html("p", {}, words));

export const cautions = (warnings) => warnings.map((warning) => notice("caution", null, warning));

export const bullets = (items) => html("ul", { class: "quiet" }, items.map((item) => html("li", {}, item)));

export const folded = (title, ...children) => html("details", {}, html("summary", {}, title), div("stack", children));

export const figure = (caption, ...children) =>
  html("figure", {}, html("figcaption", { class: "row spread" }, caption), children);

export const title = (words, ...after) => div("row", html("h3", {}, words), after);

/** Each item is a label, a value and a note. */
export const headlines = (items) =>
  html("dl", { class: "headlines" }, items.map(([label, value, note]) =>
    div("", html("dt", {}, label), html("dd", { class: "value" }, value), html("dd", { class: "hint" }, note))));

export const facts = (pairs) =>
  html("dl", { class: "facts" }, pairs.map(([label, value]) => [html("dt", {}, label), html("dd", {}, value)]));

/** `classes` gives each column's, by its place. */
export function table(headings, rows, classes = []) {
  const cells = (kind, row) => html("tr", {}, row.map((cell, at) => html(kind, { class: classes[at] }, cell)));
  return div("scrolls", html("table", {},
    html("thead", {}, cells("th", headings)),
    html("tbody", {}, rows.map((row) => cells("td", row)))));
}

/** Each key is a name and the classes of its pen, or of its patch if those begin "band" or "dot". */
export function legend(keys) {
  const sample = (classes) => {
    if (classes.startsWith("dot")) return svg("circle", { class: classes, cx: 18, cy: 5, r: 4 });
    if (classes.startsWith("band")) return svg("rect", { class: classes, width: 24, height: 10 });
    return svg("path", { class: `line ${classes}`, d: "M0,5H24" });
  };
  return div("legend", keys.map(([name, classes]) =>
    html("span", {}, svg("svg", { width: 24, height: 10, "aria-hidden": "true" }, sample(classes)), name)));
}

export const errorLine = () => html("p", { class: "error", role: "alert" });

/** Runs the work with the button shown as busy. It stays focusable, but takes no second press. */
export async function whileBusy(button, work, onError) {
  if (button.getAttribute("aria-busy") === "true") return;
  button.setAttribute("aria-busy", "true");
  try {
    await work();
  } catch (error) {
    onError(error);
  } finally {
    button.removeAttribute("aria-busy");
  }
}

/** A button whose failure is said on the line given. */
export function action(label, line, work, classes = "") {
  const press = () => {
    line.textContent = "";
    whileBusy(button, work, (error) => (line.textContent = error.message));
  };
  const button = html("button", { type: "button", class: classes, onclick: press }, label);
  return button;
}
