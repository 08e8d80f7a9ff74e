// A long table to search, sort, filter and type into. Only one page of its rows is in the document.

import { make } from "./forms.js";

const PAGE_ROWS = 50;
const MOST_OPTIONS = 500;
export const byName = new Intl.Collator("en", { numeric: true }).compare;
const figures = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });
const asText = (cell) => (typeof cell === "number" ? figures.format(cell) : (cell ?? ""));
// Sentences that differ only in their numbers and quotations are of one kind. One that starts
// with "If" only says what to do about the one before it.
const kindsOf = (text) =>
  text
    .split(/(?<=\.) /)
    .filter((sentence) => !sentence.startsWith("If "))
    .map((sentence) => sentence.replace(/'[^']*'|-?\d+([-.,]\d+)*/g, "…"))
    .map((sentence) => sentence.replace(/… (day|week|month|quarter|year|period)\b/g, "$&s"));

// `columns` have a `label`, and may be `numeric`, `editable` or a `filter`. A filter of `sentences`
// offers each kind of sentence in the column. A row's first cell names it.
export class Grid {
  typed = new Map(); // by a row's name: the text typed into each of its columns
  columns = [];
  rows = [];

  constructor(element, { onType, onChoose }) {
    Object.assign(this, { element, onType, onChoose });
    const page = (step) => () => this.show(this.page + step);
    this.search = make("input", { type: "text", ariaLabel: "Search", placeholder: "Search" });
    this.search.oninput = () => this.select();
    this.tools = make("div", { className: "buttons tools" });
    this.head = make("tr");
    this.body = make("tbody");
    this.count = make("span", { className: "soft", role: "status" });
    this.back = make("button", { type: "button", onclick: page(-1) }, "Previous");
    this.next = make("button", { type: "button", onclick: page(1) }, "Next");
    const table = make("table", {}, make("thead", {}, this.head), this.body);
    const region = { className: "scroll", tabIndex: 0, role: "region" };
    this.scroller = make("div", { ...region, ariaLabel: element.dataset.label }, table);
    const pager = make("div", { className: "buttons" }, this.back, this.next, this.count);
    element.append(this.tools, this.scroller, pager);
  }

  fill({ columns, rows }) {
    const hasNewColumns = JSON.stringify(columns) !== JSON.stringify(this.columns);
    const before = hasNewColumns ? [] : this.filters.map(({ menu }) => menu.value);
    if (hasNewColumns) this.order = null;
    Object.assign(this, { columns, rows });
    this.filters = columns.flatMap((column, place) => (column.filter ? [this.filter(place)] : []));
    this.filters.forEach(({ menu }, place) => {
      menu.value = before[place] ?? "";
      if (menu.selectedIndex < 0) menu.value = "";
    });
    const useful = this.filters.filter(({ menu }) => menu.length > 1);
    this.tools.replaceChildren(this.search, ...useful.map(({ menu }) => menu));
    this.head.replaceChildren(...columns.map((_, place) => this.header(place)));
    this.select();
  }

  filter(place) {
    const { label, sentences } = this.columns[place];
    const valuesIn = (row) => (sentences ? kindsOf(row[place]) : [asText(row[place])]);
    const values = [...new Set(this.rows.flatMap(valuesIn))].filter(Boolean).sort(byName);
    const menu = make("select", { ariaLabel: `Filter by ${label}`, onchange: () => this.select() });
    menu.append(new Option(`${label}: all`, ""));
    if (sentences && values.length) menu.append(new Option(`Any ${label.toLowerCase()}`, "*"));
    // A column that differs in every row, such as a description, is for the search.
    if (values.length <= MOST_OPTIONS && (sentences || values.length < this.rows.length)) {
      menu.append(...values.map((value) => new Option(value, `=${value}`)));
    }
    const admits = (row) =>
      menu.value === "*" ? row[place] : !menu.value || valuesIn(row).includes(menu.value.slice(1));
    return { menu, admits };
  }

  header(place) {
    const { label, numeric } = this.columns[place];
    const sort = () => {
      const direction = this.order?.place === place ? -this.order.direction : numeric ? -1 : 1;
      this.order = { place, direction };
      this.select();
    };
    const button = make("button", { type: "button", className: "sort", onclick: sort }, label);
    return make("th", { scope: "col", className: numeric ? "number" : "" }, button);
  }

  // The rows that pass the search and the filters, in the chosen order
  select() {
    const words = this.search.value.trim().toLowerCase();
    const matches = (cell) => typeof cell === "string" && cell.toLowerCase().includes(words);
    this.selected = this.rows.filter(
      (row) => row.some(matches) && this.filters.every(({ admits }) => admits(row)),
    );
    [...this.head.cells].forEach((cell) => (cell.ariaSort = null));
    if (this.order) {
      const { place, direction } = this.order;
      const compare = this.columns[place].numeric ? (a, b) => a - b : byName;
      const isEmpty = (value) => value === null || value === "" || Number.isNaN(value);
      const value = (row) => {
        const text = this.typed.get(row[0])?.[place];
        return text === undefined ? row[place] : Number(text.replaceAll(",", ""));
      };
      this.selected.sort((first, second) => {
        const [a, b] = [value(first), value(second)];
        return isEmpty(a) || isEmpty(b) ? isEmpty(a) - isEmpty(b) : direction * compare(a, b);
      });
      this.head.cells[place].ariaSort = direction > 0 ? "ascending" : "descending";
    }
    this.show(0);
    this.element.dispatchEvent(new Event("selected"));
  }

  show(page) {
    const total = this.selected.length;
    const [start, stop] = [page * PAGE_ROWS, Math.min(total, (page + 1) * PAGE_ROWS)];
    this.page = page;
    this.body.replaceChildren(...this.selected.slice(start, stop).map((row) => this.line(row)));
    this.scroller.scrollTop = 0;
    this.back.hidden = this.next.hidden = total <= PAGE_ROWS;
    this.back.disabled = page === 0;
    this.next.disabled = stop === total;
    const span = total > PAGE_ROWS ? `${asText(start + 1)} to ${asText(stop)} of ` : "";
    const whole = total < this.rows.length ? `, out of ${asText(this.rows.length)}` : "";
    this.count.textContent = `${span}${asText(total)} item${total === 1 ? "" : "s"}${whole}`;
  }

  line(row) {
    const [name] = row;
    const title = this.onChoose ? make("button", { type: "button", className: "link" }, name) : name;
    const cells = this.columns.map(({ numeric, editable, sentences }, place) => {
      const content = editable ? this.input(row, place) : asText(row[place]);
      const className = numeric ? "number" : sentences ? "sentences" : "text";
      const whole = numeric ? "" : content; // a long text is cut short in its cell
      return make("td", { className, title: whole }, make("div", {}, content));
    });
    const line = make("tr", {}, make("th", { scope: "row" }, title), ...cells.slice(1));
    line.ariaCurrent = name === this.chosen ? "true" : null;
    line.onclick = ({ target }) => {
      if (!this.onChoose) return;
      for (const each of this.body.rows) each.ariaCurrent = each === line ? "true" : null;
      this.chosen = name;
      this.onChoose(name, target);
    };
    return line;
  }

  // An emptied cell goes back to the table's own value, which it then shows in grey.
  input(row, place) {
    const [name, own] = [row[0], String(row[place] ?? "")];
    const input = make("input", { type: "text", inputMode: "decimal", placeholder: own });
    input.ariaLabel = `${this.columns[place].label} of ${name}`;
    input.value = this.typed.get(name)?.[place] ?? own;
    const isTyped = () => ![own, ""].includes(input.value.trim());
    const mark = () => {
      input.classList.toggle("typed", isTyped());
      input.title = isTyped() && own ? `In place of ${own}` : "";
    };
    input.oninput = () => {
      const cells = { ...this.typed.get(name), [place]: input.value.trim() };
      if (!isTyped()) delete cells[place];
      if (Object.keys(cells).length) this.typed.set(name, cells);
      else this.typed.delete(name);
      mark();
      this.onType();
    };
    input.onkeydown = ({ key }) => {
      const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[key];
      const below = step && this.body.rows[input.closest("tr").sectionRowIndex + step];
      if (!below) return;
      below.cells[place].querySelector("input").focus();
      document.activeElement.select();
      return false;
    };
    mark();
    return input;
  }
}
