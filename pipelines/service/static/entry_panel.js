// One entry: its wake, its lines, its numbers and where they came from.
import { entryPath, get, saveGot } from "./api.js";
import { div, html, show } from "./dom.js";
import { segments } from "./fields.js";
import { QUANTITIES, SOURCES, quantity, scientific } from "./format.js";
import { bodyPlanPlot, profilePlot } from "./lines_plot.js";
import { action, card, errorLine, facts, figure, folded, hint, tag, title } from "./parts.js";
import { fromJson } from "./wake.js";
import { wakePlot } from "./wake_plot.js";

const FILES = [["Hull, STL", "hull.stl"], ["Offsets", "offsets.csv"], ["Wake", "wake.csv"]];

const listed = (name, record) => Object.keys(record).length > 0 &&
  folded(name, facts(Object.entries(record).map(([key, value]) =>
    [key.replaceAll("_", " "), String(typeof value === "number" ? +value.toPrecision(6) : value)])));

export function entryPanel() {
  const [heading, numbers, line] = [div("stack"), div("stack"), errorLine()];
  const [wake, bodyPlan, profile] = [wakePlot("The entry's wake"), bodyPlanPlot("This hull"), profilePlot("This hull")];
  let [wanted, entry, whole] = [null, null, false];
  const extent = segments("Body plan", [[false, "Stern"], [true, "Whole"]], (value) => entry && bodyPlan.draw(entry.drawing, (whole = value)), "small");

  const draw = () => {
    const { id, name, family, source, reynolds, shipped, drawing } = entry;
    show(heading,
      div("row", html("h2", {}, id), tag(SOURCES[source], "good"), tag(`Re ${scientific(reynolds)}`), !shipped && tag("Your own")),
      hint([name, `Family ${family}`].filter(Boolean).join(" · ")),
      div("row",
        action("Design from it", line, async () => (location.hash = `#design?${new URLSearchParams({ entry: id })}`), "primary"),
        FILES.map(([label, file]) => action(label, line, () => saveGot(entryPath(id), { file }, `${id}-${file}`)))));
    wake.draw(fromJson(drawing.wakes.wake));
    bodyPlan.draw(drawing, whole);
    profile.draw(drawing);
    show(numbers,
      facts(Object.keys(QUANTITIES).filter((key) => key in entry).map((key) => quantity(key, entry[key]))),
      listed("Where the wake came from", entry.details),
      listed("How the hull was generated", entry.parameters));
  };

  const load = async (id) => {
    wanted = id;
    try {
      const found = await get(entryPath(id), { drawing: true });
      if (wanted !== id) return;
      [entry, line.textContent] = [found, ""];
      draw();
    } catch (problem) {
      line.textContent = problem.message;
    }
  };

  const figures = div("thirds",
    figure(title("Nominal wake, from aft"), wake.element),
    figure([title("Body plan"), extent], bodyPlan.element),
    figure(title("Stern profile and buttocks"), profile.element),
    numbers);
  return { element: card(null, heading, line, figures), load };
}
