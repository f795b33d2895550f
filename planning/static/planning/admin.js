// Django's tables of child rows leave their fields without a name. Each takes its column's.
"use strict";

for (const table of document.querySelectorAll(".tabular table")) {
  [...table.tHead.rows[0].cells].forEach((heading, column) => {
    const name = heading.textContent.trim();
    if (!name) heading.replaceWith(Object.assign(document.createElement("td"), { className: heading.className }));
    for (const field of table.querySelectorAll(`td:nth-child(${column + 1}) :is(input, select, textarea)`)) {
      if (name) field.setAttribute("aria-label", name);
    }
  });
}

// On a phone such a table scrolls, and one that is read-only holds nothing else to focus.
for (const table of document.querySelectorAll(".tabular")) table.parentElement.tabIndex = 0;
