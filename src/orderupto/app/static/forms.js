// Forms as Shiny inputs, the messages beside their fields, and the buttons' actions.
// No script here computes a result, and text from a user or the server is never set as HTML.

export const all = (selector, within = document) => [...within.querySelectorAll(selector)];
export const part = (id) => document.getElementById(id);
export const make = (tag, properties = {}, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
export const fieldOf = (form, name) =>
  all("[data-field]:enabled", form).find((each) => each.dataset.field === name);
export const textOf = (field) => (field.type === "checkbox" ? String(field.checked) : field.value);
export const changed = (form) => form.dispatchEvent(new Event("change"));
export const send = (name, value = true) => Shiny.setInputValue(name, value, { priority: "event" });

export function setText(field, text) {
  if (field.type === "checkbox") field.checked = text === "true";
  else field.value = text;
}

// A whole form is one input: the text of each field, as typed, for the server to read.

export const valuesOf = (form) =>
  Object.fromEntries(all("[data-field]:enabled", form).map((f) => [f.dataset.field, textOf(f)]));

// By a form's id: what its page does after a change, before the form is sent.
export const arrangers = {};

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
  subscribe(form, sendForm) {
    const follow = (event) => {
      arrangers[form.id]?.();
      sendForm(event.type === "input" && event.target.matches("[type=text], textarea"));
    };
    form.addEventListener("input", follow);
    form.addEventListener("change", follow);
    form.addEventListener("submit", (event) => event.preventDefault());
  }
}
Shiny.inputBindings.register(new FormBinding(), "orderupto.form");

// What was typed outlasts a reload in the tab's own storage, if the browser allows that.

export function keep(name, value) {
  try {
    sessionStorage.setItem(name, JSON.stringify(value));
  } catch {}
}

export function kept(name) {
  try {
    return JSON.parse(sessionStorage.getItem(name));
  } catch {
    return null;
  }
}

// Messages beside fields

export const alertLine = (className, message) => make("p", { className, role: "alert" }, message);

function showProblem(form, name, message) {
  const field = fieldOf(form, name);
  const holder =
    field?.closest("[data-holds]") ?? all("[data-holds]", form).find((h) => h.dataset.holds === name);
  if (!holder) return;
  const line = Object.assign(alertLine("problem", message), { id: `${form.id}-${name}-problem` });
  holder.closest("details")?.setAttribute("open", "");
  if (holder.matches(".fields > *")) {
    // Under the field's own line of the grid
    const abreast = (each) => each.offsetTop < holder.offsetTop + holder.offsetHeight;
    [...holder.parentElement.children].findLast(abreast).after(line);
  } else if (field?.closest("tr")) {
    const cell = make("td", { colSpan: field.closest("tr").cells.length }, line);
    field.closest("tr").after(make("tr", { className: "problem" }, cell));
  } else {
    holder.append(line);
  }
  field?.setAttribute("aria-invalid", "true");
  field?.setAttribute("aria-describedby", line.id);
}

export function clearProblems(within) {
  all(".problem", within).forEach((line) => line.remove());
  all("[aria-invalid]", within).forEach((field) => field.removeAttribute("aria-invalid"));
}

export function showPlaceholders(form, found = {}) {
  for (const field of all("[data-placeholder]:enabled", form)) {
    field.placeholder = found[field.dataset.field] ?? field.dataset.placeholder;
  }
}

Shiny.addCustomMessageHandler("fields", ({ form: id, problems, found }) => {
  clearProblems(part(id));
  for (const [name, message] of Object.entries(problems)) showProblem(part(id), name, message);
  showPlaceholders(part(id), found);
  arrangers[id]?.();
});

Shiny.addCustomMessageHandler("busy", ({ output, busy }) => {
  part(output)?.setAttribute("aria-busy", busy);
});

// A click on an element with `data-NAME` calls the action of that name.

export const actions = {};

document.addEventListener("click", (event) => {
  for (const [name, act] of Object.entries(actions)) {
    const button = event.target.closest(`[data-${name}]`);
    if (!button) continue;
    event.preventDefault();
    act(button);
  }
});
