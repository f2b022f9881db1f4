// A scatter plot of entries. A click chooses one, and a dragged box limits both of its axes.
import { axes, span } from "./charts.js";
import { div, fitted, html, lettering, show, svg } from "./dom.js";
import { offer } from "./fields.js";
import { QUANTITIES } from "./format.js";

const HEIGHT = 280;
const REACH_PIXELS = 12;

/** A quantity and its limits. Typing them is the keyboard's way to drag a box. */
class Axis {
  constructor(plot, letter, key, onChange) {
    const name = `${plot}: ${letter} axis`;
    const limit = (end) => html("input", { type: "text", inputmode: "decimal", placeholder: end, "aria-label": `${name}, ${end}`, oninput: onChange });
    this.ends = [limit("from"), limit("to")];
    this.select = html("select", { "aria-label": name, onchange: () => (this.set([]), onChange()) });
    offer(this.select, Object.entries(QUANTITIES).map(([each, [label]]) => [each, label]));
    this.select.value = key;
    this.element = div("axis", html("span", { class: "quiet" }, letter), this.select, this.ends);
  }

  get key() {
    return this.select.value;
  }

  /** Infinite where there is no limit. What is no number is marked, and sets none. */
  get limits() {
    return this.ends.map((input, end) => {
      const value = input.value.trim() ? Number(input.value.replace(",", ".")) : (end ? Infinity : -Infinity);
      input.setAttribute("aria-invalid", String(Number.isNaN(value)));
      return Number.isNaN(value) ? (end ? Infinity : -Infinity) : value;
    });
  }

  set(limits) {
    const sorted = limits.toSorted((a, b) => a - b);
    this.ends.forEach((input, end) => (input.value = sorted[end]?.toFixed(QUANTITIES[this.key][1] + 1) ?? ""));
  }
}

export class Scatter {
  #state = { rows: [], kept: new Set(), colours: new Map() };
  #marked = {};
  #points = [];
  #frame = null;
  #marks = svg("g");
  #box = svg("g");
  #picture = fitted((width) => this.#drawing(width));

  constructor(name, keys, { onLimits, onChoose, onHover }) {
    Object.assign(this, { name, onLimits, onChoose, onHover });
    this.axes = ["x", "y"].map((each, at) => new Axis(name, each, keys[at], onLimits));
    this.element = div("stack", this.#picture.element, this.axes.map((axis) => axis.element));
    this.#listen(this.#picture.element);
  }

  draw(state) {
    this.#state = state;
    this.#picture.redraw();
  }

  mark(marked) {
    this.#marked = marked;
    const find = (id) => this.#points.find(({ row }) => row.id === id)?.at;
    const [chosen, hovered] = [find(marked.chosen), find(marked.hovered)];
    const isLeft = hovered && hovered[0] < this.#picture.element.clientWidth / 2;
    show(this.#marks,
      chosen && svg("circle", { cx: chosen[0], cy: chosen[1], r: 7, class: "line ring" }),
      hovered && svg("circle", { cx: hovered[0], cy: hovered[1], r: 6, class: "line" }),
      hovered && lettering(hovered[0] + (isLeft ? 10 : -10), hovered[1], marked.hovered, `label ${isLeft ? "start" : "end"}`));
  }

  #drawing(width) {
    const { rows, kept, colours } = this.#state;
    const [x, y] = this.axes.map(({ key }) => ({ key, label: QUANTITIES[key][0], span: span(rows.map((row) => row[key])) }));
    const frame = (this.#frame = axes(width, HEIGHT, x, y));
    this.#points = rows.filter((row) => row[x.key] != null && row[y.key] != null)
      .map((row) => ({ row, at: frame.onPage([row[x.key], row[y.key]]) }))
      .sort((a, b) => kept.has(a.row) - kept.has(b.row));
    const limits = this.axes.map((axis) => axis.limits);
    const corner = (end) => frame.onPage([x, y].map(({ span: [low, high] }, at) => Math.min(Math.max(limits[at][end], low), high)));
    this.#drawBox(limits.flat().some(Number.isFinite) && [corner(0), corner(1)]);
    this.mark(this.#marked);
    return svg("svg", { class: "scatter", width: "100%", height: HEIGHT, role: "img", "aria-label": `${this.name}: ${y.label} against ${x.label}` },
      frame.drawing, this.#box,
      this.#points.map(({ row, at: [cx, cy] }) => svg("circle", { cx, cy, r: 3, class: `dot ${kept.has(row) ? colours.get(row.family) : "out"}` })),
      this.#marks);
  }

  #drawBox(corners) {
    if (!corners) return show(this.#box);
    const [[a, b], [c, d]] = corners;
    show(this.#box, svg("rect", { class: "box", x: Math.min(a, c), y: Math.min(b, d), width: Math.abs(a - c), height: Math.abs(b - d) }));
  }

  #nearest([x, y]) {
    let [best, least] = [null, REACH_PIXELS];
    for (const { row, at } of this.#points) {
      const distance = Math.hypot(at[0] - x, at[1] - y);
      if (distance <= least) [best, least] = [row.id, distance];
    }
    return best;
  }

  #listen(picture) {
    let start = null;
    const pointed = (event) => {
      const { left, top } = picture.getBoundingClientRect();
      return [event.clientX - left, event.clientY - top];
    };
    const dragged = (at) => start && Math.hypot(at[0] - start[0], at[1] - start[1]) > 6;
    picture.onpointerdown = (event) => {
      start = pointed(event);
      picture.setPointerCapture(event.pointerId);
    };
    picture.onpointermove = (event) => {
      const at = pointed(event);
      if (dragged(at)) this.#drawBox([start, at]);
      else this.onHover(this.#nearest(at));
    };
    picture.onpointerleave = () => this.onHover(null);
    picture.onpointercancel = () => ((start = null), this.#picture.redraw());
    picture.onpointerup = (event) => {
      const at = pointed(event);
      const corners = dragged(at) ? [start, at].map(this.#frame.fromPage) : [];
      const id = !corners.length && this.#nearest(at);
      start = null;
      if (id) return this.onChoose(id);
      this.axes.forEach((axis, which) => axis.set(corners.map((corner) => corner[which])));
      this.onLimits();
    };
  }
}
