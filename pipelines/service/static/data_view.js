// Add data, retrain, and compare the new model with the champion.
import { addForm } from "./add_form.js";
import { get } from "./api.js";
import { div, show } from "./dom.js";
import { modelsPanel } from "./models_panel.js";
import { lead } from "./parts.js";

export function build(section) {
  const refresh = async () => {
    const { families } = await get("info");
    adding.offerFamilies(families.map(({ name }) => name));
    await models.setFamilies(families);
  };
  const [adding, models] = [addForm(refresh), modelsPanel()];
  show(section,
    lead("Data and models", "Store your own hulls and wakes, then teach them to the surrogate."),
    div("halves", adding.element, models.element));
  return refresh;
}
