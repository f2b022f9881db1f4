// Axes, and the charts that are drawn on them.
import { fitted, lettering, pathOf, stroke, svg } from "./dom.js";
import { multiples, number, roundStep, tick } from "./format.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [58, 14, 10, 40];

/** A little more than the known values cover, and never nothing. */
export function span(values) {
  const known = values.filter(Number.isFinite);
  if (!known.length) return [0, 1];
  const [low, high] = [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))];
  const margin = Math.max(0.05 * (high - low), 0.002 * Math.abs(high), 1e-9);
  return [low - margin, high + margin];
}

/** Each axis is `{ label, span }`, and may have its own `step`. */
export function axes(width, height, x, y) {
  const [right, bottom] = [width - RIGHT, height - BOTTOM];
  const mapping = ([a, b], [c, d]) => (value) => c + ((value - a) / (b - a)) * (d - c);
  const [across, up] = [mapping(x.span, [LEFT, right]), mapping(y.span, [bottom, TOP])];
  const stepOf = (axis, pixels, each) => axis.step ?? roundStep(((axis.span[1] - axis.span[0]) * each) / pixels);
  const [xStep, yStep] = [stepOf(x, right - LEFT, 56), stepOf(y, bottom - TOP, 30)];
  const [xs, ys] = [multiples(...x.span, xStep), multiples(...y.span, yStep)];
  const yLabel = lettering(0, 0, y.label);
  yLabel.setAttribute("transform", `translate(7 ${(TOP + bottom) / 2}) rotate(-90)`);
  return {
    onPage: ([a, b]) => [across(a), up(b)],
    fromPage: ([a, b]) => [mapping([LEFT, right], x.span)(a), mapping([bottom, TOP], y.span)(b)],
    drawing: [
      stroke([...xs.map((at) => [[across(at), TOP], [across(at), bottom]]), ...ys.map((at) => [[LEFT, up(at)], [right, up(at)]])], "grid"),
      stroke([[[LEFT, TOP], [LEFT, bottom], [right, bottom]]], "waterline"),
      xs.map((at) => lettering(across(at), bottom + 12, tick(at, xStep))),
      ys.map((at) => lettering(LEFT - 5, up(at), Math.abs(at) >= 1e4 ? `${at / 1000}k` : tick(at, yStep), "end")),
      lettering((LEFT + right) / 2, height - 8, x.label),
      yLabel,
    ],
  };
}

function unbroken(points) {
  const runs = [[]];
  for (const point of points) Number.isFinite(point[1]) ? runs.at(-1).push(point) : runs.push([]);
  return runs.filter((run) => run.length);
}

/** Curves of `{ points, pen }` against the angle. The pen "band" fills its outline. */
export function angleChart(label, curves = []) {
  const { element, redraw } = fitted((width) => {
    const height = 230;
    const x = { label: "Angle from the top, clockwise from aft, °", span: [0, 360], step: width < 480 ? 90 : 45 };
    const frame = axes(width, height, x, { label, span: span(curves.flatMap(({ points }) => points.map(([, y]) => y))) });
    return svg("svg", { width: "100%", height, role: "img", "aria-label": `${label} round the disc` }, frame.drawing,
      curves.map(({ points, pen }) => {
        const lines = unbroken(points).map((run) => run.map(frame.onPage));
        return pen === "band" ? svg("path", { class: pen, d: pathOf(lines) }) : stroke(lines, pen);
      }));
  });
  return { element, draw: (newCurves) => ((curves = newCurves), redraw()) };
}

/** Each bar is a name, a value and its classes. */
export function barChart(name, bars, decimals) {
  const greatest = Math.max(...bars.map(([, value]) => value));
  return fitted((width) => svg("svg", { width: "100%", height: 24 * bars.length, role: "img", "aria-label": name },
    bars.map(([label, value, classes = ""], index) => {
      const length = (Math.max(width - 150, 0) * value) / greatest;
      return [
        lettering(88, 24 * index + 12, label, "end"),
        svg("rect", { class: `bar ${classes}`, x: 95, y: 24 * index + 4, width: length, height: 16, rx: 2 }),
        lettering(100 + length, 24 * index + 12, number(value, decimals), "start"),
      ];
    }))).element;
}
