// Labelled inputs, named as the API's fields, each with a place for its own error.
import { div, html } from "./dom.js";
import { errorLine, folded, whileBusy } from "./parts.js";

let made = 0;

/** `says` is how the service's messages begin when they are about this field but name none. */
function field(name, label, control, { says } = {}) {
  const id = `field-${++made}`;
  const error = Object.assign(errorLine(), { id: `${id}-error` });
  Object.assign(control, { id, name });
  Object.assign(control.dataset, { label: label.split(",")[0], says: says ?? "" });
  control.setAttribute("aria-describedby", error.id);
  return control.type === "checkbox"
    ? div("field check", html("label", {}, control, label), error)
    : div("field", html("label", { for: id }, label), control, error);
}

export const textField = (name, label, { says, ...attributes } = {}) =>
  field(name, label, html("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes }), { says });

export const numberField = (name, label, options) => textField(name, label, { inputmode: "decimal", ...options });

export const fileField = (name, label, attributes) => field(name, label, html("input", { type: "file", ...attributes }));

export const checkField = (name, label, attributes) => field(name, label, html("input", { type: "checkbox", ...attributes }));

const optionsOf = (choices) => choices.map(([value, words]) => html("option", { value }, words));

export const selectField = (name, label, choices) => field(name, label, html("select", {}, optionsOf(choices)));

/** Keeps what was chosen, if it is still on offer. */
export function offer(select, choices) {
  const chosen = select.value;
  select.replaceChildren(...optionsOf(choices));
  if (choices.some(([value]) => value === chosen)) select.value = chosen;
}

export function segments(label, choices, onChoice, classes = "") {
  const name = `choice-${++made}`;
  const option = ([value, words], at) =>
    html("label", {}, html("input", { type: "radio", name, checked: at === 0, onchange: () => onChoice(value) }), words);
  return html("div", { class: `segments ${classes}`, role: "radiogroup", "aria-label": label }, choices.map(option));
}

export const control = (scope, name) => scope.querySelector(`[name="${CSS.escape(name)}"]`);

const controls = (scope) => [...scope.querySelectorAll(".field [name]")].filter((each) => !each.closest(".unused"));

export function values(scope) {
  const read = (each) => {
    if (each.type === "checkbox") return each.checked || null;
    return each.type === "file" ? each.files[0] : each.value.trim();
  };
  return Object.fromEntries(controls(scope).map((each) => [each.name, read(each)]));
}

export function clearErrors(scope) {
  for (const line of scope.querySelectorAll(".error")) line.textContent = "";
  for (const each of scope.querySelectorAll("[aria-invalid]")) each.removeAttribute("aria-invalid");
}

function reveal(element) {
  const details = element.closest("details");
  if (details) details.open = true;
}

function mark(input, words) {
  input.setAttribute("aria-invalid", "true");
  document.getElementById(`${input.id}-error`).textContent = words;
  reveal(input);
}

/** The service names a command's flags, and the page has labels for them. */
function inPageWords(scope, message) {
  return message.replace(/--([a-z][\w-]*)/g, (flag, name) => {
    const input = control(scope, name.replaceAll("-", "_"));
    if (input) reveal(input);
    return input ? `“${input.dataset.label}”` : flag;
  });
}

/** Says it beside the input at fault, which is returned, or else on the line given. */
export function showProblem(scope, problem, line) {
  const about = (each) => each.dataset.says && problem.message.startsWith(each.dataset.says);
  const input = controls(scope).find(about) ?? controls(scope).find((each) => each.name === problem.field);
  if (!input) {
    line.textContent = inPageWords(scope, problem.message);
    return null;
  }
  const ownName = new RegExp(`^(?:--)?${input.name.replaceAll("_", "[_-]")}: (.)`);
  mark(input, inPageWords(scope, problem.message.replace(ownName, (_, first) => first.toUpperCase())));
  return input;
}

function firstFault(scope) {
  const given = values(scope);
  const faults = controls(scope).filter((each) => {
    const value = given[each.name];
    if (each.required && !value) mark(each, each.type === "file" ? "Choose a file." : "This is needed.");
    else if (each.inputMode === "decimal" && !Number.isFinite(Number(value))) mark(each, "Give a number, with a point for decimals.");
    return each.hasAttribute("aria-invalid");
  });
  return faults[0];
}

/** A form that checks its fields, calls `send` with their values, and shows what goes wrong. */
export function form(children, button, send, arrange = "stack") {
  const line = errorLine();
  const fail = (problem) => showProblem(element, problem, line)?.focus();
  const submit = (event) => {
    event.preventDefault();
    clearErrors(element);
    const fault = firstFault(element);
    if (fault) fault.focus();
    else whileBusy(button, () => send(values(element), fail), fail);
  };
  const mended = ({ target }) => clearErrors(target.closest(".field") ?? element);
  const element = html("form", { class: "stack", novalidate: true, onsubmit: submit, oninput: mended }, div(arrange, children, button), line);
  return element;
}

/** What a wake file may not say about itself. */
export const wakeFileOptions = () =>
  folded("How to read the wake file",
    div("pair",
      numberField("wake_diameter", "Diameter in file, m"),
      numberField("wake_speed", "Speed in file, m/s"),
      selectField("length_unit", "Unit of radii", [["", "As headed"], ["r/R", "r/R"], ["percent", "Per cent"], ["m", "m"], ["mm", "mm"]]),
      selectField("angle_unit", "Unit of angles", [["", "As headed"], ["deg", "Degrees"], ["rad", "Radians"]]),
      selectField("angle_zero", "Angle zero", [["", "Top"], ["starboard", "Starboard"], ["bottom", "Bottom"], ["port", "Port"]]),
      selectField("y_towards", "y points to", [["", "Port"], ["starboard", "Starboard"]]),
      numberField("centre_y", "Shaft's y in file", { inputmode: "text" }),
      numberField("centre_z", "Shaft's z in file", { inputmode: "text" }),
      textField("columns", "Columns", { placeholder: "r/R,theta,vx" }),
      textField("sheet", "Sheet or zone")),
    checkField("anticlockwise", "Angles run anticlockwise"),
    checkField("wake_fraction", "Axial values are w"),
    checkField("flip_axial", "Reverse axial velocity"),
    checkField("flip_tangential", "Reverse tangential velocity"),
    checkField("flip_radial", "Reverse radial velocity"),
    checkField("z_down", "z points down"),
    checkField("skip_missing", "Take NaN as not given"));
