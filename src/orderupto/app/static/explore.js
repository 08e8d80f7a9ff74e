// Explore: sliders, lessons, and the settings in the page's address.
// Every model keeps what was typed, and only the chosen one's fields count.

import { actions, all, arrangers, changed, fieldOf, keep, make, part, setText, textOf } from "./forms.js";

const form = part("explore");
const pageLink = document.querySelector("header [href='#/explore']");
const lessonLinks = all("[data-lesson-link]");
const inputs = () => all("fieldset:enabled [data-field]", form);
const strays = () => all("[data-stray]", form);
const textBeside = (slider) => slider.closest(".control").querySelector("[data-field]");

// Sliders

function takeSlider(slider) {
  const field = textBeside(slider);
  if (slider.closest(".line-control")) {
    const leadTimes = fieldOf(form, "lead_times");
    const echelons = (leadTimes.value || leadTimes.placeholder).split(",").length;
    const entries = Array(field.dataset.field === "ar" ? 1 : echelons).fill(slider.value);
    field.value = `[${entries.join(", ")}]`;
  } else {
    field.value = slider.value;
  }
  const partner = fieldOf(form, slider.dataset.partner);
  if (partner && Number.isFinite(Number(partner.placeholder))) partner.value ||= partner.placeholder;
  const rival = fieldOf(form, slider.dataset.rival);
  if (rival) setText(rival, rival.dataset.default);
}

function placeSlider(slider) {
  const field = textBeside(slider);
  const number = parseFloat((field.value || field.placeholder).replace(/^\[/, ""));
  if (Number.isFinite(number)) slider.value = number;
  else if (slider.closest(".line-control")) slider.value = (+slider.min + +slider.max) / 2;
}

// The address holds the model, and each input that differs from the model's default.

function writeAddress() {
  const given = inputs().filter((field) => textOf(field) !== field.dataset.default);
  const fields = [fieldOf(form, "lesson"), fieldOf(form, "model"), ...given].filter(textOf);
  const pairs = [...fields, ...strays()].map((field) => [field.dataset.field, textOf(field)]);
  pageLink.hash = `/explore?${new URLSearchParams(Object.fromEntries(pairs))}`;
  keep("explore", pageLink.hash);
  const isOutdated = location.hash.startsWith("#/explore") && location.hash !== pageLink.hash;
  if (isOutdated) history.replaceState(null, "", pageLink.hash);
}

// A name or an option that the form lacks goes to the server as it is, to be refused there.
function take(name, text) {
  const field = fieldOf(form, name);
  if (field) setText(field, text);
  if (field && textOf(field) === text) return;
  if (field?.options) field.selectedIndex = 0;
  const stray = make("input", { type: "hidden", value: text });
  Object.assign(stray.dataset, { field: name, stray: "" });
  form.append(stray);
}

export function readAddress(hash) {
  const settingsIn = (text) => new URLSearchParams(text.replace(/^[^?]*/, ""));
  let settings = settingsIn(hash);
  if (!settings.has("model")) {
    const named = lessonLinks.find((link) => link.dataset.lessonLink === settings.get("lesson"));
    settings = new URLSearchParams([...settingsIn((named ?? lessonLinks[0]).hash), ...settings]);
  }
  strays().forEach((stray) => stray.remove());
  const { model, lesson = "", ...typed } = Object.fromEntries(settings);
  take("model", model);
  take("lesson", lesson);
  showModel();
  for (const field of inputs()) setText(field, field.dataset.default);
  for (const [name, text] of Object.entries(typed)) take(name, text);
  arrangers.explore();
  writeAddress(); // at once, or the link to this page would lead back to the first lesson
  changed(form);
}

function showModel() {
  const model = fieldOf(form, "model").value;
  for (const each of all("[data-model]")) each.hidden = each.disabled = each.dataset.model !== model;
}

let pendingAddress;

arrangers.explore = () => {
  showModel();
  const lesson = fieldOf(form, "lesson").value;
  const model = fieldOf(form, "model").value;
  const texts = all("[data-lesson]");
  const shown = texts.find(({ dataset }) => dataset.lesson === lesson && dataset.of === model);
  for (const text of texts) text.hidden = text !== (shown ?? texts.at(-1));
  for (const link of lessonLinks) {
    link.ariaCurrent = shown && link.dataset.lessonLink === lesson ? "true" : null;
  }
  all("input[type=range]:enabled", form).forEach(placeSlider);
  // Browsers limit how often a page may change its address, and a drag would pass that limit.
  clearTimeout(pendingAddress);
  pendingAddress = setTimeout(writeAddress, 150);
};

for (const kind of ["input", "change"]) {
  const beforeSending = ({ target }) => {
    if (target === form) return;
    strays().forEach((stray) => stray.remove());
    if (target.type === "range") takeSlider(target);
    if (target.dataset.field === "model") fieldOf(form, "lesson").value = "";
  };
  form.addEventListener(kind, beforeSending, { capture: true });
}

actions.reset = () => {
  const lesson = lessonLinks.find((link) => link.ariaCurrent);
  if (lesson) return readAddress(lesson.hash);
  strays().forEach((stray) => stray.remove());
  fieldOf(form, "lesson").value = "";
  for (const field of inputs()) setText(field, field.dataset.example);
  changed(form);
};

for (const field of all("[data-example]", form)) setText(field, field.dataset.example);
for (const group of all("[data-open-if-wide]")) group.open = innerWidth >= 800;
