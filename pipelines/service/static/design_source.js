// Where a target comes from: a file, a stored hull, or the family's best wakes.
import { entryPath, get, post } from "./api.js";
import { div, html, show } from "./dom.js";
import { clearErrors, control, fileField, form, selectField, showProblem, textField, values, wakeFileOptions } from "./fields.js";
import { SOURCES, scientific } from "./format.js";
import { bullets, card, errorLine, folded } from "./parts.js";
import { fromJson } from "./wake.js";

const PURPOSES = [["both", "Duct and propeller"], ["duct", "A duct"], ["propeller", "The propeller"]];

function upload(onTarget) {
  const line = errorLine();
  let file = null;
  const read = async () => {
    clearErrors(element);
    file = values(element).target ?? file;
    if (!file) return;
    try {
      const found = await post("search", { ...values(element), target: file, count: 1, drawing: true });
      onTarget({ wake: fromJson(found.drawing.wakes.target), name: file.name, notes: found.reading });
    } catch (problem) {
      showProblem(element, problem, line);
    }
  };
  // Emptied first, so that choosing the same file again, once mended, reads it again.
  const chooser = fileField("target", "From a table, xlsx, Tecplot or PROPAN file", { onclick: ({ target }) => (target.value = "") });
  const element = html("div", { class: "stack", onchange: read }, chooser, wakeFileOptions(), line);
  return element;
}

/** `onTarget` gets each target, with its family if it has one. `ship()` gives family and limits. */
export function targetSource(onTarget, ship) {
  const suggestions = html("datalist", { id: "entry-ids" });
  const suggest = async ({ target }) => {
    const { entries } = await get("entries", { text: target.value, limit: 30 }).catch(() => ({ entries: [] }));
    show(suggestions, entries.map(({ id, name }) => html("option", { value: id }, name)));
  };
  const pick = async (id) => {
    const entry = await get(entryPath(id), { drawing: true });
    const notes = [`The stored wake of ${id}: ${SOURCES[entry.source]}, at a Reynolds number of ${scientific(entry.reynolds)}.`];
    control(stored, "id").value = id;
    onTarget({ wake: fromJson(entry.drawing.wakes.wake), name: id, notes }, entry.family);
  };
  const make = async (given) => {
    const made = await post("target", { ...ship(), ...given, drawing: true });
    const used = [made.duct_weight > 0 && `${made.duct_best.id}, the best for a duct`, made.duct_weight < 1 && `${made.propeller_best.id}, the best for a propeller`];
    const notes = [`Made from ${used.filter(Boolean).join(", and ")}, of ${made.hulls_ranked} hulls.`];
    onTarget({ wake: fromJson(made.drawing.wakes.wake), name: `Best for ${given.for}`, notes }, made.family);
  };
  const id = textField("id", "From a stored hull", { list: suggestions.id, required: true, placeholder: "Its id", oninput: suggest, onfocus: suggest });
  const stored = form(id, html("button", {}, "Load"), (given) => pick(given.id), "with-button");
  const best = form(selectField("for", "From the best wakes for", PURPOSES), html("button", {}, "Make"), make, "with-button");
  const notes = div("hint");
  return {
    element: card("Target wake", upload(onTarget), stored, best, suggestions, folded("About this target", notes)),
    pick,
    describe: (target) => show(notes, bullets(target.notes)),
  };
}
