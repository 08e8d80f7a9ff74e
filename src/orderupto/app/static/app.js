// The page's own part: forms as Shiny inputs, rows, sliders, files and the choice of page.
// Nothing here computes, and text from a user or the server is never set as HTML.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const fieldOf = (form, name) =>
  all("[data-field]:enabled", form).find((each) => each.dataset.field === name);
const changed = (form) => form.dispatchEvent(new Event("change"));
const sessionId = () => Shiny.shinyapp.config.sessionId;

// A whole form is one input: the text of each field, as typed, for the server to read.

function valuesOf(form) {
  const text = (field) => (field.type === "checkbox" ? String(field.checked) : field.value);
  return Object.fromEntries(all("[data-field]:enabled", form).map((f) => [f.dataset.field, text(f)]));
}

class FormBinding extends Shiny.InputBinding {
  find(scope) {
    return $(scope).find("form[id]");
  }
  getValue(form) {
    return valuesOf(form);
  }
  getRatePolicy() {
    return { policy: "debounce", delay: 350 };
  }
  subscribe(form, send) {
    const follow = (event) => {
      if (event.target.type === "range") takeSlider(event.target);
      const isTyping = event.type === "input" && event.target.matches("[type=text], textarea");
      if (isTyping) form.querySelector("[data-undo]")?.setAttribute("hidden", "");
      arrange(form);
      send(isTyping);
    };
    form.addEventListener("input", follow);
    form.addEventListener("change", follow);
    form.addEventListener("submit", (event) => event.preventDefault());
  }
}
Shiny.inputBindings.register(new FormBinding(), "orderupto.form");

function arrange(form) {
  all("[data-table]", form).forEach(numberRows);
  if (form.id === "plan") arrangeWhatIf(form);
  if (form.id === "explore") arrangeModels(form);
}

// Messages beside fields

function alertLine(className, message) {
  const line = Object.assign(document.createElement("p"), { className });
  line.textContent = message;
  line.setAttribute("role", "alert");
  return line;
}

function showProblem(form, name, message) {
  const field = fieldOf(form, name);
  const holder = field?.closest("[data-holds]") ?? form.querySelector(`[data-holds="${name}"]`);
  if (!holder) return;
  const line = Object.assign(alertLine("problem", message), { id: `${form.id}-${name}-problem` });
  holder.closest("details")?.setAttribute("open", "");
  if (holder.matches(".fields > *")) {
    // Under the field's own line of the grid
    const abreast = (each) => each.offsetTop === holder.offsetTop;
    [...holder.parentElement.children].findLast(abreast).after(line);
  } else if (field?.closest("tr")) {
    const row = Object.assign(document.createElement("tr"), { className: "problem" });
    field.closest("tr").after(row);
    Object.assign(row.insertCell(), { colSpan: field.closest("tr").cells.length }).append(line);
  } else {
    holder.append(line);
  }
  field?.setAttribute("aria-invalid", "true");
  field?.setAttribute("aria-describedby", line.id);
}

function clearProblems(within) {
  all(".problem", within).forEach((line) => line.remove());
  all("[aria-invalid]", within).forEach((field) => field.removeAttribute("aria-invalid"));
}

Shiny.addCustomMessageHandler("fields", ({ form: id, problems, found }) => {
  const form = document.getElementById(id);
  clearProblems(form);
  for (const [name, message] of Object.entries(problems)) showProblem(form, name, message);
  for (const field of all("[data-placeholder]:enabled", form)) {
    field.placeholder = found[field.dataset.field] ?? field.dataset.placeholder;
  }
  arrange(form);
});

Shiny.addCustomMessageHandler("busy", ({ output, busy }) => {
  document.getElementById(output)?.setAttribute("aria-busy", busy);
});

