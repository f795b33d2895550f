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
    let option = [...cell.options].find(named);
    // An unknown choice is kept, so that saving names it instead of dropping it.
    if (!option) cell.add((option = new Option(text, text)));
    option.selected = true;
  } else {
    cell.value = text;
  }
  cell.dispatchEvent(new Event("change", { bubbles: true }));
}

function paste(table, event) {
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  let row = event.target.closest("tbody tr");
  if (!row || event.target.tagName === "TEXTAREA" || !/[\t\n]/.test(text)) return;
  event.preventDefault();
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

for (const table of document.querySelectorAll("[data-rows]")) {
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
