// The propeller disc seen from aft: axial isolines, cross-flow arrows and the propeller's circle.
import { axialField, contour } from "./contours.js";
import { lettering, pathOf, show, stroke, svg } from "./dom.js";
import { multiples, roundStep } from "./format.js";
import { ANGLES, RADII, VX, crossFlow, indexOf, place } from "./wake.js";

const [WIDTH, HEIGHT, CENTRE_X, CENTRE_Y] = [400, 444, 200, 192];
export const PIXELS_PER_RADIUS = 153;
const [ARROW_PIXELS, LABEL_SPACING] = [16, 30];

export const onPage = ([x, y]) => [CENTRE_X + PIXELS_PER_RADIUS * x, CENTRE_Y - PIXELS_PER_RADIUS * y];
export const onDisc = ({ x, y }) => [(x - CENTRE_X) / PIXELS_PER_RADIUS, (CENTRE_Y - y) / PIXELS_PER_RADIUS];

// Fixed, so that a colour means the same in every wake, and while one is being reshaped.
const VELOCITY = {
  levels: multiples(0, 1, 0.05),
  labelled: (index) => index % 2 === 0,
  ticked: (index) => index % 4 === 0,
  palette: ["#5b8fc7", "#86c0d8", "#b9e2d4", "#e9f3cd", "#fffbe8"],
  arrow: 0.2,
  quantity: "Axial velocity vx/V = 1−w",
};

/** Zero lies in the middle of a neutral band, so that rounding draws no line. */
export function differenceScale(wake) {
  const greatest = Math.max(0.02, ...wake.filter((value, index) => index % 3 === VX && !Number.isNaN(value)).map(Math.abs));
  const step = roundStep(greatest / 4);
  const above = multiples(step, 4 * step, step);
  return {
    levels: [...above.map((level) => -level).reverse(), ...above],
    labelled: () => true,
    ticked: (index) => [0, 2, 5, 7].includes(index),
    palette: ["#5b8fc7", "#b3d1e8", "#f4f3ee", "#f7c5a5", "#e07a55"],
    arrow: roundStep(Math.max(0.05, 2 * step)),
    quantity: "Difference in vx/V",
  };
}

/** Of the band from the level at `index` to the next; -1 is the band below them all. */
function colour({ levels, palette }, index) {
  const stop = ((index + 1) / levels.length) * (palette.length - 1);
  const [low, high] = [palette[Math.floor(stop)], palette[Math.ceil(stop)]];
  const channel = (hex, at) => parseInt(hex.slice(at, at + 2), 16);
  return `rgb(${[1, 3, 5].map((at) => Math.round(channel(low, at) + (stop % 1) * (channel(high, at) - channel(low, at))))})`;
}

const levelName = (level) => String(level).replace("-", "−");
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Each level is labelled on both sides, near a bearing of its own, wherever there is room. */
function placeLabels(contours) {
  const labels = [];
  contours.forEach(({ level, isolines }, index) => {
    const points = isolines.filter((line) => line.length > 14).flat().filter((at) => Math.abs(Math.hypot(...at) - 0.645) < 0.375);
    for (const side of [1, -1]) {
      const wanted = place(0.7, side * (side > 0 ? 150 - 14 * index : 40 + 13 * index));
      const spacing = LABEL_SPACING + 5 * (levelName(level).length - 3);
      const free = points.filter((at) => at[0] * side > 0.03 && labels.every((label) => apart(label.at, onPage(at)) > spacing));
      const [best] = free.sort((a, b) => apart(a, wanted) - apart(b, wanted));
      if (best) labels.push({ at: onPage(best), level });
    }
  });
  return labels;
}

function arrow([x, y], [across, down]) {
  const length = Math.hypot(across, down);
  if (!(length > 1.5)) return [];
  const [u, v] = [across, down].map((each) => (each * Math.min(3.6, 0.6 * length)) / length);
  const tip = [x + across, y + down];
  const barb = (side) => [tip[0] - u + 0.42 * side * v, tip[1] - v - 0.42 * side * u];
  return [[[x, y], tip], [barb(1), tip, barb(-1)]];
}

