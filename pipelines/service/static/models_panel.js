// A family's surrogates: retrain, compare with the champion, and choose which is in use.
import { get, post } from "./api.js";
import { div, html, show } from "./dom.js";
import { control, form, offer, selectField, textField } from "./fields.js";
import { counted, moment, number } from "./format.js";
import { watchJob } from "./job_card.js";
import { jobResult } from "./job_results.js";
import { isActive } from "./jobs.js";
import { action, card, errorLine, hint, table, tag, title } from "./parts.js";

export function modelsPanel() {
  const [versions, running, comparison, line] = [div("stack"), div("stack"), div("stack"), errorLine()];
  let [models, families] = [null, []];

  const watch = (job) => watchJob(running, job, () => load().catch((problem) => (line.textContent = problem.message)));
  const retrain = async ({ family, exclude }) => watch(await post("train", { family, exclude: exclude.split(",").map((id) => id.trim()) }));
  const controls = form(
    div("pair", selectField("family", "Family", []), textField("exclude", "Leave out", { placeholder: "ids, with commas" })),
    html("button", { class: "primary" }, "Retrain"), retrain, "with-button");
  const select = control(controls, "family");

  const row = ({ family, version, champion, hulls, trained, axial_rmse: error }) => [
    `Version ${version}`,
    trained ? moment(trained) : "Shipped",
    number(hulls, 0),
    number(error, 4),
    champion ? tag("Champion", "good") : action("Make champion", line, async () => watch(await post("models/use", { family, version })), "plain link"),
  ];

  const drawVersions = () => {
    if (!models) return show(versions, html("p", { class: "quiet working" }, "Reading the surrogates"));
    const own = models.filter(({ family }) => family === select.value).reverse();
    const hulls = families.find(({ name }) => name === select.value)?.hulls ?? 0;
    const unused = hulls - (own.find(({ champion }) => champion)?.hulls ?? hulls);
    show(versions,
      own.length ? table(["Surrogate", "Trained", "Hulls", "Held-out axial error", ""], own.map(row), ["", "words"]) : hint("This family has no surrogate yet."),
      unused > 0 && hint(`The champion does not use ${counted(unused, "of the family's hulls", "of the family's hulls")}.`));
  };

  const drawLastTraining = async () => {
    const { jobs } = await get("jobs");
    const own = jobs.filter(({ kind, inputs }) => kind === "train" && inputs.family === select.value);
    const [active, last] = [own.find(isActive), own.find(({ state }) => state === "done")];
    if (active && !running.firstChild) watch(active);
    show(comparison, last && [title("The latest retraining against the champion"), jobResult(await get(`jobs/${last.id}`))]);
  };

  const load = async () => {
    drawVersions();
    [{ models }] = await Promise.all([get("models"), drawLastTraining()]);
    drawVersions();
  };
  select.onchange = () => load().catch((problem) => (line.textContent = problem.message));

  return {
    element: card("Surrogates",
      hint("The champion predicts the wake of each design. A new model takes its place only if it is no worse on hulls that neither has seen."),
      controls, running, versions, line, comparison),
    setFamilies(found) {
      families = found.toSorted((a, b) => b.hulls - a.hulls);
      offer(select, families.map(({ name, hulls }) => [name, `${name} (${counted(hulls, "hull")})`]));
      return load();
    },
  };
}
