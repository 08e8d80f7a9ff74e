// Plan a chain: tables with rows to add and remove, Undo, and what a reload brings back.

import { downloadDetails } from "./files.js";
import {
  actions, all, arrangers, changed, clearProblems, fieldOf, keep, kept, part, send, setText, valuesOf,
} from "./forms.js";

const form = part("plan");
const undoButton = form.querySelector("[data-undo]");
const tableOf = (name) => form.querySelector(`[data-table="${name}"]`);
const rowsOf = (table) =>
  all("tbody tr:not(.problem)", table).map((row) =>
    Object.fromEntries(all("[data-key]", row).map((cell) => [cell.dataset.key, cell.value])),
  );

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

function arrangeWhatIf() {
  const vary = fieldOf(form, "vary").value;
  const whose = form.querySelector("[data-field=whose]");
  const table = vary.includes(".") && tableOf(vary.split(".")[0]);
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

// All that is typed, in the shape that `fill` takes
function contents() {
  const tables = all("[data-table]", form).map((table) => [table.dataset.table, rowsOf(table)]);
  const single = Object.entries(valuesOf(form)).filter(([name]) => !name.includes("."));
  return Object.fromEntries([...tables, ...single]);
}

arrangers.plan = () => {
  all("[data-table]", form).forEach(numberRows);
  arrangeWhatIf();
  for (const unit of all("[data-per]", form)) unit.textContent = fieldOf(form, "per").value;
  keep("plan", contents());
};

function fill(fields) {
  for (const [name, value] of Object.entries(fields)) {
    if (Array.isArray(value)) {
      tableOf(name).querySelector("tbody").replaceChildren();
      (value.length ? value : [{}]).forEach((row) => addRow(tableOf(name), row));
      continue;
    }
    if (name === "whose") arrangeWhatIf();
    const field = fieldOf(form, name);
    if (field) setText(field, value);
    if (value) field?.closest("details")?.setAttribute("open", "");
  }
  arrangers.plan();
  changed(form);
}

// What filling the form or removing a row has replaced
let replaced;

function remember() {
  replaced = contents();
  undoButton.hidden = false;
}

Shiny.addCustomMessageHandler("chain", ({ fields }) => {
  remember();
  fill(fields);
});

function beforeSending({ target }) {
  if (target.type === "text") undoButton.hidden = true;
  // A range that was typed for one input does not suit another.
  if (target.dataset.field === "vary") all("[data-range] input", form).forEach((f) => (f.value = ""));
}
form.addEventListener("input", beforeSending, { capture: true });

Object.assign(actions, {
  add(button) {
    const row = addRow(tableOf(button.dataset.add));
    changed(form);
    row.querySelector("input").focus();
  },
  remove(button) {
    const table = button.closest("[data-table]");
    remember();
    clearProblems(table);
    button.closest("tr").remove();
    if (!table.querySelector("tbody tr")) addRow(table);
    changed(form);
    table.nextElementSibling.focus();
  },
  fill(button) {
    remember();
    fill(JSON.parse(button.dataset.fill));
    send("plan_replaced");
  },
  undo(button) {
    fill(replaced);
    button.previousElementSibling.focus();
    button.hidden = true;
    send("plan_replaced");
  },
});

downloadDetails.plan = () => valuesOf(form);
fill(kept("plan") ?? JSON.parse(form.querySelector("[data-opening]").dataset.fill));