Shiny.addCustomMessageHandler("advise", ({ running, progress, items }) => {
  const part = (id) => document.getElementById(id);
  const bar = part("advice-progress");
  if (!running && document.activeElement === part("stop-advice")) {
    part("stop-advice").previousElementSibling.focus();
  }
  bar.hidden = part("stop-advice").hidden = !running;
  if (progress) bar.value = progress[0] / progress[1];
  else bar.removeAttribute("value");
  part("remove-items").hidden = !items;
  part("items-name").textContent = items || "Optional: a row for each item, with its stock.";
});

// Tables with rows to add and remove

function addRow(table, values = {}) {
  const row = table.querySelector("template").content.firstElementChild.cloneNode(true);
  for (const cell of all("[data-key]", row)) cell.value = values[cell.dataset.key] ?? "";
  return table.querySelector("tbody").appendChild(row);
}

function numberRows(table) {
  all("tbody tr:not(.problem)", table).forEach((row, place) => {
    const title = `${table.dataset.noun} ${place + 1}`;
    for (const cell of all("[data-key]", row)) {
      cell.dataset.field = `${table.dataset.table}.${place}.${cell.dataset.key}`;
      cell.ariaLabel = `${cell.parentElement.dataset.label} of ${title}`;
    }
    row.querySelector("[data-remove]").ariaLabel = `Remove ${title}`;
  });
}

const tableOf = (form, name) => form.querySelector(`[data-table="${name}"]`);
const rowsOf = (table) =>
  all("tbody tr:not(.problem)", table).map((row) =>
    Object.fromEntries(all("[data-key]", row).map((cell) => [cell.dataset.key, cell.value])),
  );

// What filling a form or removing a row has replaced, for Undo.
const replaced = new Map();

function remember(form) {
  const tables = all("[data-table]", form).map((table) => [table.dataset.table, rowsOf(table)]);
  const single = Object.entries(valuesOf(form)).filter(([name]) => !name.includes("."));
  replaced.set(form, Object.fromEntries([...single, ...tables]));
  form.querySelector("[data-undo]")?.removeAttribute("hidden");
}

function fill(form, fields) {
  for (const [name, value] of Object.entries(fields)) {
    if (Array.isArray(value)) {
      const table = tableOf(form, name);
      table.querySelector("tbody").replaceChildren();
      (value.length ? value : [{}]).forEach((row) => addRow(table, row));
      continue;
    }
    const field = form.querySelector(`[data-field="${name}"]`);
    if (field.type === "checkbox") field.checked = value === "true";
    else field.value = value;
    if (value && form.id === "plan") field.closest("details")?.setAttribute("open", "");
  }
  arrange(form);
  changed(form);
}

Shiny.addCustomMessageHandler("fill", ({ form: id, fields }) => {
  const form = document.getElementById(id);
  remember(form);
  fill(form, fields);
});

function arrangeWhatIf(form) {
  const vary = fieldOf(form, "vary").value;
  const whose = form.querySelector("[data-field=whose]");
  const table = vary.includes(".") && tableOf(form, vary.split(".")[0]);
  const names = (table ? rowsOf(table) : []).map(
    (row, place) => row.name || row.lead_time || `Row ${place + 1}`,
  );
  const options = [new Option("All", ""), ...names.map((name, place) => new Option(name, place))];
  if (options.map((o) => o.text).join() !== [...whose.options].map((o) => o.text).join()) {
    const chosen = options.length === whose.length ? whose.value : "";
    whose.replaceChildren(...options);
    whose.value = chosen;
  }
  whose.disabled = !table;
  form.querySelector("[data-range]").hidden = vary === "table-1";
}

// Explore: every model keeps what was typed, and only the chosen one's fields count.

const textBeside = (slider) => slider.closest(".control").querySelector("[data-field]");

function takeSlider(slider) {
  textBeside(slider).value = slider.value;
  const partner = fieldOf(slider.form, slider.dataset.partner);
  if (partner && Number.isFinite(Number(partner.placeholder))) partner.value ||= partner.placeholder;
}

