import { downloadDetails } from "./files.js";
import { actions, all, changed, part, send } from "./forms.js";

downloadDetails.advise = () => ({});
actions.send = (button) => {
  all("form[id]", button.closest("[data-page]")).forEach(changed);
  send(button.dataset.send, button.dataset.value ?? button.form?.querySelector("select, [list]")?.value);
};
Shiny.addCustomMessageHandler("advise", ({ running, progress, items }) => {
  const bar = part("advice-progress");
  bar.hidden = part("stop-advice").hidden = !running;
  if (progress) bar.value = progress[0] / progress[1];
  else bar.removeAttribute("value");
  part("remove-items").hidden = !items;
  part("items-name").textContent = items || "Optional: a row for each item, with its stock.";
});
