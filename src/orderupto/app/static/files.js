// Files in and out, through the tab's own two routes.

import { actions, alertLine, all, make } from "./forms.js";

const sessionId = () => Shiny.shinyapp.config.sessionId;
const clearRefusals = () => all(".refusal").forEach((line) => line.remove());
document.addEventListener("input", clearRefusals);

function showRefusal(element, message) {
  element.closest(".buttons, [data-holds], p").append(alertLine("refusal", message));
}

// By a page's name: what its downloads must know of the page as it stands at the click.
export const downloadDetails = {};

actions.download = async (link) => {
  clearRefusals();
  const name = link.dataset.download;
  const details = downloadDetails[link.closest("[data-page]").dataset.page](link);
  const request = { method: "POST", body: JSON.stringify(details) };
  const response = await fetch(`download/${sessionId()}/${name}`, request);
  if (!response.headers.has("content-disposition")) return showRefusal(link, await response.text());
  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
};

async function upload(input, file) {
  const { uploadLimit, overTheLimit } = document.querySelector("header").dataset;
  clearRefusals();
  if (file.size > Number(uploadLimit)) return showRefusal(input, `${file.name}: ${overTheLimit}`);
  const address = `upload/${sessionId()}/${input.dataset.upload}?name=${encodeURIComponent(file.name)}`;
  try {
    const response = await fetch(address, { method: "POST", body: file });
    if (!response.ok) showRefusal(input, await response.text());
  } catch {
    showRefusal(input, `${file.name}: cannot be read; is it a folder, or open in another program?`);
  }
}

for (const input of all("[data-upload]")) {
  input.addEventListener("change", async () => {
    if (input.files.length) await upload(input, input.files[0]);
    input.value = ""; // so that the same file can be chosen again
  });
}

// A dropped file goes to the nearest file input that is in view. The browser would leave the page.
function dropTarget({ target }) {
  const inView = (within) => all("[data-upload]", within).find((input) => input.offsetParent);
  const zone = target.closest?.("[data-drop-zone]");
  return target.closest?.("[data-upload]") ?? (zone && inView(zone)) ?? inView(document);
}

for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    const input = dropTarget(event);
    input?.parentElement.classList.toggle("dragging", kind === "dragover");
    if (input && kind === "drop") upload(input, event.dataTransfer.files[0]);
  });
}
