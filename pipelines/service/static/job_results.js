// What a finished job found.
import { barChart } from "./charts.js";
import { div, html } from "./dom.js";
import { counted, number, quantity, signed } from "./format.js";
import { bullets, facts, figure, folded, hint, notice, table, title } from "./parts.js";

const ERRORS = [["axial", "Axial velocity"], ["wake", "Whole wake"], ["form_factor", "1+K"], ["one_minus_t", "1−t"], ["one_minus_wt", "1−wT"]];

export const entryLink = (id) => html("a", { href: `#catalogue?${new URLSearchParams({ entry: id })}` }, id);

function addition({ ids, skipped, new_families: families, notes }) {
  return [
    notice("good", `Added ${counted(ids.length, "entry", "entries")}.`,
      ids.slice(0, 12).map((id) => [entryLink(id), " "]),
      families.map((name) => ` Started the family ${name}.`),
      skipped.length > 0 && ` Skipped ${counted(skipped.length, "duplicate")}.`),
    notes.length > 0 && folded("How the files were read", bullets(notes.slice(0, 200))),
  ];
}

function comparison({ family, version, promoted, reason, metrics, hulls, origin, notes }) {
  const rows = ERRORS.filter(([key]) => metrics[`${key}_rmse`] != null).map(([key, label]) => {
    const [own, champion] = [metrics[`${key}_rmse`], metrics[`champion_${key}_rmse`]];
    return [label, number(own, 4), number(champion, 4), champion ? `${signed(100 * (own / champion - 1), 1)}%` : "–"];
  });
  const bars = [
    ["New model", metrics.axial_rmse, "new"],
    ["Champion then", metrics.champion_axial_rmse],
    ["Linear fit", metrics.linear_axial_rmse],
    ["Nearest hull", metrics.nearest_axial_rmse],
  ].filter(([, value]) => value != null);
  return [
    notice(promoted ? "good" : "caution", `Version ${version} of ${family} ${promoted ? "became champion" : "was not promoted"}.`, reason),
    table(["Held-out RMS error", "New model", "Champion then", "Change"], rows),
    figure(title("Held-out axial error, over ship speed"), barChart("Held-out axial errors", bars, 4)),
    hint(`Each of the ${hulls} hulls (${origin}) is predicted by each model as trained without it. Less is better.`),
    notes.length > 0 && bullets(notes),
  ];
}

function verification(result) {
  const factors = Object.entries(result.verified_factors).map(([key, value]) => quantity(key, value));
  return [
    notice(result.verified_wake_error <= result.reach_threshold ? "good" : "caution", null, result.verdict),
    facts([quantity("mean_axial", result.verified_mean_axial), ...factors].map(([label, value]) => [`${label}, by RANS`, value])),
  ];
}

const RESULTS = {
  add: addition,
  train: (result) => result.models.map(comparison),
  verify: verification,
  "models/use": ({ family, champion }) => notice("good", null, `Version ${champion} became champion of ${family}.`),
};

export const jobResult = ({ kind, result }) =>
  div("stack", RESULTS[kind]?.(result) ?? html("pre", {}, JSON.stringify({ ...result, drawing: undefined }, null, 1)));
