// Every job, with what became of it.
import { get } from "./api.js";
import { div, show } from "./dom.js";
import { JobCard } from "./job_card.js";
import { jobResult } from "./job_results.js";
import { followJobs, refreshJobs } from "./jobs.js";
import { card, folded, hint, lead } from "./parts.js";

function result(job) {
  const details = folded("Result");
  const load = () => get(`jobs/${job.id}`).then(jobResult, (error) => hint(error.message));
  details.addEventListener("toggle", async () => show(details.lastChild, await load()), { once: true });
  return details;
}

export function build(section) {
  const list = div("stack narrow");
  const none = card(null, hint("There are no jobs. Adding data, retraining and verifying a design by RANS run as jobs."));
  const cards = new Map();
  followJobs((jobs) => {
    for (const job of jobs) {
      if (!cards.has(job.id)) cards.set(job.id, new JobCard({ inList: true, extra: (ended) => ended.state === "done" && result(ended) }));
      cards.get(job.id).update(job);
      cards.get(job.id).element.classList.add("card");
    }
    const wanted = jobs.length ? jobs.map((job) => cards.get(job.id).element) : [none];
    if (wanted.length !== list.children.length || wanted.some((each, at) => each !== list.children[at])) show(list, wanted);
  });
  show(section, lead("Jobs", "Long work goes on when you close this page."), list);
  return refreshJobs;
}
