// Target wake in, hull out: the hull and its wake follow each stroke of the brush.
import { get, post, save, savePosted } from "./api.js";
import { achievedWake, designResult, isSolved, origin } from "./design_result.js";
import { targetSource } from "./design_source.js";
import { div, html, show } from "./dom.js";
import { clearErrors, control, offer, segments, selectField, showProblem, textField, values } from "./fields.js";
import { watchJob } from "./job_card.js";
import { jobResult } from "./job_results.js";
import { bodyPlanPlot } from "./lines_plot.js";
import { action, card, errorLine, figure, folded, hint, lead, tag, title } from "./parts.js";
import { asFile, axialOnly, difference, fromJson } from "./wake.js";
import { WakeEditor } from "./wake_editor.js";
import { differenceScale, wakePlot } from "./wake_plot.js";

const LIMITS = [
  ["lpp", "Lpp, m"], ["beam", "Beam, m"], ["draught", "Draught, m"], ["cb", "Cb"],
  ["displacement_m3", "Displacement, m³"], ["diameter", "Propeller, m"], ["length_beam", "L/B"], ["beam_draught", "B/T"],
];
const FILES = [["Hull, STL", "hull.stl"], ["Offsets", "offsets.csv"], ["Report", "report.html"], ["All files", "all.zip"]];

const shipCard = () => card("Ship",
  selectField("family", "Family", []),
  selectField("method", "Method", [["best", "Best fit, refined"], ["patent", "The patent's three-hull rule"]]),
  selectField("match", "Match", [["all", "All three components"], ["axial", "Axial velocity only"]]),
  folded("Limits on the particulars",
    hint("Write 56:60, :60, 56:, one value, or any. With no limit, the parent's particulars are kept."),
    div("pair", LIMITS.map(([name, label]) => textField(name, label)))));

class DesignView {
  #editor = new WakeEditor(() => this.#follow());
  #source = targetSource((target, family) => this.#load(target, family), () => this.#familyAndLimits());
  #ship = shipCard();
  #family = control(this.#ship, "family");
  #achieved = wakePlot("Achieved wake");
  #bodyPlan = bodyPlanPlot("Design");
  #result = designResult();
  #captions = { target: div("row"), achieved: div("row") };
  #line = errorLine();
  #verification = div("stack");
  #showsMiss = false;
  #families = [];
  #familyIsChosen = false;
  #design = null;
  #asking = false;
  #changes = 0;

