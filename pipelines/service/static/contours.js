// Isolines of the axial velocity, by marching squares on a refined polar grid.
import { ANGLES, RADII, indexOf, place } from "./wake.js";

const FINER = 4;
const SPOKES = ANGLES.length * FINER;

/** A monotone cubic between b and c: smooth, with no value that the data do not have. */
function between(a, b, c, d, t) {
  if (t === 0) return b;
  const slope = (before, after) => {
    if (Number.isNaN(before + after)) return c - b;
    return before * after > 0 ? (2 * before * after) / (before + after) : 0;
  };
  const [start, end] = [slope(b - a, c - b), slope(c - b, d - c)];
  return b + t * (start + t * (3 * (c - b) - 2 * start - end + t * (start + end - 2 * (c - b))));
}

const refine = (valueAt, count) =>
  Array.from({ length: count }, (_, index) => {
    const node = Math.floor(index / FINER);
    return between(valueAt(node - 1), valueAt(node), valueAt(node + 1), valueAt(node + 2), (index % FINER) / FINER);
  });

/** vx ring by ring, with a ring of NaN inside and outside so that every outline closes. */
export function axialField(wake) {
  const rings = RADII.map((_, ring) => refine((spoke) => wake[indexOf(ring, spoke)], SPOKES));
  const count = (RADII.length - 1) * FINER + 1;
  const field = new Float64Array((count + 2) * SPOKES).fill(NaN);
  for (let spoke = 0; spoke < SPOKES; spoke++) {
    refine((ring) => rings[ring]?.[spoke] ?? NaN, count).forEach((value, ring) => (field[(ring + 1) * SPOKES + spoke] = value));
  }
  return field;
}

const nodePlace = (node) =>
  place(RADII[0] + (0.1 * (Math.floor(node / SPOKES) - 1)) / FINER, (360 * (node % SPOKES)) / SPOKES);

/** Where the level lies between a node at or above it and one that is not. */
function crossing(field, inside, outside, level) {
  const share = (level - field[inside]) / (field[outside] - field[inside]);
  const [from, to] = [nodePlace(inside), nodePlace(outside)];
  if (Number.isNaN(share)) return { at: from, onRim: true };
  return { at: [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])], onRim: false };
}

/** Each cell joins the edge where its border leaves the region to the edge where it last entered. */
function links(field, level) {
  const next = new Map();
  for (let node = 0; node < field.length - SPOKES; node++) {
    const beside = node % SPOKES === SPOKES - 1 ? node + 1 - SPOKES : node + 1;
    const inside = field[node] >= level;
    if (inside === field[beside] >= level && inside === field[beside + SPOKES] >= level && inside === field[node + SPOKES] >= level) continue;
    const corners = [node, beside, beside + SPOKES, node + SPOKES];
    const corner = (at) => corners[(at + 4) % 4];
    for (let at = 0; at < 4; at++) {
      if (!(field[corner(at)] >= level) || field[corner(at + 1)] >= level) continue;
      let first = at;
      while (field[corner(first - 1)] >= level) first--;
      next.set(corner(at) * field.length + corner(at + 1), corner(first) * field.length + corner(first - 1));
    }
  }
  return next;
}

/** `outlines` enclose, even-odd, where vx is at least the level. `isolines` leave out the rims. */
export function contour(field, level) {
  const next = links(field, level);
  const [outlines, isolines] = [[], []];
  for (const start of next.keys()) {
    const loop = [];
    for (let edge = start; next.has(edge); ) {
      loop.push(crossing(field, Math.floor(edge / field.length), edge % field.length, level));
      const following = next.get(edge);
      next.delete(edge);
      edge = following;
    }
    outlines.push(loop.map((point) => point.at));
    const cut = Math.max(0, loop.findIndex((point) => point.onRim));
    let run = [];
    for (const point of [...loop.slice(cut), ...loop.slice(0, cut + 1), { onRim: true }]) {
      if (!point.onRim) run.push(point.at);
      else if (run.length) isolines.push(run.splice(0));
    }
  }
  return { outlines, isolines };
}
