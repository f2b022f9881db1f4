// The API's reference, written out from its OpenAPI description.
import { get } from "./api.js";
import { div, html, show } from "./dom.js";
import { number } from "./format.js";
import { card, facts, hint, lead, table } from "./parts.js";

function kindOf(schema) {
  if (schema.format === "binary") return "file";
  if (schema.anyOf) return kindOf(schema.anyOf[0]);
  if (schema.enum?.length <= 6 || schema.const) return (schema.enum ?? [schema.const]).join(" | ");
  return { array: "text, repeatable", string: "text" }[schema.type] ?? schema.type;
}

function fieldsOf({ parameters = [], requestBody }) {
  const body = requestBody?.content["multipart/form-data"].schema;
  return [
    ...parameters.map(({ name, schema, required, description }) => ({ name, schema, required, description })),
    ...Object.entries(body?.properties ?? {}).map(([name, schema]) =>
      ({ name, schema, required: body.required?.includes(name), description: schema.description })),
  ];
}

function route(path, method, operation) {
  const fields = fieldsOf(operation);
  const sent = operation.requestBody ? fields.filter(({ required }) => required) : [];
  const example = [
    "curl", method !== "get" && !sent.length && `-X ${method.toUpperCase()}`,
    ...sent.map(({ name, schema }) => `-F ${name}=${kindOf(schema) === "file" ? "@FILE" : "VALUE"}`), location.origin + path,
  ];
  const rows = fields.map(({ name, schema, required, description }) =>
    [html("code", {}, name), kindOf(schema), required ? "needed" : String(schema.default ?? ""), description]);
  return html("details", { class: "route" },
    html("summary", {}, html("code", {}, `${method.toUpperCase()} ${path}`), html("span", { class: "quiet" }, ` ${operation.summary}`)),
    div("stack",
      operation.description && hint(operation.description.replaceAll("`", "")),
      html("pre", {}, example.filter(Boolean).join(" ")),
      rows.length > 0 && table(["Field", "Type", "Default", "Meaning"], rows, ["", "words", "words", "prose"])));
}

const limitsCard = (limits) => card("Limits", facts([
  ["A request", `${limits.upload_bytes / 1e6} MB, or ${limits.hull_upload_bytes / 1e6} MB where it takes a hull`],
  ["A zip, unpacked", `${number(limits.unpacked_bytes / 1e6, 0)} MB in ${number(limits.unpacked_files, 0)} files`],
  ["Jobs", `${limits.running_jobs} running and ${limits.queued_jobs} queued`],
  ["A query", `${limits.query_seconds} s`],
]));

export async function build(section) {
  const [{ paths, info }, { limits }] = await Promise.all([fetch("openapi.json").then((answer) => answer.json()), get("health")]);
  const groups = new Map();
  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, operation] of Object.entries(methods)) {
      groups.set(operation.tags[0], [...(groups.get(operation.tags[0]) ?? []), route(path, method, operation)]);
    }
  }
  show(section,
    lead(`API of wakedb ${info.version}`, [`${info.description} The answers' types are in `, html("a", { href: "openapi.json" }, "openapi.json"), "."]),
    div("stack narrow", [...groups].map(([name, routes]) => card(name, routes)), limitsCard(limits)));
}
