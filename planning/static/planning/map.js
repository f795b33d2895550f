// Zooms and pans the map, and shows as many names as fit without covering each other.
"use strict";

(() => {
  const svg = document.querySelector(".map svg");
  const { width, height } = svg.viewBox.baseVal;
  const names = [...svg.querySelectorAll(".map-names text")];
  const MOST_ZOOM = 64, NAME_PIXELS = 12, DRAG_PIXELS = 4;
  const view = { x: 0, y: 0, zoom: 1 };
  const within = (value, least, most) => Math.min(Math.max(value, least), most);
  const pixelsPerUnit = () => svg.getScreenCTM().a;

  function draw() {
    view.x = within(view.x, 0, width - width / view.zoom);
    view.y = within(view.y, 0, height - height / view.zoom);
    svg.setAttribute("viewBox", `${view.x} ${view.y} ${width / view.zoom} ${height / view.zoom}`);
    svg.classList.toggle("is-zoomed", view.zoom > 1);
  }

  // The names come largest ring first. One that does not fit falls back on its code.
  function placeNames() {
    svg.style.fontSize = `${NAME_PIXELS / pixelsPerUnit()}px`;
    for (const dot of svg.querySelectorAll("circle")) dot.setAttribute("r", 5 / view.zoom);
    const measure = (kind) => {
      for (const name of names) name.textContent = name.dataset[kind];
      return names.map((name) => name.getBoundingClientRect());
    };
    const long = measure("name"), short = measure("code");
    const frame = svg.getBoundingClientRect();
    const taken = new Map();
    const apart = (a, b) =>
      a.right + 3 < b.left || b.right + 3 < a.left || a.bottom < b.top || b.bottom < a.top;
    const take = (index, box) => {
      const free = [...taken].every(([other, its]) => other === index || apart(box, its));
      if (free) taken.set(index, box);
      return free;
    };
    names.forEach((name, index) => name.classList.toggle("is-crowded", !take(index, short[index])));
    for (const index of [...taken.keys()]) {
      const box = long[index];
      if (box.left >= frame.left && box.right <= frame.right && take(index, box)) {
        names[index].textContent = names[index].dataset.name;
      }
    }
  }

  // The point under the pointer, or else the middle, stays where it is.
  function zoomBy(factor, pointer) {
    const fixed = pointer
      ? new DOMPoint(pointer.clientX, pointer.clientY).matrixTransform(svg.getScreenCTM().inverse())
      : { x: view.x + width / view.zoom / 2, y: view.y + height / view.zoom / 2 };
    const zoom = within(view.zoom * factor, 1, MOST_ZOOM);
    view.x = fixed.x - ((fixed.x - view.x) * view.zoom) / zoom;
    view.y = fixed.y - ((fixed.y - view.y) * view.zoom) / zoom;
    view.zoom = zoom;
    draw();
    placeNames();
  }

  function panBy(rightPixels, downPixels) {
    const scale = pixelsPerUnit();
    view.x += rightPixels / scale;
    view.y += downPixels / scale;
    draw();
  }

  for (const button of document.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoomBy(Number(button.dataset.zoom)));
  }
  // A plain wheel scrolls the page. A pinch on a touchpad comes as a wheel with Ctrl.
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(Math.exp(-within(event.deltaY, -50, 50) / 100), event);
  }, { passive: false });
  svg.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    const step = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] }[event.key];
    if (factor) zoomBy(factor);
    else if (step && view.zoom > 1) { panBy(...step); placeNames(); }
    else return;
    event.preventDefault();
  });

  let held = null, dragged = false;
  svg.addEventListener("dragstart", (event) => event.preventDefault());
  svg.addEventListener("pointerdown", (event) => {
    held = view.zoom > 1 && event.isPrimary ? event : null;
    dragged = false;
  });
  svg.addEventListener("pointermove", (event) => {
    if (!held || !event.buttons || !event.isPrimary) return;
    const right = held.clientX - event.clientX, down = held.clientY - event.clientY;
    if (!dragged && Math.hypot(right, down) < DRAG_PIXELS) return;
    // Captured, so that the click which ends a drag does not open a ring.
    svg.setPointerCapture(event.pointerId);
    panBy(right, down);
    held = event;
    dragged = true;
  });
  svg.addEventListener("pointerup", () => {
    held = null;
    if (dragged) placeNames();
  });

  new ResizeObserver(placeNames).observe(svg);
})();
