// Advise: the three steps, the controls of each file, the grid of stock and the purchase list.

import { downloadDetails } from "./files.js";
import {
  actions, all, arrangers, changed, fieldOf, keep, kept, part, send, setText, textOf, valuesOf,
} from "./forms.js";
import { byName, Grid } from "./grid.js";

const page = document.querySelector("[data-page=advise]");
const terms = part("terms");
const on = (topic, handler) => Shiny.addCustomMessageHandler(`advise-${topic}`, handler);
const setInput = (name, value) => Shiny.shinyapp?.isConnected() && Shiny.setInputValue(name, value);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
let sales = {}; // what the server last said of the sales file
let loaded = [];

// Steps

let step;

function showStep(name) {
  step = name;
  for (const each of all("[data-step]")) each.hidden = each.dataset.step !== name;
  for (const each of all(".steps [data-go]")) each.ariaCurrent = each.dataset.go === name ? "step" : null;
  sendStock();
  setInput("step", name);
}

actions.go = (button) => {
  showStep(button.dataset.go);
  if (button.closest(".steps")) return;
  const leadTime = fieldOf(terms, "lead_time");
  const start = step === "orders" && !leadTime.value ? leadTime : page.querySelector(`[data-step=${step}]`);
  start.focus({ preventScroll: true });
  scrollTo(0, 0);
};

on("steps", (state) => {
  loaded = state.loaded;
  for (const each of all("[data-state]")) each.textContent = state[each.dataset.state];
  for (const zone of all("[data-drop-zone]", page)) {
    const isLoaded = zone.classList.toggle("loaded", loaded.includes(zone.dataset.dropZone));
    for (const each of all("[data-if-loaded]", zone)) each.hidden = !isLoaded;
  }
  part("stock-problem").textContent = state.stockProblem;
});

// The controls of a file. The server draws them anew, so the focus and what was open are put back.

let lastUsed;

function use(control, name, value) {
  const zone = control.closest("[data-drop-zone]");
  const open = all("details[open]", zone).map((each) => each.dataset.name);
  lastUsed = { zone, name, open };
  send(`${zone.dataset.dropZone}_control`, { control: name, value });
}

page.addEventListener("change", ({ target }) => {
  if (target.dataset.control) use(target, target.dataset.control, textOf(target));
});

actions.choose = (button) =>
  use(button, button.dataset.choose, button.value || button.parentElement.querySelector("select")?.value);

for (const output of all(".reading > div", page)) {
  new MutationObserver(() => {
    if (!lastUsed?.zone.contains(output)) return;
    for (const each of all("details", output)) each.open ||= lastUsed.open.includes(each.dataset.name);
    const same = all("[data-control]", output).find((each) => each.dataset.control === lastUsed.name);
    const next = same ?? lastUsed.zone.querySelector(".question :is(select, button), .preview select, [data-upload]");
    if (document.activeElement === document.body) next?.focus();
    lastUsed = null;
  }).observe(output, { childList: true });
}

actions["try-example"] = () => {
  fillTerms({ lead_time: "2" });
  keepTerms("example");
  send("example");
};

on("sales", (now) => {
  if (now.upload !== sales.upload) undoCorrections();
  sales = now;
  // Two weeks must not turn into two days, and the example says nothing of the user's suppliers.
  if (now.items.length) {
    const isOtherUnit = timesAreFor && timesAreFor !== unitOfTimes();
    if (isOtherUnit) fillTerms({ lead_time: "", review_period: "", capacity_review: "" });
    keepTerms(unitOfTimes());
  }
  for (const unit of all("[data-per]", page)) unit.textContent = now.period;
  const rows = now.items.sort(byName).map((item) => [item, null, null]);
  stock.fill({ columns: STOCK_COLUMNS, rows });
  sendStock();
});

// Stock that is typed

const STOCK_COLUMNS = [
  { label: "Item" },
  { label: "On hand", numeric: true, editable: true },
  { label: "On order", numeric: true, editable: true },
];
let pendingStock;

function sendStock() {
  clearTimeout(pendingStock);
  const rows = stock.rows.filter(([item]) => stock.typed.has(item));
  const cells = (row) => ({ on_hand: row[1], on_order: row[2] });
  const typed = rows.map(([item]) => [item, cells(stock.typed.get(item))]);
  setInput("typed_stock", Object.fromEntries(typed));
}

const stock = new Grid(part("stock-grid"), {
  onType() {
    clearTimeout(pendingStock);
    pendingStock = setTimeout(sendStock, 350);
  },
});

// The lead time and the costs

let timesAreFor = kept("timesAreFor"); // the period in which they were typed, if that is known
const unitOfTimes = () => (sales.isExample ? "example" : sales.items?.length && sales.period);

arrangers.terms = () => {
  part("capacity").hidden = !fieldOf(terms, "produces").checked;
};

function fillTerms(fields) {
  for (const [name, text] of Object.entries(fields)) {
    const field = fieldOf(terms, name);
    if (field) setText(field, text);
    if (!["", "false"].includes(text)) field?.closest("details")?.setAttribute("open", "");
  }
  arrangers.terms();
  changed(terms);
}

function keepTerms(unit) {
  timesAreFor = unit;
  keep("timesAreFor", unit);
  keep("terms", valuesOf(terms));
}

terms.addEventListener("input", () => keepTerms(unitOfTimes()));
on("terms", ({ fields }) => {
  fillTerms(fields);
  keepTerms(null);
});

// The purchase list

const ORDER = 1; // the column that can be corrected

const orders = new Grid(part("orders-grid"), {
  onType: showCorrections,
  onChoose(item, target) {
    send("item", item);
    if (innerWidth < 1100 && target.matches("button")) part("advise_item").scrollIntoView();
  },
});

function showCorrections() {
  part("undo-corrections").hidden = !orders.typed.size;
  part("undo-corrections").textContent = `Undo ${counted(orders.typed.size, "correction")}`;
}

function undoCorrections() {
  orders.typed.clear();
  showCorrections();
}

actions.uncorrect = () => {
  undoCorrections();
  orders.show(orders.page);
  orders.search.focus();
};

part("orders-grid").addEventListener("selected", () => {
  const count = orders.selected.length;
  part("download-selected").hidden = !count || count === orders.rows.length;
  part("download-selected").textContent = `Download only ${counted(count, "filtered item")}`;
});

on("orders", (table) => {
  part("advice").hidden = !table.rows.length;
  if (!table.rows.length) return;
  if (!table.rows.some(([item]) => item === orders.chosen)) orders.chosen = table.rows[0][0];
  orders.fill(table);
  send("item", orders.chosen);
});

on("progress", ({ isRunning, done }) => {
  const bar = part("advice-progress");
  bar.hidden = !isRunning;
  part("advice").classList.toggle("outdated", isRunning);
  if (done) bar.value = done[0] / done[1];
  else bar.removeAttribute("value");
});

downloadDetails.advise = (link) => ({
  terms: valuesOf(terms),
  corrections: Object.fromEntries([...orders.typed].map(([item, cells]) => [item, cells[ORDER]])),
  only: link.id === "download-selected" ? orders.selected.map(([item]) => item) : null,
});

// The files go when the page does, so the browser asks before a reload.
addEventListener("beforeunload", (event) => {
  const hasWork = (loaded.length && !sales.isExample) || stock.typed.size || orders.typed.size;
  if (hasWork && Shiny.shinyapp.isConnected()) event.preventDefault();
});

fillTerms(kept("terms") ?? {});
showStep("sales");
$(document).on("shiny:sessioninitialized", () => showStep(step));