function arrangeModels(form) {
  const model = fieldOf(form, "model").value;
  for (const part of all("[data-model]")) part.hidden = part.disabled = part.dataset.model !== model;
  for (const slider of all("input[type=range]:enabled", form)) {
    const number = Number(textBeside(slider).value || textBeside(slider).placeholder);
    if (Number.isFinite(number)) slider.value = number;
  }
}

// Buttons

const actions = {
  add(button, form) {
    const row = addRow(tableOf(form, button.dataset.add));
    changed(form);
    row.querySelector("input").focus();
  },
  remove(button, form) {
    const table = button.closest("[data-table]");
    remember(form);
    clearProblems(table);
    button.closest("tr").remove();
    if (!table.querySelector("tbody tr")) addRow(table);
    changed(form);
    table.nextElementSibling.focus();
  },
  fill(button, form) {
    remember(form);
    fill(form, JSON.parse(button.dataset.fill));
    Shiny.setInputValue(`${form.id}_replaced`, true, { priority: "event" });
  },
  undo(button, form) {
    fill(form, replaced.get(form));
    button.previousElementSibling.focus();
    button.hidden = true;
    Shiny.setInputValue(`${form.id}_replaced`, true, { priority: "event" });
  },
  reset(button, form) {
    for (const field of all("fieldset:enabled [data-field]", form)) {
      if (field.type === "checkbox") field.checked = field.defaultChecked;
      else field.value = field.defaultValue ?? field.querySelector("[selected]").value;
    }
    changed(form);
  },
  send(button) {
    // A field's last keystrokes may still be waiting to be sent.
    all("form[id]", button.closest("[data-page]")).forEach(changed);
    const value = button.dataset.value ?? button.form?.querySelector("select, [list]")?.value;
    Shiny.setInputValue(button.dataset.send, value ?? true, { priority: "event" });
  },
  download,
};

document.addEventListener("click", (event) => {
  for (const [name, act] of Object.entries(actions)) {
    const button = event.target.closest(`[data-${name}]`);
    if (!button) continue;
    event.preventDefault();
    act(button, button.closest("form"));
  }
});

// Files

function showRefusal(element, message) {
  element.closest(".buttons, [data-holds], p").append(alertLine("refusal", message));
}

const clearRefusals = () => all(".refusal").forEach((line) => line.remove());
document.addEventListener("input", clearRefusals);

async function download(link) {
  clearRefusals();
  if (link.closest("#plan") && !document.querySelector("#plan_result .headlines")) {
    return showRefusal(link, "A chain can be saved once it has a plan.");
  }
  const name = link.dataset.download;
  const response = await fetch(`download/${sessionId()}/${name}`);
  if (!response.ok) return showRefusal(link, await response.text());
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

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

// A file dropped anywhere goes to the page's first file input. The browser would leave the page.
const dropTarget = (event) =>
  event.target.closest?.("[data-upload]") ??
  document.querySelector("[data-page]:not([hidden]) [data-upload]");
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    const input = dropTarget(event);
    input?.parentElement.classList.toggle("dragging", kind === "dragover");
    if (input && kind === "drop") upload(input, event.dataTransfer.files[0]);
  });
}

// Pages

function showPage() {
  const links = all("nav a");
  const link = links.find((each) => each.hash === location.hash) ?? links[0];
  const page = link.hash.slice(2);
  for (const each of links) each.ariaCurrent = each === link ? "page" : null;
  for (const section of all("[data-page]")) section.hidden = section.dataset.page !== page;
  document.title = `${link.textContent} · orderupto`;
  if (Shiny.shinyapp?.isConnected()) Shiny.setInputValue("page", page);
}

document.documentElement.lang = "en";
for (const button of all("[data-opening]")) fill(button.form, JSON.parse(button.dataset.fill));
for (const group of all("[data-open-if-wide]")) group.open = innerWidth >= 800;
all("form[id]").forEach(arrange);
showPage();
addEventListener("hashchange", showPage);
$(document).on("shiny:sessioninitialized", showPage);
$(document).on("shiny:disconnected", () => (document.getElementById("stopped").hidden = false));
