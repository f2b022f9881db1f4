// Shows the view that the address names. A view is built once, and keeps its state when hidden.
import { html, show } from "./dom.js";
import { followJobs } from "./jobs.js";
import { notice } from "./parts.js";

const links = [...document.querySelectorAll("nav a")];
const views = new Map();

/** Each view's module has `build(section)`, which returns what to do whenever it is shown. */
function open(name) {
  const section = document.querySelector("main").appendChild(html("section", { id: `${name}-view` }));
  const built = import(`./${name}_view.js`).then((module) => module.build(section));
  views.set(name, { section, built });
}

async function route() {
  const [wanted, query] = location.hash.split("?");
  const current = links.find((link) => link.hash === wanted) ?? links[0];
  const name = current.hash.slice(1);
  if (!views.has(name)) open(name);
  for (const link of links) link === current ? link.setAttribute("aria-current", "page") : link.removeAttribute("aria-current");
  for (const [each, { section }] of views) section.hidden = each !== name;
  document.title = `${current.firstChild.textContent} · wakedb`;
  const { section, built } = views.get(name);
  section.querySelector(":scope > .notice")?.remove();
  try {
    await (await built)?.(new URLSearchParams(query));
  } catch (error) {
    section.prepend(notice("bad", "This view could not be loaded.", error.message));
  }
}

function countJobs(jobs) {
  const count = (...states) => jobs.filter((job) => states.includes(job.state)).length;
  const counts = [[count("queued", "running"), "active"], [count("interrupted"), "interrupted"]];
  const words = counts.filter(([many]) => many).map((pair) => pair.join(" ")).join(", ");
  show(document.getElementById("job-count"), words).hidden = !words;
}

addEventListener("hashchange", route);
followJobs(countJobs);
route();
