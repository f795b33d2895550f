// A double click would send a form twice, and a comment, a study or a batch cannot be deleted.
"use strict";

// After this long the form can be sent again, in case the user stopped the page from loading.
const PATIENCE_MS = 10000;
const sentAt = new Map();

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (event.timeStamp - sentAt.get(form) < PATIENCE_MS) event.preventDefault();
  else sentAt.set(form, event.timeStamp);
});

// The back button can bring the page back as it was left.
window.addEventListener("pageshow", () => sentAt.clear());
