// The columns of an import: each offers its own units, and a change must be read before it is stored.
"use strict";

{
  const form = document.getElementById("columns");
  const units = JSON.parse(document.getElementById("column-units").textContent);

  for (const column of form.querySelectorAll("select[name^='column-']")) {
    const unit = form.elements[column.name.replace("column-", "unit-")];
    const [asRead, ...all] = unit.options;
    const first = { column: column.value, unit: unit.value, text: asRead.text };
    const offer = () => {
      const same = column.value === first.column;
      const fits = ({ value }) => units[column.value]?.includes(value) || (same && value === first.unit);
      const [chosen, offered] = [unit.value, all.filter(fits)];
      asRead.text = same ? first.text : form.dataset.asInFile;
      unit.replaceChildren(asRead, ...offered);
      unit.value = offered.some(({ value }) => value === chosen) ? chosen : "";
      unit.hidden = !offered.length;
    };
    column.addEventListener("change", offer);
    offer();
  }

  form.addEventListener("change", () => {
    const confirm = document.querySelector("[name=previewed]")?.form;
    if (!confirm) return;
    for (const button of confirm.querySelectorAll(".btn-primary")) button.disabled = true;
    const pending = form.querySelector("[data-pending]");
    if (pending.hidden) {
      pending.hidden = false;
      confirm.after(pending.cloneNode(true));
    }
  });
}
