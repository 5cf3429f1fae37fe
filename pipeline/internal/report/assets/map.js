"use strict";
// Pan, zoom and selection. Listeners sit on the document and a map's state is made on first use,
// so opening the page costs the same for any number of regions.
document.documentElement.classList.add("live");

/** @type {(text: string) => number[]} */
const numbers = (text) => text.split(" ").map(Number);
/** @type {(part: number) => string} */
const percent = (part) => `${(100 * part).toFixed(3)}%`;
/** @type {(x: number, low: number, high: number) => number} */
const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

class Chart {
  /** @type {Map<SVGSVGElement, Chart>} */
  static all = new Map();

  /** The chart of the figure that holds an element, if any. @param {Element} element */
  static of(element) {
    const svg = element.closest(".frame")?.querySelector(".map");
    if (svg && !Chart.all.has(svg)) Chart.all.set(svg, new Chart(svg));
    return svg && Chart.all.get(svg);
  }

  /** @param {SVGSVGElement} svg */
  constructor(svg) {
    this.svg = svg;
    this.ground = svg.querySelector(".ground");
    this.view = this.home = numbers(this.ground.getAttribute("viewBox"));
    this.whole = numbers(svg.dataset.whole);
    this.marks = [...svg.querySelectorAll("[data-at]")].map((mark) => [mark, ...numbers(mark.dataset.at)]);
  }

  /** @param {number} width */
  limit(width) {
    return clamp(width, this.home[2] / 64, this.whole[2]);
  }

  /** Shows the square at left and top, keeping its middle within the region. @param {number[]} view */
  show([left, top, width]) {
    const [x, y] = [left, top].map((v, i) => clamp(v + width / 2, this.whole[i], this.whole[i] + this.whole[2]));
    [left, top] = [x - width / 2, y - width / 2];
    this.roads?.hide();
    this.svg.style.setProperty("--zoom", Math.floor(4 * Math.log2(this.home[2] / width) + 1e-9));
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

  /** The same bar as view.go draws for the first view. @param {number} x @param {number} y @param {number} width */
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

  /** Shows which road lies under a pointer. @param {PointerEvent} event */
  point(event) {
    this.roads ??= new Roads(this.svg);
    this.roads.show(event, this.view);
  }

  /** Shows a view of a given width about a pin. @param {SVGSVGElement} pin @param {number} width */
  centre(pin, width) {
    this.show([...numbers(pin.dataset.at).map((at) => at - width / 2), width]);
  }

  /**
   * Zooms about a point of the screen. Without a point, it zooms about the selected pin if that is in view, or else about the middle.
   * @param {number} factor @param {MouseEvent} [point]
   */
  zoom(factor, point) {
    const [left, top, old] = this.view;
    const width = this.limit(old / factor);
    const pin = !point && this.svg.querySelector(".pin.selected");
    if (pin && numbers(pin.dataset.at).every((at, i) => at >= this.view[i] && at <= this.view[i] + old)) return this.centre(pin, width);
    const box = this.svg.getBoundingClientRect();
    const [x, y] = point ? [(point.x - box.x) / box.width, (point.y - box.y) / box.height] : [0.5, 0.5];
    this.show([left + x * (old - width), top + y * (old - width), width]);
  }

  /** Pans by fractions of the view's width. @param {number} x @param {number} y */
  pan(x, y) {
    const [left, top, width] = this.view;
    this.show([left + x * width, top + y * width, width]);
  }

  /** Selects a pin and goes to it. Selecting it again, or none, goes back to the first view. @param {string} [rank] */
  select(rank) {
    this.rank = rank === this.rank ? undefined : rank;
    for (const part of this.svg.closest("section")?.querySelectorAll("[data-rank]") ?? []) {
      const chosen = part.dataset.rank === this.rank;
      part.classList.toggle("selected", chosen);
      part.querySelector("button")?.setAttribute("aria-pressed", chosen);
    }
    const pin = this.svg.querySelector(".pin.selected");
    // A pin's view is twice as wide as its routes. With the pin in the middle, a little more leaves room for their labels.
    if (pin) this.centre(pin, 1.2 * numbers(pin.dataset.view)[2]);
    else this.show(this.home);
  }

  /** Goes back to the first view, and returns a function that undoes that. */
  reset() {
    const { rank, view } = this;
    this.select();
    return () => {
      this.select(rank);
      this.show(view);
    };
  }
}
