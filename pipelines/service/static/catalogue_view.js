// The catalogue: filters, two linked scatter plots, a table, and the chosen entry.
import { get, saveGot } from "./api.js";
import { div, html, show } from "./dom.js";
import { entryPanel } from "./entry_panel.js";
import { EntryTable } from "./entry_table.js";
import { control, offer, selectField, textField, values } from "./fields.js";
import { SOURCES, counted, number } from "./format.js";
import { action, card, errorLine, hint, lead, legend } from "./parts.js";
import { Scatter } from "./scatter.js";

const MOST_ENTRIES = 20_000;
const FAMILY_COLOURS = 6;

class CatalogueView {
  #entries = [];
  #total = 0;
  #colours = new Map();
  #marked = { chosen: null, hovered: null };
  #events = { onLimits: () => this.#filter(), onChoose: (id) => this.#choose(id), onHover: (hovered) => this.#mark({ hovered }) };
  #plots = [
    new Scatter("First plot", ["mean_axial", "form_factor"], this.#events),
    new Scatter("Second plot", ["axial_range_07", "duct_inflow_range_deg"], this.#events),
  ];
  #table = new EntryTable({ ...this.#events, onChoose: (id) => (this.#choose(id), this.#revealPanel()) });
  #panel = entryPanel();
  #count = html("h2", { role: "status" });
  #keys = div("");
  #filters = html("div", { class: "fields", oninput: () => this.#filter() },
    textField("text", "Id or name", { type: "search" }),
    selectField("family", "Family", []),
    selectField("source", "Wake", [["", "Any origin"], ...Object.entries(SOURCES)]),
    selectField("shipped", "Owner", [["", "Anyone"], ["true", "Shipped catalogue"], ["false", "Your own"]]));

  constructor(section) {
    const line = errorLine();
    const tools = div("row", action("Clear filters", line, async () => this.#clear()), action("Export sheet", line, () => this.#export()));
    show(section,
      lead("Catalogue", "Hulls with their nominal wakes and factors, at model scale."),
      div("with-detail",
        div("stack",
          card(null, div("row spread", this.#count, tools), line, this.#filters,
            div("halves", this.#plots.map((plot) => plot.element)),
            div("row spread", hint("Click a point to see its hull. Drag a box, or type limits, to filter both plots and the table."), this.#keys)),
          card(null, this.#table.element)),
        this.#panel.element));
  }

  async enter(parameters) {
    const { entries, total } = await get("entries", { limit: MOST_ENTRIES });
    if (total !== this.#total) {
      [this.#entries, this.#total] = [entries, total];
      const families = [...new Set(entries.map((row) => row.family))];
      this.#colours = new Map(families.map((name, at) => [name, `family-${at % FAMILY_COLOURS}`]));
      offer(control(this.#filters, "family"), [["", "Every family"], ...families.map((name) => [name, name])]);
      show(this.#keys, legend([...this.#colours].slice(0, 2 * FAMILY_COLOURS).map(([name, colour]) => [name, `dot ${colour}`])));
      this.#filter();
    }
    const id = parameters.get("entry") ?? this.#marked.chosen ?? entries[0]?.id;
    if (id != null) this.#choose(id);
  }

  /** The limits of all four axes by quantity; two axes may show the same one. */
  #limits() {
    const limits = new Map();
    for (const { key, limits: [low, high] } of this.#plots.flatMap((plot) => plot.axes)) {
      const [least, most] = limits.get(key) ?? [-Infinity, Infinity];
      if (Number.isFinite(low) || Number.isFinite(high)) limits.set(key, [Math.max(low, least), Math.min(high, most)]);
    }
    return [...limits];
  }

  #filter() {
    const { text, ...exact } = values(this.#filters);
    const rows = this.#entries.filter((row) =>
      `${row.id}\n${row.name}`.toLowerCase().includes(text.toLowerCase()) &&
      Object.entries(exact).every(([key, wanted]) => !wanted || String(row[key]).trim() === wanted));
    const limits = this.#limits();
    const kept = rows.filter((row) => limits.every(([key, [low, high]]) => row[key] != null && row[key] >= low && row[key] <= high));
    for (const plot of this.#plots) plot.draw({ rows, kept: new Set(kept), colours: this.#colours });
    this.#table.setRows(kept);
    const all = counted(this.#entries.length, "hull") + (this.#total > this.#entries.length ? `, the first of ${number(this.#total, 0)}` : "");
    show(this.#count, kept.length === this.#entries.length ? all : `${number(kept.length, 0)} of ${all}`);
  }

  #clear() {
    for (const each of this.#filters.querySelectorAll("[name]")) each.value = "";
    for (const axis of this.#plots.flatMap((plot) => plot.axes)) axis.set([]);
    this.#filter();
  }

  #export() {
    const ranges = this.#limits().map(([key, [low, high]]) => [key, `${Math.max(low, 0)}:${Number.isFinite(high) ? high : ""}`]);
    const { key, sign } = this.#table.order;
    const fields = { ...values(this.#filters), ...Object.fromEntries(ranges), sort: sign > 0 ? key : `-${key}`, file: "entries.csv" };
    return saveGot("entries", fields, fields.file);
  }

  #choose(chosen) {
    this.#mark({ chosen });
    this.#table.choose(chosen);
    this.#panel.load(chosen);
  }

  /** On a narrow screen it lies below the table, out of sight. */
  #revealPanel() {
    const { element } = this.#panel;
    if (element.offsetTop > this.#table.element.offsetTop) element.scrollIntoView();
  }

  #mark(change) {
    Object.assign(this.#marked, change);
    for (const plot of this.#plots) plot.mark(this.#marked);
  }
}

export function build(section) {
  const view = new CatalogueView(section);
  return (parameters) => view.enter(parameters);
}
