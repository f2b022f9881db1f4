// What one dab of the brush does to a wake. Numbers that are not given stay so.
import { ANGLES, RADII, VR, VT, VX, indexOf, place } from "./wake.js";

const [SLOWEST, FASTEST, MOST_CROSS_FLOW] = [0, 1.05, 0.7];
const FULL_DAB = 0.012;

/** The value moved by the change, but not past a bound, nor further past one. */
const moved = (value, change, low, high) => Math.min(Math.max(value + change, Math.min(low, value)), Math.max(high, value));

function weight([x, y], [centreX, centreY], radius) {
  const distance = Math.hypot(x - centreX, y - centreY) / radius;
  return distance < 1 ? Math.cos((distance * Math.PI) / 2) ** 2 : 0;
}

function smoothed(wake, ring, spoke, component) {
  const at = (out, on) => wake[indexOf(ring + out, spoke + on, component)];
  // Opposite neighbours count only in pairs, so that a steady slope is left alone at the rims.
  const means = [(at(1, 0) + at(-1, 0)) / 2, (at(0, 1) + at(0, -1)) / 2].filter(Number.isFinite);
  return means.length ? means.reduce((sum, each) => sum + each) / means.length : at(0, 0);
}

/** `at` and `push` are over the propeller's radius, to starboard and up. `strength` is 0 to 1. */
export function dab(wake, { tool, radius, strength, symmetric }, at, push = [0, 0]) {
  const result = [...wake];
  RADII.forEach((ringRadius, ring) => ANGLES.forEach((angle, spoke) => {
    const point = place(ringRadius, angle);
    const [own, mirrored] = [weight(point, at, radius), symmetric ? weight(point, [-at[0], at[1]], radius) : 0];
    const amount = strength * Math.max(own, mirrored);
    if (!amount) return;
    const [vx, vt, vr] = [VX, VT, VR].map((component) => indexOf(ring, spoke, component));
    if (tool === "smooth") {
      [vx, vt, vr].forEach((index, component) => (result[index] += 0.6 * amount * (smoothed(wake, ring, spoke, component) - wake[index])));
    } else if (tool === "turn") {
      const [across, up] = [(push[0] * (own - mirrored)) / (own + mirrored), push[1]].map((each) => 0.5 * amount * each);
      const [sine, cosine] = place(1, angle);
      result[vt] = moved(wake[vt], across * cosine - up * sine, -MOST_CROSS_FLOW, MOST_CROSS_FLOW);
      result[vr] = moved(wake[vr], across * sine + up * cosine, -MOST_CROSS_FLOW, MOST_CROSS_FLOW);
    } else {
      result[vx] = moved(wake[vx], (tool === "faster" ? 1 : -1) * FULL_DAB * amount, SLOWEST, FASTEST);
    }
  }));
  return result;
}
