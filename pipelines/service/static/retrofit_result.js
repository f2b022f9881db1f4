// A retrofit: what to fit, what it saves, and the bands on the wake that it was chosen for.
import { angleChart } from "./charts.js";
import { div } from "./dom.js";
import { QUANTITIES, counted, number, scientific } from "./format.js";
import { bullets, card, cautions, facts, figure, headlines, hint, legend, notice, table, tag, title } from "./parts.js";
import { axialOnly, fromJson } from "./wake.js";
import { wakePlot } from "./wake_plot.js";

const SAVINGS = { duct: "Duct", propeller: "New propeller", total: "Both", fixed_6_deg_duct: "A fixed 6° duct instead" };
const WAKES = { wake_p05: "5%: slower", wake_mean: "Mean", wake_p95: "95%: faster" };
const BAND_HEADINGS = ["Mean", "5%", "50%", "95%"];

const bandCells = (band, decimals) => [band.mean, band.p05, band.p50, band.p95].map((value) => number(value, decimals));
const between = (band, decimals, unit = "") => `90% band ${number(band.p05, decimals)} to ${number(band.p95, decimals)}${unit}`;
const chance = (share) => (share < 0.005 ? "under 1%" : `${number(100 * share, 0)}%`);

function bandChart(name, label, angles, band) {
  const along = (values) => [...angles, 360].map((angle, at) => [angle, values[at % angles.length]]);
  const curves = [{ pen: "band", points: [...along(band.p05), ...along(band.p95).reverse()] }, { pen: "achieved", points: along(band.p50) }];
  return figure(title(name), angleChart(label, curves).element, legend([["Median", "achieved"], ["5% to 95% of ships", "band"]]));
}

function summary({ verdict, advised, saving_pct: saving, power_kw: power, duct, mean_axial: wake, warnings }, downloads) {
  return card(null,
    headlines([
      ["Predicted saving, duct and propeller", `${number(saving.total.mean, 1)}%`, between(saving.total, 1, "%")],
      ["Brake power saved", `${number(power.saved.mean, 0)} kW`, `Of ${number(power.present.mean, 0)} kW now`],
      ["Duct's opening angle", `${number(duct.opening_angle_deg, 1)}°`, `${number(duct.diameter_m, 2)} m across`],
      ["Nominal 1−w, model scale", number(wake.p50), between(wake, 3)],
    ]),
    notice(advised ? "good" : "caution", verdict, "This is a prediction from computed wakes. No tank test or trial has checked it."),
    cautions(warnings),
    downloads);
}

function fittings({ duct, propeller, present_propeller: present, pulses }) {
  const rows = [["Blades", "blades", 0], ["Diameter, m", "diameter_m", 2], ["Pitch ratio", "pitch_ratio", 3], ["Area ratio", "area_ratio", 2], ["Shaft rpm", "rpm", 1], ["Open-water efficiency", "eta0", 3]];
  return card("What to fit",
    facts([
      ["Duct's diameter at its trailing edge", `${number(duct.diameter_m, 2)} m (${number(duct.diameter_ratio, 2)} D)`],
      ["Chord", `${number(duct.chord_m, 2)} m (${number(duct.chord_ratio, 2)} D)`],
      ["Opening angle", `${number(duct.opening_angle_deg, 1)}°`],
      ["Ahead of the propeller", `${number(duct.gap_m, 2)} m`],
    ]),
    table([`Propeller, ${propeller.series}`, "New", present.assumed ? "Present, assumed" : "Present"],
      rows.map(([label, key, decimals]) => [label, number(propeller[key], decimals), number(present[key], decimals)])),
    pulses && hint(`Pulses are ${number(pulses.kpa, 1)} kPa with ${number(pulses.skew_deg, 0)}° of skew: ${pulses.held ? "within" : "over"} the limit of ${pulses.limit_kpa} kPa.`));
}

function bands({ saving_pct: saving, power_kw: power, mean_axial: wake, factors, one_minus_ws: shipWake }) {
  const modelScale = Object.entries({ mean_axial: wake, ...factors });
  return card("Over the ships of these particulars",
    table(["Saving, % of brake power", ...BAND_HEADINGS, "Chance of loss"],
      Object.entries(SAVINGS).map(([key, label]) => [label, ...bandCells(saving[key], 1), chance(saving[key].chance_negative)])),
    table(["Without the duct", ...BAND_HEADINGS], [
      ...modelScale.map(([key, band]) => [`${QUANTITIES[key][0]}, model`, ...bandCells(band, 3)]),
      ["1−w, ship", ...bandCells(shipWake, 3)],
      ["Brake power, kW", ...bandCells(power.present, 0)],
    ]));
}

function wakes({ drawing, ring, hulls_used: used, effective_hulls: effective, families, model_reynolds: reynolds }) {
  const shares = families.map(({ name, weight }) => `${name} ${number(100 * weight, 0)}%`).join(", ");
  const disc = ([key, name]) => {
    const wake = fromJson(drawing.wakes[key]);
    // Percentiles of two components, each taken by itself, make no vector.
    return figure(title(name, tag("Estimated", "busy")), wakePlot(`Wake, ${name}`).draw(key === "wake_mean" ? wake : axialOnly(wake)));
  };
  return card("The likely wake",
    hint(`From ${counted(used, "hull")}, ${number(effective, 0)} in effect: ${shares}. Model scale, Reynolds number ${scientific(reynolds)}. The 5% and 95% wakes bound the axial velocity at each point by itself; no one ship has them.`),
    div("thirds", Object.entries(WAKES).map(disc)),
    div("halves",
      bandChart(`Axial velocity at ${number(ring.radius, 2)}R`, "vx/V", ring.angles_deg, ring.axial),
      bandChart(`Inflow angle to the duct at ${number(ring.radius, 2)}R`, "Degrees, towards the shaft", ring.angles_deg, ring.inflow_deg)));
}

export const retrofitResult = (answer, downloads) => [
  summary(answer, downloads),
  div("halves", bands(answer), fittings(answer)),
  wakes(answer),
  card("What is assumed", bullets([...answer.assumptions, ...answer.notes])),
];
