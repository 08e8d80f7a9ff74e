// Sorts and filters the purchase list, and explains the chosen order. Users' text is only ever set as text.
"use strict";
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const TOP = 254;
const ABSENT = 255;
const series = Object.fromEntries(Object.entries(data.series).map(([name, text]) => [name, atob(text)]));
const searched = data.rows.map((row) => row.join("\n").toLowerCase());
const flagColumn = data.header.indexOf("Flag");
const body = element("list").querySelector("tbody");
const headings = [...element("list").querySelectorAll("th")];
const MOST_OPTIONS = 300;
let sorted = [...data.rows.keys()];
let matches = [];
let chosenRow = 0;
let chosen = 0; // the item of that row

// One item's values as shares of the top of its axis; null where it has none.
function shares(name) {
  const length = series[name].length / data.steps.length;
  return Array.from({ length }, (_, place) => {
    const byte = series[name].charCodeAt(chosen * length + place);
    return byte === ABSENT ? null : byte / TOP;
  });
}

function draw() {
  if (chosen < 0) return;
  const start = Math.max(shares("demand").findIndex((share) => share !== null), 0);
  const [demand, forecast, order] = ["demand", "forecast", "order"].map((name) => shares(name).slice(start));
  const [coming, low, high, [now]] = ["coming", "low", "high", "now"].map(shares);
  const past = demand.length;
  const count = past + coming.length;
  const left = 44;
  const right = element("chart").getBoundingClientRect().width - 6;
  const step = (right - left) / count;
  const x = (place) => left + step * (place + 0.5);
  const upper = (share) => 140 - 130 * share;
  const lower = (share) => 225 - 65 * share;
  const points = (values, y, first = 0) =>
    values.flatMap((share, place) => (share === null ? [] : `${x(first + place)},${y(share)}`));
  const line = (values, y, colour) =>
    `<polyline points="${points(values, y).join(" ")}" fill="none" stroke="${colour}" stroke-width="1.5"/>`;
  const format = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

  const parts = [];
  for (const [panel, y] of [upper, lower].entries()) {
    for (const share of [0, 0.5, 1]) {
      parts.push(`<path d="M${left} ${y(share)}H${right}" stroke="#e8e8e8"/>`);
      parts.push(`<text x="${left - 5}" y="${y(share) + 4}" text-anchor="end">${format.format(share * data.tops[panel][chosen])}</text>`);
    }
  }
  const bars = demand.map((share) => `V${upper(share ?? 0)}h${step}`).join("");
  const band = [...points(high, upper, past), ...points(low, upper, past).reverse()];
  parts.push(`<path d="M${left} ${upper(0)}${bars}V${upper(0)}z" fill="#c8c8c8"/>`);
  parts.push(`<polygon points="${band.join(" ")}" fill="#bbe1f6"/>`);
  parts.push(line([...forecast, ...coming], upper, "#0072B2"), line(order, lower, "#009E73"));
  parts.push(`<path d="M${x(past - 0.5)} 5V${lower(0)}" stroke="#767676" stroke-dasharray="3 3"/>`);
  if (now !== null) parts.push(`<path d="M${x(past - 0.5)} ${lower(now) - 6}l6 6-6 6-6-6z"/>`);
  const spacing = Math.ceil(110 / step);
  for (let place = past - 1; place >= 0; place -= spacing) {
    const label = data.periods[start + place];
    parts.push(`<path d="M${x(place)} ${lower(0)}v5" stroke="#767676"/>`);
    parts.push(`<text x="${Math.min(x(place), right - 30)}" y="244" text-anchor="middle">${label}</text>`);
  }
  element("chart").innerHTML = parts.join("");
}

function choose(row) {
  [chosenRow, chosen] = [row, data.places[row]];
  element("name").textContent = data.rows[row][0];
  element("own").textContent = data.own.map((column) => data.rows[row][column]).filter(Boolean).join(" · ");
  element("flag").textContent = data.rows[row][flagColumn] ?? "";
  element("detail").hidden = chosen < 0;
  element("steps").replaceChildren();
  for (const [label, units] of data.steps[chosen] ?? []) {
    const step = element("steps").insertRow();
    step.insertCell().textContent = data.labels[label];
    Object.assign(step.insertCell(), { textContent: units, className: "number" });
  }
  for (const line of body.rows) line.classList.toggle("chosen", Number(line.dataset.row) === row);
  draw();
}

