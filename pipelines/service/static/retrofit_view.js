// A ship's particulars in; a duct, a propeller and the bands on their saving out.
import { post, savePosted } from "./api.js";
import { div, html, show } from "./dom.js";
import { checkField, clearErrors, control, fileField, form, numberField, selectField, textField, wakeFileOptions } from "./fields.js";
import { action, card, errorLine, folded, hint, lead } from "./parts.js";
import { retrofitResult } from "./retrofit_result.js";

const EXAMPLE = { lpp: 320, beam: 58, draught: 20.8, cb: 0.81, diameter: 9.86, speed_kn: 15.5, type: "tanker" };
const FILES = [["Report", "report.html"], ["Duct, STL", "duct.stl"], ["All files", "all.zip"]];

const needed = (name, label, says) => numberField(name, label, { required: true, says });

const fields = () => [
  div("pair",
    needed("lpp", "Lpp, m", "Lpp"),
    needed("beam", "Beam, m", "The beam"),
    needed("draught", "Design draught, m", "The draught"),
    needed("cb", "Block coefficient", "The block"),
    needed("diameter", "Propeller, m", "The propeller's diameter"),
    needed("speed_kn", "Service speed, kn", "The speed"),
    textField("type", "Ship type", { placeholder: "optional" }),
    textField("name", "Name", { placeholder: "optional" })),
  folded("What else is known",
    div("pair",
      selectField("stern", "Stern sections", [["", "Not known"], ["u", "U-shaped"], ["medium", "Medium"], ["v", "V-shaped"]]),
      numberField("shaft_height", "Shaft height, m", { says: "The shaft" }),
      numberField("wetted_area", "Wetted area, m²", { says: "The wetted" }),
      numberField("power_kw", "Brake power, kW", { says: "The power" }),
      numberField("rpm", "Shaft rpm", { says: "The rpm" }),
      numberField("blades", "Blades now"),
      numberField("pitch_ratio", "Pitch ratio now", { says: "The pitch" }),
      numberField("area_ratio", "Area ratio now", { says: "The area" })),
    fileField("wake", "A model's nominal wake, whole or in part"),
    wakeFileOptions()),
  folded("The design",
    selectField("objective", "Aim for", [["expected", "The best mean saving"], ["worst", "The best worst case"]]),
    div("pair",
      selectField("series", "Series", [["b", "Wageningen B"], ["mau", "MAU"]]),
      numberField("new_blades", "New blades", { placeholder: "as now" }),
      numberField("sea_margin_pct", "Sea margin, %", { placeholder: "15", says: "The sea" }),
      numberField("max_pulse_kpa", "Pulse limit, kPa", { says: "The pulse" })),
    checkField("free_rpm", "Let the rpm change")),
];

export function build(section) {
  const send = async (given) => {
    results.classList.add("stale");
    const answer = await post("retrofit", { ...given, drawing: true });
    const line = errorLine();
    const download = (file) => savePosted("retrofit", { ...given, file }, file === "all.zip" ? "retrofit.zip" : file);
    const downloads = [div("row", FILES.map(([label, file], at) => action(label, line, () => download(file), at ? "" : "primary"))), line];
    show(results, retrofitResult(answer, downloads)).classList.remove("stale");
  };
  const ship = form(fields(), html("button", { class: "primary" }, "Design the retrofit"), send);
  const tryExample = () => {
    clearErrors(ship);
    for (const [name, value] of Object.entries(EXAMPLE)) control(ship, name).value = value;
    ship.requestSubmit();
  };
  const results = div("stack", card("No lines plan is needed",
    hint("The wake is estimated from the stored hulls that are like this ship. The duct and the propeller are chosen to suit them all, and each figure comes with the band that holds 90% of them."),
    div("row", html("button", { onclick: tryExample }, "Try a 320 m tanker"))));
  show(section,
    lead("Retrofit", "A duct and a propeller for a ship known only by its particulars."),
    div("with-side", card("The ship", ship), results));
}
