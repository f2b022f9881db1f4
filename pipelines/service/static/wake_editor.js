// A wake that is reshaped on its disc, by pointer or keyboard, with undo.
import { dab } from "./brush.js";
import { div, html, show, svg } from "./dom.js";
import { checkField, segments } from "./fields.js";
import { number } from "./format.js";
import { ANGLES, RADII, VR, VT, VX, indexOf } from "./wake.js";
import { PIXELS_PER_RADIUS, onDisc, onPage, wakePlot } from "./wake_plot.js";

const TOOLS = [["faster", "Faster"], ["slower", "Slower"], ["smooth", "Smooth"], ["turn", "Cross-flow"]];
const OPPOSITES = { faster: "slower", slower: "faster" };
const STEPS = { ArrowLeft: [-0.1, 0], ArrowRight: [0.1, 0], ArrowUp: [0, 0.1], ArrowDown: [0, -0.1] };
const DAB_EVERY_MS = 50;
const UNDO_DEPTH = 200;
const HELP = "Paint on the disc. By keyboard: arrows move the brush, Space paints, and Shift with an arrow drags.";

/** A target is `{ wake, name, notes, reshaped }`. `onChange` is called for each new one. */
export class WakeEditor {
  target = null;
  #brush = { tool: "faster", radius: 0.4, strength: 0.5, symmetric: true };
  #past = [];
  #future = [];
  #loaded = null;
  #at = [0, 0.7];
  #stroke = null;
  #plot = wakePlot("Target wake, to reshape");
  #cursor = svg("g");
  #readout = html("p", { class: "hint readout", id: "brush-help" }, HELP);
  #undo = html("button", { onclick: () => this.#travel(this.#past, this.#future), title: "Ctrl+Z" }, "Undo");
  #redo = html("button", { onclick: () => this.#travel(this.#future, this.#past), title: "Ctrl+Shift+Z" }, "Redo");
  #reset = html("button", { onclick: () => this.load(this.#loaded) }, "Reset");

  constructor(onChange) {
    this.onChange = onChange;
    this.element = [this.#plot.element, this.#readout];
    this.toolbar = this.#toolbar();
    this.#listen(this.#plot.element);
    this.#enableButtons();
  }

  load(target) {
    this.#remember();
    this.#set((this.#loaded = target));
  }

  replace(wake) {
    this.#remember();
    this.#set({ ...this.target, wake, reshaped: true });
  }

  #toolbar() {
    const change = (name, value) => (this.#brush[name] = value);
    const slider = (name, label, min, max) => html("label", { class: "slider" }, label,
      html("input", { type: "range", min, max, step: 0.05, value: this.#brush[name], oninput: ({ target }) => change(name, +target.value) }));
    return div("row toolbar",
      segments("Brush", TOOLS, (tool) => change("tool", tool)),
      slider("radius", "Size", 0.15, 1),
      slider("strength", "Strength", 0.1, 1),
      checkField("symmetric", "Symmetric", { checked: true, onchange: ({ target }) => change("symmetric", target.checked) }),
      div("row", this.#undo, this.#redo, this.#reset));
  }

  #listen(disc) {
    disc.classList.add("editable");
    disc.append(this.#cursor);
    for (const [name, value] of [["tabindex", 0], ["role", "application"], ["aria-describedby", "brush-help"]]) disc.setAttribute(name, value);
    const pointed = (event) => onDisc(new DOMPoint(event.clientX, event.clientY).matrixTransform(disc.getScreenCTM().inverse()));
    disc.onpointerdown = (event) => {
      if (event.button || !this.target || Math.hypot(...pointed(event)) > 1.2) return;
      disc.setPointerCapture(event.pointerId);
      this.#move(pointed(event));
      this.#begin(event.shiftKey);
    };
    disc.onpointermove = (event) => this.#move(pointed(event));
    disc.onpointerup = disc.onpointercancel = () => this.#end();
    disc.onpointerleave = disc.onblur = () => (show(this.#cursor), show(this.#readout, HELP));
    disc.onkeydown = (event) => this.target && this.#key(event);
    document.addEventListener("keydown", (event) => {
      const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
      if (!["z", "y"].includes(key) || disc.closest("[hidden]") || event.target.type === "text") return;
      event.preventDefault();
      (key === "y" || event.shiftKey ? this.#redo : this.#undo).click();
    });
  }

  #key(event) {
    const step = STEPS[event.key];
    if (!step && event.key !== " " && event.key !== "Enter") return;
    event.preventDefault();
    const to = this.#at.map((value, axis) => value + (step?.[axis] ?? 0));
    if (step && Math.hypot(...to) < Math.max(1.15, Math.hypot(...this.#at))) this.#at = to;
    if (!step || event.shiftKey) {
      if (!event.repeat) this.#remember();
      this.#paint(!step && event.shiftKey, step);
    }
    this.#move(this.#at);
  }

  /** Like an airbrush, it keeps painting while held. */
  #begin(reversed) {
    this.#end();
    this.#remember();
    let last = this.#at;
    const spray = () => {
      this.#paint(reversed, [this.#at[0] - last[0], this.#at[1] - last[1]]);
      this.#move((last = this.#at));
    };
    spray();
    this.#stroke = setInterval(spray, DAB_EVERY_MS);
  }

  #end() {
    clearInterval(this.#stroke);
  }

  #paint(reversed, push) {
    const tool = (reversed && OPPOSITES[this.#brush.tool]) || this.#brush.tool;
    this.#set({ ...this.target, wake: dab(this.target.wake, { ...this.#brush, tool }, this.#at, push), reshaped: true });
  }

  #move([x, y]) {
    this.#at = [x, y];
    const ring = Math.round(10 * Math.hypot(x, y)) - 2;
    const spoke = (Math.round((Math.atan2(x, y) * 18) / Math.PI) + 36) % 36;
    const circle = (across, classes) => {
      const [cx, cy] = onPage([across, y]);
      return svg("circle", { cx, cy, r: this.#brush.radius * PIXELS_PER_RADIUS, class: classes });
    };
    show(this.#cursor, ring < 11 && [circle(x, "brush"), this.#brush.symmetric && circle(-x, "brush mirror")]);
    if (!this.target || !RADII[ring]) return show(this.#readout, HELP);
    const [vx, vt, vr] = [VX, VT, VR].map((component) => number(this.target.wake[indexOf(ring, spoke, component)]));
    show(this.#readout, `At ${RADII[ring]}R, ${ANGLES[spoke]}°: vx ${vx}, vt ${vt}, vr ${vr}`);
  }

  #remember() {
    if (this.target) this.#past = [...this.#past.slice(1 - UNDO_DEPTH), this.target];
    this.#future = [];
  }

  #travel(from, to) {
    to.push(this.target);
    this.#set(from.pop());
  }

  #set(target) {
    this.target = target;
    if (!target.reshaped) this.#loaded = target;
    this.#plot.draw(target.wake);
    this.#enableButtons();
    this.onChange(target);
  }

  #enableButtons() {
    this.#undo.disabled = !this.#past.length;
    this.#redo.disabled = !this.#future.length;
    this.#reset.disabled = !this.target?.reshaped;
  }
}
