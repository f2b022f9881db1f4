// Keeps up with the service's jobs, for whichever parts of the page follow them.
import { get } from "./api.js";

const [BUSY_MS, IDLE_MS] = [800, 10_000];
const followers = new Set();
let [timer, asked] = [null, 0];

export const isActive = (job) => job.state === "queued" || job.state === "running";

export async function refreshJobs() {
  const turn = ++asked;
  clearTimeout(timer);
  // While the service is away the last list stands; the next look says what became of each job.
  const jobs = await get("jobs").then((answer) => answer.jobs, () => null);
  if (turn !== asked) return;
  timer = setTimeout(refreshJobs, jobs?.some(isActive) ? BUSY_MS : IDLE_MS);
  if (jobs) for (const follower of [...followers]) follower(jobs);
}

/** Returns a function that stops following. */
export function followJobs(follower) {
  followers.add(follower);
  refreshJobs();
  return () => followers.delete(follower);
}