function arrows(wake, scale, labels) {
  const pixels = ARROW_PIXELS / scale.arrow;
  return [1, 3, 5, 7, 9].flatMap((ring) => ANGLES.flatMap((angle, spoke) => {
    const at = onPage(place(RADII[ring], angle));
    const [across, up] = crossFlow(wake, ring, spoke).map((each) => each * pixels);
    // Fewer near the hub, and none on the rim where an angle is written.
    const skipped = ring === 9 ? spoke % 3 === 0 : spoke % (ring < 2 ? 3 : ring < 5 ? 2 : 1);
    if (skipped || labels.some((label) => apart(label.at, at) < 15)) return [];
    return arrow([at[0] - across / 2, at[1] + up / 2], [across, -up]);
  }));
}

/** Points with no neighbouring ring enclose no area, so they are drawn as dots. */
function lonePoints(wake, scale) {
  const given = (ring, spoke) => Number.isFinite(wake[indexOf(ring, spoke)]);
  const inCell = (ring, spoke) => [-1, 1].some((out) => [-1, 1].some((on) =>
    given(ring + out, spoke) && given(ring, spoke + on) && given(ring + out, spoke + on)));
  return RADII.flatMap((radius, ring) => ANGLES.map((angle, spoke) => {
    if (!given(ring, spoke) || inCell(ring, spoke)) return null;
    const [cx, cy] = onPage(place(radius, angle));
    const band = scale.levels.findLastIndex((level) => wake[indexOf(ring, spoke)] >= level);
    return svg("circle", { cx, cy, r: 5, fill: colour(scale, band), stroke: "#33475b", "stroke-width": 0.5 });
  }));
}

function key(scale) {
  const [left, top, width] = [20, 412, 270];
  const band = width / (scale.levels.length + 1);
  return [
    lettering(left + width / 2, top - 10, scale.quantity),
    [-1, ...scale.levels.keys()].map((index) =>
      svg("rect", { x: left + band * (index + 1), y: top, width: band + 0.5, height: 9, fill: colour(scale, index) })),
    scale.levels.map((level, index) => scale.ticked(index) && lettering(left + band * (index + 1), top + 21, levelName(level))),
    lettering(350, top - 10, "Cross-flow"),
    stroke(arrow([350 - ARROW_PIXELS / 2, top + 5], [ARROW_PIXELS, 0]), "arrows"),
    lettering(350, top + 21, `${scale.arrow} V`),
  ];
}

const circle = (radius, classes) => svg("circle", { cx: CENTRE_X, cy: CENTRE_Y, r: radius * PIXELS_PER_RADIUS, class: classes });

function drawing(wake, scale) {
  const field = axialField(wake);
  const contours = scale.levels.map((level) => ({ level, ...contour(field, level) }));
  const labels = placeLabels(contours.filter((each, index) => scale.labelled(index) && each.isolines.length));
  const paged = (lines) => lines.map((line) => line.map(onPage));
  const fill = ({ outlines }, index) => svg("path", { d: pathOf(paged(outlines)), fill: colour(scale, index), "fill-rule": "evenodd" });
  return [
    fill(contour(field, -Infinity), -1),
    contours.map(fill),
    contours.map(({ level, isolines }, index) =>
      svg("path", { d: pathOf(paged(isolines)), class: `line ${scale.labelled(index) ? "isoline" : "minor"}`, "data-level": level })),
    circle(RADII[0], "line rim"),
    circle(RADII.at(-1), "line rim"),
    stroke([[[-0.04, 0], [0.04, 0]], [[0, -0.04], [0, 0.04]]].map((line) => line.map(onPage)), "thin"),
    circle(1, "line tip"),
    lonePoints(wake, scale),
    stroke(arrows(wake, scale, labels), "arrows"),
    labels.map(({ at, level }) => lettering(...at, levelName(level), "label")),
    key(scale),
  ];
}

export function wakePlot(name) {
  const layer = svg("g");
  const bearing = (angle) => {
    const [x, y] = place(1, angle);
    return lettering(...onPage([1.215 * x, 1.175 * y]), `${angle}°`);
  };
  const element = svg("svg", { class: "disc", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": name },
    circle(RADII.at(-1), "blank"),
    multiples(0, 330, 30).map(bearing),
    lettering(6, 14, "Port", "start"),
    lettering(WIDTH - 6, 14, "Starboard", "end"),
    layer);
  const draw = (wake, scale = VELOCITY) => (show(layer, drawing(wake, scale)), element);
  return { element, draw };
}
