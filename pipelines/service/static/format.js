// Numbers and names as the page writes them.

export function number(value, decimals = 3) {
  if (value == null || Number.isNaN(value)) return "–";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en", { ...digits, signDisplay: "negative" }).replace("-", "−");
}

export const signed = (value, decimals) => (+value.toFixed(decimals) > 0 ? "+" : "") + number(value, decimals);

export const scientific = (value) => value.toExponential(1).replace("e+", "e");

export const counted = (count, one, many = `${one}s`) => `${number(count, 0)} ${count === 1 ? one : many}`;

export const moment = (time) => new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const SOURCES = { rans: "RANS", measured: "Measured", imported: "Imported" };

/** An entry's numbers: label, and decimals. */
export const QUANTITIES = {
  mean_axial: ["Nominal 1−w", 3],
  axial_range_07: ["Range of vx/V at 0.7R", 3],
  duct_inflow_range_deg: ["Range of duct inflow, °", 1],
  form_factor: ["1+K", 3],
  one_minus_t: ["1−t", 3],
  one_minus_wt: ["1−wT", 3],
  ct: ["Model CT", 5],
  lpp_m: ["Lpp, m", 1],
  beam_m: ["Beam, m", 2],
  draught_m: ["Draught, m", 2],
  block_coefficient: ["Cb", 3],
  volume_m3: ["Displacement, m³", 0],
  diameter_m: ["Propeller diameter, m", 2],
};

export const quantity = (key, value) => [QUANTITIES[key][0], number(value, QUANTITIES[key][1])];

/** The least of 1, 2 and 5 times a power of ten that is no smaller. */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((each) => each * power >= least * (1 - 1e-9));
}

export function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: Math.max(count, 0) }, (_, index) => +((first + index) * step).toPrecision(12));
}

export const tick = (value, step) => number(value, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
