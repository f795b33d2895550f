// Tables that behave like a spreadsheet, and fields that show only when they apply.
"use strict";

const cellsOf = (row) => [...row.querySelectorAll("input, select, textarea")];

function addRow(table) {
  const body = table.querySelector("tbody");
  let number = body.rows.length;
  while (table.querySelector(`[name*="-new${number}-"]`)) number += 1;
  const blank = table.querySelector("template").innerHTML;
  body.insertAdjacentHTML("beforeend", blank.replaceAll("__key__", `new${number}`));
  return body.lastElementChild;
}

function fill(cell, text) {
  const wanted = text.toLowerCase();
  if (cell.disabled || cell.name.endsWith("-remove")) return;
  if (cell.type === "checkbox") {
    cell.checked = ["1", "x", "true", "yes", "waar", "ja"].includes(wanted);
  } else if (cell.tagName === "SELECT") {
    const named = (option) => option.text.toLowerCase() === wanted;
    const stored = (option) => option.value === text;
    let option = [...cell.options].find(named) ?? [...cell.options].find(stored);
    // An unknown choice is kept, so that saving names it instead of dropping it.
    if (!option) cell.add((option = new Option(text, text)));
    option.selected = true;
  } else {
    cell.value = text;
  }
  cell.dispatchEvent(new Event("change", { bubbles: true }));
}

const fieldOf = (row, name) => row.querySelector(`[name$="-${name}"]`);

// A row goes to the segment of its name. Else it goes where it was pasted; but under headings, a
// new name is a new segment. A column of names alone renames.
function place(table, from, { rows, headed }) {
  const all = [...table.querySelector("tbody").rows];
  const byName = (row) => headed || Object.keys(row).length > 1;
  const named = new Map(all.map((row) => [fieldOf(row, "name").value.trim(), row]));
  const own = rows.map(([, row]) => (row.name && byName(row) ? named.get(row.name) : undefined));
  const taken = new Set(own);
  let skipped = false;
  rows.forEach(([below, values], index) => {
    let target = own.indexOf(own[index]) === index ? own[index] : undefined;
    if (!target) {
      const blank = (row) => !taken.has(row) && !fieldOf(row, "name").value.trim();
      target = headed && values.name ? all.find(blank) : all[all.indexOf(from) + below];
      if (!target || taken.has(target)) target = addRow(table);
      taken.add(target);
    }
    for (const [name, text] of Object.entries(values)) {
      skipped ||= Boolean(text) && fieldOf(target, name).disabled;
      fill(fieldOf(target, name), text);
    }
  });
  return skipped;
}

async function pasteThroughReader(table, cell, text, reader) {
  const { csrfmiddlewaretoken, shown_in } = cell.form.elements;
  const body = new URLSearchParams({
    text,
    start: cell.name.split("-").at(-1),
    shown_in: shown_in.value,
    csrfmiddlewaretoken: csrfmiddlewaretoken.value,
  });
  // Saving meanwhile would leave out what was pasted.
  const save = cell.form.querySelector(":scope > .actions button");
  save.disabled = true;
  const answer = await fetch(reader.dataset.reader, { method: "POST", body })
    .then((response) => response.json())
    .catch(() => ({ faults: [reader.dataset.failed] }));
  save.disabled = false;
  const lines = answer.faults ? [reader.dataset.refused, ...answer.faults] : answer.notes;
  if (!answer.faults && place(table, cell.closest("tr"), answer)) lines.push(reader.dataset.tabled);
  const report = document.createElement("div");
  report.className = `alert text-break alert-${answer.faults ? "danger" : "info"}`;
  for (const line of lines) report.appendChild(document.createElement("div")).textContent = line;
  reader.querySelector("[data-report]").replaceChildren(report);
  report.scrollIntoView({ block: "nearest" });
}

function paste(table, event) {
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  let row = event.target.closest("tbody tr");
  if (!row || event.target.tagName === "TEXTAREA" || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const report = table.closest("[data-reader]");
  if (report) return pasteThroughReader(table, event.target, text, report);
  const column = cellsOf(row).indexOf(event.target);
  for (const line of text.split(/\r?\n/)) {
    if (!row && !table.querySelector("template")) return;
    row ??= addRow(table);
    const cells = cellsOf(row).slice(column);
    line.split("\t").forEach((value, index) => cells[index] && fill(cells[index], value.trim()));
    row = row.nextElementSibling;
  }
}

function move(event) {
  const row = event.target.closest("tbody tr");
  if (!row || event.target.tagName !== "INPUT") return;
  if (!["ArrowUp", "ArrowDown", "Enter"].includes(event.key)) return;
  // There the arrows choose among the suggestions.
  if (event.key !== "Enter" && event.target.list?.id === "designs") return;
  event.preventDefault();
  const next = event.key === "ArrowUp" ? row.previousElementSibling : row.nextElementSibling;
  const cell = next && cellsOf(next)[cellsOf(row).indexOf(event.target)];
  cell?.focus();
  cell?.select();
}

function explainParameter(select) {
  const cell = select.closest("tr").querySelector("textarea").parentElement;
  const note = cell.querySelector(".form-text") ?? cell.appendChild(document.createElement("div"));
  note.className = "form-text";
  const help = JSON.parse(document.getElementById("parameter-help").textContent);
  note.textContent = help[select.value] ?? "";
}

let designNames;

function suggestDesigns({ target }) {
  if (target.list?.id !== "designs") return;
  const source = document.getElementById("design-names");
  designNames ??= new Map(Object.entries(JSON.parse(source.textContent)));
  const names = designNames.get(fieldOf(target.closest("tr"), "segment").value.trim()) ?? [];
  target.list.replaceChildren(...names.map((name) => new Option("", name)));
}

for (const table of document.querySelectorAll("[data-rows]")) {
  table.addEventListener("focusin", suggestDesigns);
  table.querySelector("[data-add-row]")?.addEventListener("click", () => {
    cellsOf(addRow(table))[0].focus();
  });
  table.addEventListener("paste", (event) => paste(table, event));
  table.addEventListener("keydown", move);
  table.addEventListener("change", ({ target }) => {
    target.classList.add("is-edited");
    if (target.name.endsWith("-parameter")) explainParameter(target);
  });
  table.querySelectorAll("select[name$='-parameter']").forEach(explainParameter);
}

for (const group of document.querySelectorAll("[data-when]")) {
  const choice = document.getElementById(group.dataset.when);
  const update = () => {
    const applies = group.dataset.is.split(" ").includes(choice.value);
    group.hidden = !applies && !group.querySelector(".field-errors");
  };
  choice.addEventListener("change", update);
  update();
}

// Leaving by any way but the form's own buttons asks first, once something has been typed.
for (const form of document.querySelectorAll("form[data-unsaved]")) {
  const mark = (unsaved) => () => (form.dataset.unsaved = unsaved);
  for (const type of ["input", "change"]) form.addEventListener(type, mark(true));
  form.addEventListener("submit", mark(false));
  form.querySelector(":scope > .actions a")?.addEventListener("click", mark(false));
  window.addEventListener("beforeunload", (event) => {
    if (form.dataset.unsaved === "true") event.preventDefault();
  });
}
