// Narrows the list of rings as one types, and ticks or clears all that it shows.
"use strict";

const ringLabels = [...document.querySelectorAll(".ring-choices label")];
const ringFilter = document.querySelector("[data-ring-filter]");

ringFilter.addEventListener("input", () => {
  const words = ringFilter.value.toLowerCase().split(/\s+/);
  for (const label of ringLabels) {
    label.hidden = !words.every((word) => label.textContent.toLowerCase().includes(word));
  }
});
// Enter in a search box must not start the batch.
ringFilter.addEventListener("keydown", (event) => {
  if (event.key === "Enter") event.preventDefault();
});

for (const button of document.querySelectorAll("[data-tick]")) {
  button.addEventListener("click", () => {
    for (const label of ringLabels.filter((one) => !one.hidden)) {
      label.control.checked = button.dataset.tick === "all";
    }
  });
}
