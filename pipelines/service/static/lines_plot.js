// The body plan and the stern profile, true to scale, each against the family's parent.
import { fitted, lettering, stroke, svg } from "./dom.js";
import { multiples, roundStep, tick } from "./format.js";
import { legend } from "./parts.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [26, 32, 8, 38];
const TALLEST = 400;
const QUARTERS = ["", "¼", "½", "¾"];

/** A sheet in metres, with the waterlines ruled. */
class Sheet {
  constructor(width, hull, { left, right, top }) {
    this.scale = Math.min((width - LEFT - RIGHT) / (right - left), TALLEST / top);
    this.margin = LEFT + (width - LEFT - RIGHT - this.scale * (right - left)) / 2;
    Object.assign(this, { width, left, right, top, under: [], inside: [], labels: [] });
    const step = roundStep(32 / this.scale);
    for (const z of multiples(0, top, step)) {
      this.rule([left, z], [right, z], "grid");
      this.write([left, z], [-5, 0], tick(z, step), "end");
    }
    for (const [z, name, pen] of [[0, "BL", ""], [hull.draught, "DWL", "waterline"]]) {
      this.rule([left, z], [right, z], pen);
      this.write([right, z], [4, 0], name, "start");
    }
  }

  onPage = ([at, z]) => [this.margin + this.scale * (at - this.left), TOP + this.scale * (this.top - z)];

  rule(from, to, pen) {
    this.under.push(stroke([[from, to].map(this.onPage)], pen));
  }

  write(point, [across, down], words, classes) {
    const [x, y] = this.onPage(point);
    this.under.push(lettering(x + across, y + down, words, classes));
  }

  upright(at, name, pen = "grid") {
    this.rule([at, 0], [at, this.top], pen);
    this.write([at, 0], [0, 11], name);
  }

  draw(lines, pen) {
    this.inside.push(stroke(lines.map((line) => line.map(this.onPage)), pen));
  }

  /** On the curve, as near to the height as there is room. */
  label(lines, words, z) {
    const room = 8 + 6 * words.length;
    const clear = ([x, y]) => this.labels.every(({ at, room: other }) => Math.abs(at[0] - x) > (room + other) / 2 || Math.abs(at[1] - y) > 14);
    const within = ([at, height]) => Math.min(at - this.left, this.right - at) * this.scale > room / 2 && height * this.scale > 7;
    const at = lines.flat().filter(within).sort((a, b) => Math.abs(a[1] - z) - Math.abs(b[1] - z)).map(this.onPage).find(clear);
    if (at) this.labels.push({ at, words, room });
  }

  finish(name, axis) {
    const [width, height] = [this.scale * (this.right - this.left), this.scale * this.top];
    const frame = { x: this.margin, y: TOP - 1, width: width + 1, height: height + 2 };
    return svg("svg", { width: "100%", height: TOP + height + BOTTOM, role: "img", "aria-label": name },
      this.under,
      svg("svg", { ...frame, viewBox: Object.values(frame).join(" ") }, this.inside),
      this.labels.map(({ at, words }) => lettering(...at, words, "label")),
      lettering(this.margin + width / 2, TOP + height + 29, axis));
  }
}

const onSide = (lines, side) => lines.map((line) => line.map(([y, z]) => [side * y, z]));

function bodyPlan(width, { hull, parent }, whole) {
  const top = Math.max(hull.top, parent.top);
  const half = whole ? 0.51 * Math.max(hull.beam, parent.beam) : Math.max(0.47 * top, 0.75 * hull.propeller.diameter);
  const sheet = new Sheet(width, hull, { left: -half, right: half, top });
  const step = roundStep(30 / sheet.scale);
  for (const y of multiples(-half, half, step)) if (y) sheet.upright(y, tick(Math.abs(y), step));
  sheet.upright(0, "CL", "chain");
  const halves = (lines) => [[-1, lines.afterbody], [1, whole ? lines.forebody : lines.afterbody]];
  for (const [lines, pen] of [[parent, "parent"], [hull, whole ? "hull thin" : "hull"]]) {
    sheet.draw(halves(lines).flatMap(([side, stations]) => stations.flatMap(({ parts }) => onSide(parts, side))), pen);
  }
  const [cx, cy] = sheet.onPage([0, hull.propeller.shaft_height]);
  sheet.inside.push(svg("circle", { cx, cy, r: (sheet.scale * hull.propeller.diameter) / 2, class: "line chain" }));
  for (const [side, stations] of halves(hull).slice(whole ? 0 : 1)) {
    stations.forEach(({ name, parts }, index) =>
      sheet.label(onSide(parts, side), name, hull.draught * (0.95 - (whole ? 0.8 : 1.1) * (index / stations.length))));
  }
  return sheet.finish(whole ? "Body plan" : "Body plan of the stern", whole ? "Metres; afterbody left, forebody right" : "Metres; afterbody sections, by station");
}

function sternProfile(width, { hull, parent }) {
  const [left, right] = [Math.min(0, ...hull.profile.map(([x]) => x)) - 0.005 * hull.lpp, 0.2 * hull.lpp];
  const sheet = new Sheet(width, hull, { left, right, top: Math.max(hull.top, parent.top) });
  for (const quarter of multiples(0, 8, 1)) {
    sheet.upright((quarter / 40) * hull.lpp, quarter ? `${Math.floor(quarter / 4) || ""}${QUARTERS[quarter % 4]}` : "AP");
  }
  for (const [lines, pen] of [[parent, "parent"], [hull, "hull"]]) {
    sheet.draw(lines.buttocks.flatMap(({ parts }) => parts), `${pen} thin`);
    sheet.draw([lines.profile], pen);
  }
  const { x, shaft_height: z, diameter } = hull.propeller;
  const tips = [-0.5, 0.5].map((end) => [-0.04, 0.04].map((along) => [x + along * diameter, z + end * diameter]));
  sheet.draw([[[x, z - diameter / 2], [x, z + diameter / 2]], [[x - 0.25 * diameter, z], [x + diameter, z]]], "chain");
  sheet.draw(tips, "");
  hull.buttocks.forEach(({ name, parts }, index) => sheet.label(parts, name, hull.draught * (0.6 - 0.08 * index)));
  return sheet.finish("Stern profile", "Station; buttocks by distance from CL");
}

/** `draw` takes an answer's `drawing`, and for the body plan whether to show the whole ship. */
function linesPlot(render, name) {
  let shown = null;
  const { element, redraw } = fitted((width) => shown && render(width, ...shown));
  const keys = legend([[name, "hull"], ["Parent", "parent"], ["Propeller", "chain"]]);
  return { element: [element, keys], draw: (...what) => ((shown = what), redraw()) };
}

export const bodyPlanPlot = (name) => linesPlot(bodyPlan, name);
export const profilePlot = (name) => linesPlot(sternProfile, name);
