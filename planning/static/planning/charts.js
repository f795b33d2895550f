// Draws every chart from the JSON beside it, also in content that htmx brings in later.
"use strict";

const CHART_OPTIONS = {
  responsive: true,
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
};

function drawChart(element, figure) {
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  // On a touch screen a drag must scroll the page, not zoom the chart.
  if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
  if (element.clientWidth < 420) layout.font.size = 11;
  return Plotly.react(element, data, layout, CHART_OPTIONS);
}

async function setUpChart(element) {
  const figure = element.closest("figure");
  const reset = figure.querySelector("[data-chart-reset]");
  await drawChart(element, figure);
  element.on("plotly_relayout", (change) => {
    if (Object.keys(change).some((key) => key.endsWith("range[0]"))) reset.hidden = false;
  });
  reset.addEventListener("click", () => {
    reset.hidden = true;
    drawChart(element, figure);
  });
  figure.querySelector("[data-chart-save]").addEventListener("click", () => {
    const size = { width: 1000, height: element.clientHeight, scale: 2 };
    Plotly.downloadImage(element, { format: "png", filename: figure.id, ...size });
  });
  element.setAttribute("data-drawn", "");
}

function setUpCharts() {
  document.querySelectorAll("[data-chart]:not(.js-plotly-plot)").forEach(setUpChart);
}

setUpCharts();
document.addEventListener("htmx:afterSettle", setUpCharts);

// Paper is narrower than the screen, and printing fires no resize.
matchMedia("print").addEventListener("change", ({ matches: printing }) => {
  for (const element of document.querySelectorAll("[data-drawn]")) {
    if (printing) Plotly.relayout(element, { width: element.clientWidth });
    else drawChart(element, element.closest("figure"));
  }
});
