// Finds the road under a pointer. A layer of roads is one path, whose notes are pairs: a count of
// subpaths, and the score or the rule that they share. A colon and the road's name may follow that.
/** @typedef {{points: number[], note: string, removed: boolean}} Road */

class Roads {
  /** @param {SVGSVGElement} svg */
  constructor(svg) {
    /** @type {string[]} */
    this.reasons = JSON.parse(svg.dataset.reasons ?? "[]");
    this.svg = svg;
    this.all = [...svg.querySelectorAll("[data-notes]")].flatMap(Roads.read);
    this.readout = Object.assign(document.createElement("output"), { className: "readout", hidden: true });
    this.trace = document.createElementNS(svg.namespaceURI, "path");
    this.trace.classList.add("pointed");
    svg.after(this.readout);
    svg.querySelector(".ground").append(this.trace);
  }

  /** Reads the path data that draw.Pen writes, in map units. @param {SVGPathElement} path @returns {Road[]} */
  static read(path) {
    const step = path.parentNode.transform.baseVal[0].matrix.a;
    const notes = path.dataset.notes.split(" ");
    const removed = path.classList.contains("removed");
    const at = [0, 0];
    let pair = 0;
    return path.getAttribute("d").split("m").slice(1).map((subpath) => {
      const points = subpath.replace("h0", " 0 0").match(/-?\d+/g).map((move, i) => (at[i % 2] += move * step));
      const note = notes[pair + 1];
      if (--notes[pair] === 0) pair += 2;
      return { points, note, removed };
    });
  }

  /**
   * The nearest road within a distance. A candidate is preferred to a removed road that is only slightly nearer.
   * @param {number} x @param {number} y @param {number} reach
   */
  nearest(x, y, reach) {
    let [best, least] = [undefined, reach];
    for (const road of this.all) {
      const { points } = road;
      for (let i = 2; i < points.length; i += 2) {
        const px = x - points[i - 2], py = y - points[i - 1], dx = points[i] - points[i - 2], dy = points[i + 1] - points[i - 1];
        if (Math.abs(px) > Math.abs(dx) + reach || Math.abs(py) > Math.abs(dy) + reach) continue;
        const along = clamp((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0, 1);
        const distance = Math.hypot(px - along * dx, py - along * dy) - (road.removed ? 0 : reach / 4);
        if (distance < least) [best, least] = [road, distance];
      }
    }
    return best;
  }

  /** Fills the readout. @param {Road} road */
  describe({ note, removed }) {
    const [value, escaped] = note.split(":");
    const name = escaped === undefined ? "" : new URLSearchParams(`name=${escaped}`).get("name") || "Unnamed road";
    const score = Number(value).toLocaleString("en", { maximumSignificantDigits: 15 });
    this.readout.replaceChildren(
      Object.assign(document.createElement("bdi"), { textContent: name }),
      removed ? `No candidate. ${this.reasons[value] ?? ""}` : `Score ${score}, at the best point of this stretch`,
    );
  }

  /** @param {PointerEvent} event @param {number[]} view */
  show(event, [left, top, width]) {
    const box = this.svg.getBoundingClientRect();
    const [x, y] = [(event.x - box.x) / box.width, (event.y - box.y) / box.height];
    const reach = ((event.pointerType === "touch" ? 18 : 7) * width) / box.width;
    const road = !event.target.closest(".pin, .inset") && this.nearest(left + x * width, top + y * width, reach);
    if (!road) return this.hide();
    this.trace.setAttribute("d", `M${road.points.join(" ")}`);
    this.describe(road);
    this.readout.hidden = false;
    const { offsetWidth, offsetHeight } = this.readout;
    const above = y * box.height - offsetHeight - 18;
    this.readout.style.left = `${clamp(x * box.width - offsetWidth / 2, 2, box.width - offsetWidth - 2)}px`;
    this.readout.style.top = `${above > 0 ? above : y * box.height + 24}px`;
  }

  hide() {
    this.readout.hidden = true;
    this.trace.removeAttribute("d");
  }
}
