// Lists the items that match the search, and draws the chosen one. Names are only ever set as text.
"use strict";
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const TOP = 254;
const ABSENT = 255;
const series = Object.fromEntries(Object.entries(data.series).map(([name, text]) => [name, atob(text)]));
const names = data.rows.map((row) => row[0].toLowerCase());
let chosen = 0;

// One item's values as shares of the top of its axis; null where it has none.
function shares(name) {
  const length = series[name].length / names.length;
  return Array.from({ length }, (_, place) => {
    const byte = series[name].charCodeAt(chosen * length + place);
    return byte === ABSENT ? null : byte / TOP;
  });
}

function draw() {
  const start = shares("demand").findIndex((share) => share !== null);
  const [demand, forecast, order] = ["demand", "forecast", "order"].map((name) => shares(name).slice(start));
  const [coming, low, high, [now]] = ["coming", "low", "high", "now"].map(shares);
  const past = demand.length;
  const count = past + coming.length;
  const left = 44;
  const right = element("chart").getBoundingClientRect().width - 6;
  const step = (right - left) / count;
  const x = (place) => left + step * (place + 0.5);
  const upper = (share) => 180 - 170 * share;
  const lower = (share) => 305 - 100 * share;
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
  const bars = demand.map((share) => `V${upper(share)}h${step}`).join("");
  const band = [...points(high, upper, past), ...points(low, upper, past).reverse()];
  parts.push(`<path d="M${left} ${upper(0)}${bars}V${upper(0)}z" fill="#c8c8c8"/>`);
  parts.push(`<polygon points="${band.join(" ")}" fill="#bbe1f6"/>`);
  parts.push(line([...forecast, ...coming], upper, "#0072B2"), line(order, lower, "#009E73"));
  parts.push(`<path d="M${x(past - 0.5)} 5V${lower(0)}" stroke="#767676" stroke-dasharray="3 3"/>`);
  if (now !== null) parts.push(`<path d="M${x(past - 0.5)} ${lower(now) - 6}l6 6-6 6-6-6z"/>`);
  const spacing = Math.ceil(110 / step);
  for (let place = past - 1; place >= 0; place -= spacing) {
    const label = data.periods[data.ends[chosen] - (past - 1 - place)];
    parts.push(`<path d="M${x(place)} ${lower(0)}v5" stroke="#767676"/>`);
    parts.push(`<text x="${Math.min(x(place), right - 30)}" y="324" text-anchor="middle">${label}</text>`);
  }
  element("chart").innerHTML = parts.join("");
}

function choose(item) {
  chosen = item;
  element("name").textContent = data.rows[item][0];
  element("instruction").textContent = data.instructions[item];
  element("formula").textContent = "=" + data.formulas[item];
  for (const row of element("list").querySelectorAll("tbody tr")) {
    row.classList.toggle("chosen", Number(row.dataset.item) === item);
  }
  draw();
}

function tableRow(item) {
  const row = document.createElement("tr");
  row.dataset.item = item;
  data.rows[item].forEach((text, column) => {
    const cell = row.insertCell();
    cell.className = column > 1 ? "number" : "";
    (column ? cell : cell.appendChild(document.createElement("button"))).textContent = text;
  });
  row.onclick = () => {
    choose(item);
    element("name").scrollIntoView({ block: "nearest" });
  };
  return row;
}

function list() {
  const wanted = element("search").value.trim().toLowerCase();
  const matches = [...names.keys()].filter((item) => names[item].includes(wanted));
  matches.sort((one, other) => (names[other] === wanted) - (names[one] === wanted));
  const shown = matches.slice(0, data.listed);
  element("list").querySelector("tbody").replaceChildren(...shown.map(tableRow));
  element("found").textContent = `${shown.length} of ${matches.length.toLocaleString("en")} shown`;
  if (shown.length) choose(shown[0]);
}

element("item").hidden = false;
element("search").oninput = list;
window.onresize = draw;
list();