  constructor(section) {
    this.#ship.onchange = ({ target }) => {
      if (target === this.#family) this.#familyIsChosen = Boolean(target.value);
      this.#follow();
    };
    const toggle = segments("Achieved wake", [[false, "Wake"], [true, "Miss"]], (miss) => ((this.#showsMiss = miss), this.#drawStage()), "small");
    const achieved = figure([this.#captions.achieved, toggle], this.#achieved.element);
    const bodyPlan = figure(title("Body plan of the stern"), this.#bodyPlan.element);
    this.outputs = [achieved, bodyPlan, this.#result.summary, this.#result.details];
    this.stage = card(null,
      this.#editor.toolbar,
      div("thirds", figure(this.#captions.target, this.#editor.element), achieved, bodyPlan),
      this.#line, this.#result.summary, this.#actions(), this.#verification);
    show(section,
      lead("Design a stern", "Choose a wake, reshape it on the disc, and the hull follows."),
      div("with-side", div("stack", this.#source.element, this.#ship), div("stack", this.stage, this.#result.details)));
  }

  async enter(parameters) {
    this.#families = (await get("info")).families.filter(({ hulls }) => hulls).sort((a, b) => b.hulls - a.hulls);
    offer(this.#family, [["", "Whichever comes closest"], ...this.#families.map(({ name, hulls }) => [name, `${name} (${hulls} hulls)`])]);
    if (parameters.has("entry")) {
      history.replaceState(null, "", "#design");
      await this.#source.pick(parameters.get("entry"));
    } else if (!this.#editor.target && this.#families.length) {
      const { entries } = await get("entries", { family: this.#families[0].name, limit: 2 });
      if (!this.#editor.target) await this.#source.pick(entries.at(-1).id);
    }
  }

  #actions() {
    const line = errorLine();
    const withTarget = (work) => async () => this.#editor.target && work();
    const download = (file) => savePosted("design", { ...this.#request(), file }, file === "all.zip" ? "design.zip" : file);
    return div("stack", div("row spread",
      div("row", FILES.map(([label, file], at) => action(label, line, withTarget(() => download(file)), at ? "" : "primary"))),
      div("row",
        action("Save target", line, withTarget(() => save(this.#request().target, "target.csv"))),
        action("Take achieved as target", line, async () => this.#design && this.#editor.replace(achievedWake(this.#design))),
        action("Verify by RANS", line, withTarget(() => this.#verify())))), line);
  }

  #load(target, family) {
    if (family || !this.#familyIsChosen) [this.#family.value, this.#familyIsChosen] = [family ?? "", false];
    this.#editor.load(target);
  }

  #familyAndLimits() {
    const { method, match, family, ...limits } = values(this.#ship);
    return { ...limits, family: family || this.#design?.family || this.#families[0]?.name };
  }

  #request() {
    const { match, ...fields } = values(this.#ship);
    const { wake, name, reshaped } = this.#editor.target;
    const stem = name.replace(/\.(csv|txt|dat|xlsx|inp)$/i, "") + (reshaped ? " reshaped" : "");
    return { ...fields, target: asFile(match === "axial" ? axialOnly(wake) : wake, `${stem}.csv`) };
  }

  /** One request is under way at a time, and the next takes whatever has changed meanwhile. */
  async #follow() {
    const { target } = this.#editor;
    if (!target) return;
    this.#changes++;
    show(this.#captions.target, html("h3", {}, "Target"), hint(target.name), target.reshaped && tag("Reshaped"));
    this.#source.describe(target);
    if (this.#asking) return;
    this.#setAsking(true);
    for (let answered = 0; answered !== this.#changes; ) {
      answered = this.#changes;
      await post("design", { ...this.#request(), drawing: true }).then((design) => this.#draw(design), (problem) => this.#fail(problem));
    }
    this.#setAsking(false);
  }

  #setAsking(asking) {
    this.#asking = asking;
    this.stage.setAttribute("aria-busy", String(asking));
  }

  #setStale(stale) {
    clearErrors(this.#ship);
    this.#line.textContent = "";
    for (const each of this.outputs) each.classList.toggle("stale", stale);
  }

  #fail(problem) {
    this.#setStale(true);
    if (showProblem(this.#ship, problem, this.#line)) this.#line.textContent = "There is no design for these limits. Mend the one that is marked.";
  }

  #draw(design) {
    this.#design = design;
    this.#setStale(false);
    this.#drawStage();
    this.#result.draw(design);
  }

  #drawStage() {
    const design = this.#design;
    if (!design) return;
    const miss = this.#showsMiss && difference(achievedWake(design), fromJson(design.drawing.wakes.target));
    if (miss) this.#achieved.draw(miss, differenceScale(miss));
    else this.#achieved.draw(achievedWake(design));
    show(this.#captions.achieved, html("h3", {}, miss ? "Achieved − target" : "Achieved"), origin(design));
    this.#bodyPlan.draw(design.drawing);
  }

  /** RANS takes the prediction's place only if the target and the hull are still those solved. */
  async #verify() {
    const asked = this.#changes;
    watchJob(this.#verification, await post("verify", { ...this.#request(), drawing: true }), (job) => {
      if (!job.result || !isSolved(job.result)) return;
      const { drawing, wake_error: error } = this.#design ?? {};
      if (asked === this.#changes && Math.abs(job.result.wake_error - error) < 1e-6) {
        this.#draw({ ...job.result, drawing: { ...drawing, wakes: { ...drawing.wakes, ...job.result.drawing.wakes } } });
      } else {
        this.#verification.append(hint("The design has changed since. This is the one that was verified:"), jobResult(job));
      }
    });
  }
}

export function build(section) {
  const view = new DesignView(section);
  return (parameters) => view.enter(parameters);
}
