// Adds a hull and its wake, or a zip of many.
import { post } from "./api.js";
import { div, html, show } from "./dom.js";
import { checkField, fileField, form, numberField, segments, selectField, textField, wakeFileOptions } from "./fields.js";
import { SOURCES } from "./format.js";
import { watchJob } from "./job_card.js";
import { jobResult } from "./job_results.js";
import { card, folded, hint } from "./parts.js";

const DIRECTIONS = [["", "Detect"], ...["+x", "-x", "+y", "-y", "+z", "-z"].map((each) => [each, each])];
const needed = (name, label, says, more) => numberField(name, label, { required: true, says, ...more });

const oneHull = () => div("stack",
  div("thirds",
    fileField("hull", "Hull: STL, OBJ, PLOT3D, offsets, IGES or STEP", { required: true }),
    fileField("wake", "Wake: table, xlsx, Tecplot or PROPAN", { required: true })),
  div("fields",
    needed("lpp", "Lpp, m"),
    needed("draught", "Draught, m"),
    needed("diameter", "Propeller diameter, m", "diameter is"),
    needed("shaft_height", "Shaft above base, m", "shaft_height is"),
    needed("propeller_x", "Propeller from AP, m", "propeller_x is"),
    needed("reynolds", "Reynolds number", "The Reynolds", { placeholder: "such as 4.6e6" }),
    selectField("source", "The wake is", ["measured", "rans", "imported"].map((each) => [each, SOURCES[each]])),
    textField("name", "Name", { placeholder: "optional", says: "The name" })),
  hint("Lengths are at full scale. The Reynolds number is the wake's own, on Lpp."),
  folded("Tank results and notes", div("fields",
    numberField("ct", "Model CT", { says: "CT is" }),
    numberField("form_factor", "1+K", { says: "The form factor" }),
    numberField("one_minus_t", "1−t", { says: "1-t is" }),
    numberField("one_minus_wt", "Model 1−wT", { says: "1-wT is" }),
    textField("id", "Id", { placeholder: "from the content" }),
    textField("notes", "Notes"))),
  folded("How to read the hull file", div("fields",
    numberField("scale", "Scale", { placeholder: "full size over file" }),
    numberField("beam", "Beam, m"),
    numberField("ap", "AP in the file", { inputmode: "text" }),
    numberField("centreplane", "Centreplane in the file", { inputmode: "text" }),
    selectField("bow", "Bow points to", DIRECTIONS),
    selectField("up", "Up is", DIRECTIONS))));

const manyHulls = () => div("stack",
  fileField("archive", "Zip of a folder with its manifest", { required: true, accept: ".zip" }),
  hint("The manifest.csv or manifest.xlsx has a row for each hull, and the columns hull, wake, lpp, draught, diameter, shaft_height, propeller_x, reynolds and source."),
  checkField("skip_duplicates", "Leave out what is already stored"));

/** `onAdded` is called once entries are stored. */
export function addForm(onAdded) {
  const ways = { one: oneHull(), many: manyHulls() };
  const choose = (chosen) => {
    for (const [name, way] of Object.entries(ways)) way.hidden = way.classList.toggle("unused", name !== chosen);
  };
  const [outcome, families] = [div("stack"), html("datalist", { id: "family-names" })];
  const send = async (given, fail) => watchJob(outcome, await post("add", given), (job) => {
    if (job.result) {
      outcome.append(jobResult(job));
      onAdded();
    } else if (job.state === "failed") {
      const named = `${given.hull?.name}: `;
      const isOwn = job.error.startsWith(named) && /^(\w+ is |The |CT |1-)/.test(job.error.slice(named.length));
      show(outcome);
      fail({ field: job.field, message: isOwn ? job.error.slice(named.length) : job.error });
    }
  });
  choose("one");
  const fields = [
    segments("What to add", [["one", "One hull"], ["many", "Many, in a zip"]], choose),
    ways.one, ways.many, wakeFileOptions(),
    div("pair",
      textField("family", "Family to join or start", { placeholder: "one of its own", list: families.id }),
      textField("ship_type", "Ship type, if the family is new", { placeholder: "such as tanker" })),
  ];
  return {
    element: card("Add your own data", form(fields, html("button", { class: "primary" }, "Add"), send), outcome, families),
    offerFamilies: (names) => show(families, names.map((value) => html("option", { value }))),
  };
}
