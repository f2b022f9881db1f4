// The entries as a table, sorted by any column, a page at a time.
import { div, html, show } from "./dom.js";
import { QUANTITIES, SOURCES, number, quantity } from "./format.js";
import { hint } from "./parts.js";

const PAGE = 20;
const TEXTS = { id: "Id", name: "Name", family: "Family", source: "Wake" };
const NUMBERS = ["lpp_m", "beam_m", "block_coefficient", "mean_axial", "form_factor", "one_minus_t", "one_minus_wt"];

export class EntryTable {
  order = { key: "id", sign: 1 };
  #rows = [];
  #page = 0;
  #chosen = null;
  #body = html("tbody");
  #position = hint();
  #headings = [...Object.keys(TEXTS), ...NUMBERS].map((key) =>
    html("th", { class: key in TEXTS && "words", "data-key": key }, html("button", { class: "plain", onclick: () => this.#sortBy(key) })));
  #turners = [[-1, "Previous"], [1, "Next"]].map(([step, label]) => html("button", { onclick: () => this.#turnTo(this.#page + step) }, label));

  constructor({ onChoose, onHover }) {
    Object.assign(this, { onChoose, onHover });
    this.element = div("stack",
      div("scrolls", html("table", { class: "choosable" }, html("thead", {}, html("tr", {}, this.#headings)), this.#body)),
      div("row spread", this.#position, div("row", this.#turners)));
  }

  setRows(rows) {
    const { key, sign } = this.order;
    const unknown = (row) => row[key] == null;
    this.#rows = rows.toSorted((a, b) => unknown(a) - unknown(b) || sign * ((a[key] > b[key]) - (a[key] < b[key])));
    for (const heading of this.#headings) {
      const own = heading.dataset.key;
      heading.setAttribute("aria-sort", own !== key ? "none" : sign > 0 ? "ascending" : "descending");
      show(heading.firstChild, TEXTS[own] ?? QUANTITIES[own][0], own === key && (sign > 0 ? " ↑" : " ↓"));
    }
    this.#turnTo(0);
  }

  choose(id) {
    this.#chosen = id;
    const index = this.#rows.findIndex((row) => row.id === id);
    if (index >= 0 && Math.floor(index / PAGE) !== this.#page) this.#turnTo(Math.floor(index / PAGE));
    for (const line of this.#body.children) line.classList.toggle("chosen", line.dataset.id === id);
  }

  #sortBy(key) {
    this.order = { key, sign: key === this.order.key ? -this.order.sign : 1 };
    this.setRows(this.#rows);
  }

  #turnTo(page) {
    this.#page = page;
    const [first, total] = [page * PAGE, this.#rows.length];
    const rows = this.#rows.slice(first, first + PAGE);
    show(this.#body, rows.map((row) => this.#line(row)));
    show(this.#position, total ? `${number(first + 1, 0)} to ${number(first + rows.length, 0)} of ${number(total, 0)}` : "No entry passes these filters.");
    this.#turners[0].disabled = page === 0;
    this.#turners[1].disabled = first + PAGE >= total;
  }

  #line(row) {
    const events = { onclick: () => this.onChoose(row.id), onpointerenter: () => this.onHover(row.id), onpointerleave: () => this.onHover(null) };
    const texts = [html("button", { class: "plain link" }, row.id), row.name, row.family, SOURCES[row.source]];
    return html("tr", { class: row.id === this.#chosen && "chosen", "data-id": row.id, ...events },
      texts.map((text) => html("td", { class: "words" }, text)),
      NUMBERS.map((key) => html("td", {}, quantity(key, row[key])[1])));
  }
}
