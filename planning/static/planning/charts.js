// Draws every chart from the JSON beside it, also in content that htmx brings in later.
"use strict";

function drawCharts(root) {
  for (const element of root.querySelectorAll("[data-chart]:not(.js-plotly-plot)")) {
    const { data, layout } = JSON.parse(element.parentElement.querySelector("script").textContent);
    // On a touch screen a drag must scroll the page, not zoom the chart.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    if (element.clientWidth < 500) layout.font.size = 11;
    Plotly.newPlot(element, data, layout, {
      responsive: true,
      displayModeBar: false,
      showSendToCloud: false,
      showTips: false,
    }).then(() => element.setAttribute("data-drawn", ""));
  }
}

drawCharts(document);
document.addEventListener("htmx:afterSettle", () => drawCharts(document));

// Paper is narrower than the screen, and printing fires no resize.
matchMedia("print").addEventListener("change", () => {
  for (const element of document.querySelectorAll("[data-drawn]")) {
    Plotly.relayout(element, { autosize: true });
  }
});