function tableRow(row) {
  const line = document.createElement("tr");
  line.dataset.row = row;
  line.classList.toggle("chosen", row === chosenRow);
  data.rows[row].forEach((text, column) => {
    const cell = line.insertCell();
    cell.classList.toggle("number", data.numbers.includes(column));
    cell.classList.toggle("order", data.header[column] === "Order");
    cell.classList.toggle("flag", column === flagColumn);
    cell.classList.toggle("own", data.own.includes(column));
    (column ? cell : cell.appendChild(document.createElement("button"))).textContent = text;
  });
  line.onclick = () => {
    choose(row);
    element("name").scrollIntoView({ block: "nearest" });
  };
  return line;
}

// Rows are added as the list is scrolled, because a browser takes seconds to lay out 10,000.
function showMore(count = data.batch) {
  for (const row of matches.slice(body.rows.length, body.rows.length + count)) body.append(tableRow(row));
}

const numberOf = (text) => (text === "-" ? NaN : Number(text.replaceAll(",", "")));

function list() {
  const wanted = element("search").value.trim().toLowerCase();
  const shown = data.header.indexOf(element("show").value);
  const picked = menus.filter((menu) => menu.selectedIndex > 0);
  matches = sorted.filter(
    (row) =>
      searched[row].includes(wanted) &&
      (shown < 0 || !["", "-", "0"].includes(data.rows[row][shown])) &&
      picked.every((menu) => data.rows[row][menu.dataset.column] === menu.value),
  );
  const isNamed = (row) => data.rows[row][0].toLowerCase() === wanted;
  matches.sort((one, other) => isNamed(other) - isNamed(one));
  body.replaceChildren();
  showMore();
  element("list").scrollTop = 0;
  element("found").textContent = `${matches.length.toLocaleString("en")} of ${data.rows.length.toLocaleString("en")} rows`;
  if (matches.length) choose(matches[0]);
}

// Numbers sort largest first, and text from A. A second click reverses that; empty cells stay last.
function sortBy(column) {
  const isNumber = data.numbers.includes(column);
  const before = headings[column].getAttribute("aria-sort") ?? (isNumber ? "ascending" : "descending");
  const sign = before === "descending" ? 1 : -1;
  for (const heading of headings) heading.removeAttribute("aria-sort");
  headings[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keys = data.rows.map((row) => (isNumber ? numberOf(row[column]) : row[column]));
  const isEmpty = (row) => keys[row] === "" || Number.isNaN(keys[row]);
  const compare = isNumber ? (one, other) => one - other : new Intl.Collator("en", { numeric: true }).compare;
  sorted.sort((one, other) => isEmpty(one) - isEmpty(other) || sign * compare(keys[one], keys[other]));
  list();
}

// A menu for each of the user's columns whose values recur, as suppliers do.
const menus = data.own.flatMap((column) => {
  const values = [...new Set(data.rows.map((row) => row[column]))].filter(Boolean).sort();
  if (values.length < 2 || values.length > Math.min(MOST_OPTIONS, data.rows.length / 2)) return [];
  const menu = document.createElement("select");
  menu.append(new Option(`${data.header[column]}: all`), ...values.map((value) => new Option(value, value)));
  menu.dataset.column = column;
  menu.ariaLabel = data.header[column];
  element("found").before(menu);
  return [menu];
});

element("item").hidden = element("filters").hidden = false;
element("filters").oninput = list;
headings.forEach((heading, column) => (heading.onclick = () => sortBy(column)));
element("list").onscroll = ({ target }) => {
  if (target.scrollTop + 3 * target.clientHeight > target.scrollHeight) showMore();
};
window.onbeforeprint = () => showMore(matches.length);
window.onresize = draw;
list();
