"use strict";
// Pan, zoom and selection. Listeners sit on the document and a map's state is made on first use,
// so opening the page costs the same for any number of regions.
document.documentElement.classList.add("live");

const numbers = (text) => text.split(" ").map(Number);
const percent = (part) => `${(100 * part).toFixed(3)}%`;
const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

class Chart {
  static all = new WeakMap();

  // The chart of the figure that holds an element, if any.
  static of(element) {
    const svg = element.closest(".frame")?.querySelector(".map");
    if (svg && !Chart.all.has(svg)) Chart.all.set(svg, new Chart(svg));
    return svg && Chart.all.get(svg);
  }

  constructor(svg) {
    this.svg = svg;
    this.ground = svg.querySelector(".ground");
    this.view = this.home = numbers(this.ground.getAttribute("viewBox"));
    this.whole = numbers(svg.dataset.whole);
    this.marks = [...svg.querySelectorAll("[data-at]")].map((mark) => [mark, ...numbers(mark.dataset.at)]);
  }

  limit(width) {
    return clamp(width, this.home[2] / 64, this.whole[2]);
  }

  // Shows the square at left and top, keeping its middle within the region.
  show([left, top, width]) {
    const [x, y] = [left, top].map((v, i) => clamp(v + width / 2, this.whole[i], this.whole[i] + this.whole[2]));
    [left, top] = [x - width / 2, y - width / 2];
    this.view = [left, top, width];
    this.ground.setAttribute("viewBox", `${left} ${top} ${width} ${width}`);
    this.ground.style.setProperty("--k", clamp((this.home[2] / width) ** 0.27, 1, 2));
    this.svg.classList.toggle("moved", width < this.home[2]);
    for (const [mark, markX, markY] of this.marks) {
      mark.setAttribute("x", percent((markX - left) / width));
      mark.setAttribute("y", percent((markY - top) / width));
    }
    const here = this.svg.querySelector(".here");
    here?.setAttribute("cx", percent((x - this.whole[0]) / this.whole[2]));
    here?.setAttribute("cy", percent((y - this.whole[1]) / this.whole[2]));
    this.rescale(x, y, width);
  }

  // The same bar as view.go draws for the first view.
  rescale(x, y, width) {
    const scale = this.svg.querySelector(".scale");
    if (!scale) return;
    const unit = Number(this.svg.dataset.unit);
    const metres = (width * unit) / (1 + ((unit * Math.hypot(x, y)) / (2 * 6378137)) ** 2);
    const power = 10 ** Math.floor(Math.log10(metres / 4));
    const bar = power * ([5, 2].find((factor) => factor * power <= metres / 4) ?? 1);
    scale.querySelector("rect").setAttribute("width", percent(bar / metres));
    scale.querySelector("text").textContent = bar >= 1000 ? `${bar / 1000} km` : `${+bar.toPrecision(1)} m`;
  }

  // Zooms about a point of the screen, or about the middle.
  zoom(factor, point) {
    const [left, top, old] = this.view;
    const width = this.limit(old / factor);
    const box = this.svg.getBoundingClientRect();
    const [x, y] = point ? [(point.x - box.x) / box.width, (point.y - box.y) / box.height] : [0.5, 0.5];
    this.show([left + x * (old - width), top + y * (old - width), width]);
  }

  // Pans by parts of the view's width.
  pan(x, y) {
    const [left, top, width] = this.view;
    this.show([left + x * width, top + y * width, width]);
  }

  // Selects a center and goes to it. Selecting it again, or none, goes back to the first view.
  select(rank) {
    this.rank = rank === this.rank ? undefined : rank;
    for (const part of this.svg.closest("section")?.querySelectorAll("[data-rank]") ?? []) {
      const chosen = part.dataset.rank === this.rank;
      part.classList.toggle("selected", chosen);
      part.querySelector("button")?.setAttribute("aria-pressed", chosen);
    }
    const pin = this.svg.querySelector(".pin.selected");
    this.show(pin ? numbers(pin.dataset.view) : this.home);
  }
}

const actions = {
  "+": (chart) => chart.zoom(2),
  "=": (chart) => chart.zoom(2),
  "-": (chart) => chart.zoom(0.5),
  0: (chart) => chart.select(),
  Escape: (chart) => chart.select(),
  ArrowLeft: (chart) => chart.pan(-0.2, 0),
  ArrowRight: (chart) => chart.pan(0.2, 0),
  ArrowUp: (chart) => chart.pan(0, -0.2),
  ArrowDown: (chart) => chart.pan(0, 0.2),
};

// The pointers that are down on a map, and how far they have dragged it.
const pointers = new Map();
let held;
let dragged = 0;

document.addEventListener("pointerdown", (event) => {
  if (event.isPrimary) [dragged, held] = [0, undefined];
  if (event.button !== 0 || !event.target.closest(".map")) return;
  held ??= Chart.of(event.target);
  pointers.set(event.pointerId, event);
});

document.addEventListener("pointermove", (event) => {
  const last = pointers.get(event.pointerId);
  if (!last || !held) return;
  const other = [...pointers.values()].find((pointer) => pointer !== last);
  pointers.set(event.pointerId, event);
  dragged += Math.hypot(event.x - last.x, event.y - last.y);
  if (other) {
    const apart = (pointer) => Math.max(1, Math.hypot(pointer.x - other.x, pointer.y - other.y));
    held.zoom(apart(event) / apart(last), other);
  } else if (event.pointerType !== "touch" || held.svg.classList.contains("moved")) {
    const { width } = held.svg.getBoundingClientRect();
    held.pan((last.x - event.x) / width, (last.y - event.y) / width);
  }
});

for (const type of ["pointerup", "pointercancel"]) {
  document.addEventListener(type, (event) => pointers.delete(event.pointerId));
}

document.addEventListener("dragstart", (event) => pointers.size > 0 && event.preventDefault());

document.addEventListener("click", (event) => {
  const { target } = event;
  if (target.closest(".map") && dragged > 4) return event.preventDefault();
  const tool = target.closest("[data-key]");
  if (tool) return actions[tool.dataset.key](Chart.of(tool));
  const part = target.closest("[data-rank]");
  const frame = part?.closest("section").querySelector(".frame");
  if (!frame || target.closest("a")) return;
  Chart.of(frame).select(part.dataset.rank);
  frame.scrollIntoView({ block: "nearest" });
});

document.addEventListener("dblclick", (event) => {
  if (event.target.closest(".map")) Chart.of(event.target).zoom(event.shiftKey ? 0.5 : 2, event);
});

document.addEventListener("keydown", (event) => {
  const chart = Chart.of(event.target);
  if (!chart || !Object.hasOwn(actions, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  actions[event.key](chart);
});

// The wheel alone scrolls the page. A pinch on a touchpad arrives as the wheel with Ctrl.
document.addEventListener("wheel", (event) => {
  if (!(event.ctrlKey || event.metaKey) || !event.target.closest(".map")) return;
  event.preventDefault();
  Chart.of(event.target).zoom(2 ** clamp(-event.deltaY / (event.deltaMode ? 6 : 100), -0.6, 0.6), event);
}, { passive: false });
