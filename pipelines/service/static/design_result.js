// A design's verdict, numbers and makings.
import { angleChart } from "./charts.js";
import { div, show } from "./dom.js";
import { segments } from "./fields.js";
import { SOURCES, counted, number, quantity, scientific, signed } from "./format.js";
import { entryLink } from "./job_results.js";
import { bodyPlanPlot, profilePlot } from "./lines_plot.js";
import { bullets, card, cautions, facts, figure, folded, headlines, hint, legend, notice, table, tag, title } from "./parts.js";
import { fromJson, roundRing } from "./wake.js";

const LISTED = 6;

export const isSolved = (design) => design.verified_wake_error != null;

export const achievedWake = ({ drawing: { wakes } }) => fromJson(wakes.wake_rans ?? wakes.wake);

/** Where the achieved wake comes from, and so how far to trust it. */
function source(design) {
  if (isSolved(design)) return "RANS";
  const [only, another] = design.neighbours.filter(({ weight }) => weight);
  return another || design.surrogate_version != null ? "Predicted" : `${SOURCES[only.provenance.source]}, stored`;
}

export const origin = (design) => tag(source(design), source(design) === "Predicted" ? "busy" : "good");

function verdict(design) {
  const error = design.verified_wake_error ?? design.wake_error;
  const [, headline, details] = design.verdict.match(/^(.*?) ((?:The predicted wake error|The wake error by RANS) is .*)$/s) ?? [, null, design.verdict];
  const how = source(design);
  const expected = how !== "Predicted" || design.expected_wake_error == null ? how : `Expect ${number(design.expected_wake_error, 4)} by RANS`;
  const factors = design.verified_factors ?? design.predicted_factors;
  return [
    headlines([
      ["RMS wake error, over V", number(error, 4), isSolved(design) ? `By RANS; ${number(design.wake_error, 4)} predicted` : expected],
      ["Nominal 1−w", number(design.verified_mean_axial ?? design.mean_axial), `${how}; target ${number(design.target_mean_axial)}`],
      ["Form factor 1+K", number(factors.form_factor), `${how}; model scale`],
      ["1−t and 1−wT", `${number(factors.one_minus_t)}, ${number(factors.one_minus_wt)}`, `${how}; model scale`],
      ["Displacement", `${signed(100 * design.displacement_change, 2)}%`, `From the parent of ${design.family}`],
    ]),
    notice(error <= design.reach_threshold ? "good" : "caution", headline, details),
    cautions(design.warnings),
  ];
}

function particulars({ particulars: ship, propeller }) {
  const keys = { lpp: "lpp_m", beam: "beam_m", draught: "draught_m", block_coefficient: "block_coefficient", volume: "volume_m3", diameter: "diameter_m" };
  return facts([
    ...Object.entries(keys).map(([name, key]) => quantity(key, ship[name])),
    ["Shaft above base, m", number(propeller.shaft_height, 2)],
    ["Propeller forward of AP, m", number(propeller.x, 2)],
  ]);
}

function neighbours(design) {
  const rows = design.neighbours.toSorted((a, b) => Math.abs(b.weight) - Math.abs(a.weight)).map(({ id, weight, wake_error: error, provenance }) =>
    [entryLink(id), signed(weight, 3), number(error, 4), `${SOURCES[provenance.source]}, Re ${scientific(provenance.reynolds)}`]);
  const listing = (some) => table(["Hull", "Weight", "Its wake error", "Wake from"], some, ["words"]);
  return [
    listing(rows.slice(0, LISTED)),
    rows.length > LISTED && folded(`${rows.length - LISTED} more`, listing(rows.slice(LISTED))),
    hint(`${counted(design.hulls_searched, "hull")} of ${design.family} searched.`),
    design.notes.length > 0 && div("hint", bullets(design.notes)),
  ];
}

export function designResult() {
  const [summary, ship, blend, keys] = [div("stack verdict"), div("stack"), div("stack"), div("")];
  const [bodyPlan, profile, chart] = [bodyPlanPlot("Design"), profilePlot("Design"), angleChart("Axial velocity vx/V")];
  let [ring, shown] = [5, null];
  const drawRing = () => {
    if (!shown) return;
    const { target, wake, wake_rans: solved } = shown.drawing.wakes;
    const curves = [["Target", "", target], ["Predicted", "achieved", wake], ["RANS", "rans", solved]].filter((each) => each[2]);
    chart.draw(curves.map(([, pen, values]) => ({ pen, points: roundRing(fromJson(values), ring) })));
    show(keys, legend(curves));
  };
  const radii = segments("Radius", [[5, "0.7R"], [3, "0.5R"], [7, "0.9R"]], (chosen) => ((ring = chosen), drawRing()), "small");
  const details = div("stack",
    card(null, div("halves", figure(title("Body plan"), bodyPlan.element), figure(title("Stern profile and buttocks"), profile.element))),
    div("halves",
      card(null, figure([title("Round the disc"), radii], chart.element, keys), ship),
      card(null, title("Blended from"), blend)));
  const draw = (design) => {
    shown = design;
    show(summary, verdict(design));
    show(ship, title("Particulars"), particulars(design));
    show(blend, neighbours(design));
    bodyPlan.draw(design.drawing, true);
    profile.draw(design.drawing);
    drawRing();
  };
  return { summary, details, draw };
}
