// A wake is its 1,080 numbers in the order of the plain CSV, with NaN where none is given.

export const RADII = Array.from({ length: 10 }, (_, ring) => (ring + 2) / 10);
export const ANGLES = Array.from({ length: 36 }, (_, spoke) => 10 * spoke);
export const [VX, VT, VR] = [0, 1, 2];

export const indexOf = (ring, spoke, component = VX) => (ring * 36 + ((spoke + 36) % 36)) * 3 + component;

export const fromJson = (values) => values.map((value) => value ?? NaN);

export const difference = (wake, other) => wake.map((value, index) => value - other[index]);

export const axialOnly = (wake) => wake.map((value, index) => (index % 3 === VX ? value : NaN));

/** Seen from aft, over the propeller's radius: to starboard, and up. */
export function place(radius, degrees) {
  const angle = (degrees * Math.PI) / 180;
  return [radius * Math.sin(angle), radius * Math.cos(angle)];
}

/** The cross-flow at a grid point, to starboard and up. */
export function crossFlow(wake, ring, spoke) {
  const [sine, cosine] = place(1, ANGLES[spoke]);
  const [vt, vr] = [wake[indexOf(ring, spoke, VT)], wake[indexOf(ring, spoke, VR)]];
  return [vr * sine + vt * cosine, vr * cosine - vt * sine];
}

export const roundRing = (wake, ring) => [...ANGLES, 360].map((angle, spoke) => [angle, wake[indexOf(ring, spoke)]]);

export function asFile(wake, name) {
  const cell = (value) => (Number.isNaN(value) ? "" : value.toFixed(7));
  const rows = RADII.flatMap((radius, ring) =>
    ANGLES.map((angle, spoke) => [radius, angle, ...[VX, VT, VR].map((each) => cell(wake[indexOf(ring, spoke, each)]))]));
  return new File([["r_R,theta_deg,vx,vt,vr", ...rows, ""].join("\n")], name, { type: "text/csv" });
}
