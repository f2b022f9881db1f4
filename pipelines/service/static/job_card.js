// One job: its state, its progress, and what can be done with it.
import { get, post, remove, saveGot } from "./api.js";
import { div, html, show } from "./dom.js";
import { moment } from "./format.js";
import { followJobs, isActive, refreshJobs } from "./jobs.js";
import { action, cautions, errorLine, hint, notice, tag } from "./parts.js";

const TONES = { queued: "busy", running: "busy", done: "good", failed: "bad", interrupted: "caution" };
const KINDS = {
  add: "Add data",
  train: "Retrain",
  verify: "Verify by RANS",
  "models/use": "Change champion",
};

export class JobCard {
  element = div("stack job");
  #state = null;
  #progress = html("p", { class: "quiet working", role: "status" });
  #line = errorLine();

  /** `extra(job)` gives more to show once the job has ended. */
  constructor({ extra, inList = false } = {}) {
    Object.assign(this, { extra, inList });
  }

  /** Returns whether the state has changed. Otherwise nothing is rebuilt, so focus stays put. */
  update(job) {
    const progress = job.state === "queued" ? "Waiting for an earlier job" : job.progress ?? "Starting";
    if (this.#progress.textContent !== progress) this.#progress.textContent = progress;
    if (job.state === this.#state) return false;
    this.#state = job.state;
    const inputs = Object.entries(job.inputs).filter(([name]) => name !== "drawing").map((pair) => pair.join(" "));
    show(this.element,
      div("row spread",
        div("row", html("h3", {}, KINDS[job.kind] ?? job.kind), tag(job.state, TONES[job.state]), hint(moment(job.submitted))),
        div("row", this.#actions(job))),
      this.inList && inputs.length > 0 && hint(inputs.join(", ")),
      isActive(job) && this.#progress,
      job.error && notice(TONES[job.state], null, job.error),
      cautions(job.warnings),
      !isActive(job) && this.extra?.(job),
      job.files.length > 0 && div("row", job.files.map((name) =>
        action(name, this.#line, () => saveGot(`jobs/${job.id}/files/${encodeURIComponent(name)}`, {}, name)))),
      this.#line);
    return true;
  }

  #actions(job) {
    const button = (label, request) => action(label, this.#line, () => request().then(refreshJobs));
    if (isActive(job)) return button("Cancel", () => post(`jobs/${job.id}/cancel`));
    return [
      job.state !== "done" && (this.inList || job.state !== "failed") && button("Retry", () => post(`jobs/${job.id}/retry`)),
      this.inList && button("Remove", () => remove(`jobs/${job.id}`)),
    ];
  }
}

/** Shows the job in the place given, until another takes it. `onEnd` gets it with its result. */
export function watchJob(place, job, onEnd) {
  const card = new JobCard();
  card.update(job);
  show(place, card.element);
  const stop = followJobs(async (jobs) => {
    const found = jobs.find((each) => each.id === job.id);
    if (!found) card.element.remove();
    if (!place.contains(card.element)) return stop();
    if (card.update(found) && !isActive(found)) onEnd(await get(`jobs/${job.id}`));
  });
}
