// Talks to the service, and asks for its token if it has one.
import { html } from "./dom.js";

/** What the service refused, in words. `field` names the input at fault, if one is. */
export class Problem extends Error {
  constructor(message, field = null, status = 0) {
    super(message);
    Object.assign(this, { field, status });
  }
}

let asking = null;

function askForToken(wasRefused) {
  const dialog = document.getElementById("token");
  const input = document.getElementById("token-text");
  return (asking ??= new Promise((resolve) => {
    if (wasRefused) document.getElementById("token-note").textContent = "That token was refused. Try again.";
    input.value = "";
    dialog.onclose = () => {
      if (input.validity.valid) sessionStorage.setItem("token", input.value.trim());
      asking = null;
      resolve();
    };
    dialog.showModal();
  }));
}

async function request(method, path, body) {
  const token = sessionStorage.getItem("token");
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const response = await fetch(`api/${path}`, { method, body, headers }).catch(() => {
    throw new Problem("The service does not answer. Check that “wakedb serve” is running, and that any file chosen has not changed since.");
  });
  if (response.status === 401) {
    if (sessionStorage.getItem("token") === token) await askForToken(Boolean(token));
    return request(method, path, body);
  }
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({ error: `The service answered ${response.status}.` }));
  throw new Problem(problem.error, problem.field, response.status);
}

function filledIn(container, fields) {
  for (const [name, values] of Object.entries(fields)) {
    for (const value of [values].flat()) if (value != null && value !== "") container.append(name, value);
  }
  return container;
}

const getting = (path, fields = {}) => request("GET", `${path}?${filledIn(new URLSearchParams(), fields)}`);

const posting = (path, fields = {}) => request("POST", path, filledIn(new FormData(), fields));

export const get = async (path, fields) => (await getting(path, fields)).json();

export const post = async (path, fields) => (await posting(path, fields)).json();

export const remove = (path) => request("DELETE", path);

export const entryPath = (id) => `entries/${encodeURIComponent(id)}`;

export function save(blob, name) {
  const address = URL.createObjectURL(blob);
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

export const saveGot = async (path, fields, name) => save(await (await getting(path, fields)).blob(), name);

export const savePosted = async (path, fields, name) => save(await (await posting(path, fields)).blob(), name);
