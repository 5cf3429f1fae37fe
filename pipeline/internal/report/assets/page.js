// The listeners that drive the maps and the cards.
/** @type {Record<string, (chart: Chart) => void>} */
const actions = {
  "+": (chart) => chart.zoom(2),
  "=": (chart) => chart.zoom(2),
  "-": (chart) => chart.zoom(0.5),
  0: (chart) => chart.select(),
  ArrowLeft: (chart) => chart.pan(-0.2, 0),
  ArrowRight: (chart) => chart.pan(0.2, 0),
  ArrowUp: (chart) => chart.pan(0, -0.2),
  ArrowDown: (chart) => chart.pan(0, 0.2),
};

// The pointers that are down on a map, and how far they have dragged it.
/** @type {Map<number, PointerEvent>} */
const pointers = new Map();
/** @type {Chart | undefined} */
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
  if (!last && event.target.closest(".map")) Chart.of(event.target).point(event);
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

// A finger causes pointerout whenever it lifts, so touch is ignored here. What a tap shows stays until the next tap.
document.addEventListener("pointerout", (event) => {
  if (event.pointerType !== "touch" && event.target.closest(".map")) Chart.of(event.target).roads?.hide();
});

document.addEventListener("pointerup", (event) => {
  if (event.pointerType === "touch" && dragged <= 4 && event.target.closest(".map")) Chart.of(event.target).point(event);
});

// Printing unfolds everything and shows each map's first view. Afterwards the page is as it was.
/** @type {(() => void)[]} */
const undo = [];

addEventListener("beforeprint", () => {
  for (const chart of Chart.all.values()) undo.push(chart.reset());
  for (const details of document.querySelectorAll("details:not([open])")) {
    details.open = true;
    undo.push(() => (details.open = false));
  }
});

addEventListener("afterprint", () => {
  while (undo.length > 0) undo.pop()();
  document.querySelector(".alone")?.classList.remove("alone");
});

document.addEventListener("dragstart", (event) => pointers.size > 0 && event.preventDefault());

// The button from which the focus moved to a map. Escape returns the focus to it.
/** @type {HTMLElement | undefined} */
let returnTo;

/**
 * Selects a part on its map. The focus moves to the map if the focused element scrolls off the screen.
 * @param {Element} part @param {Element} frame
 */
function choose(part, frame) {
  const chart = Chart.of(frame);
  chart.select(part.dataset.rank);
  frame.scrollIntoView({ block: "nearest" });
  const { top, bottom } = document.activeElement.getBoundingClientRect();
  if (part.contains(document.activeElement) && (top < 0 || bottom > innerHeight)) {
    returnTo = document.activeElement;
    chart.svg.focus({ preventScroll: true });
  }
}

/** Takes every map back to its first view. @param {Element} focused */
function dismiss(focused) {
  for (const chart of Chart.all.values()) chart.select();
  if (returnTo?.closest("section") === focused.closest(".frame")?.closest("section")) returnTo?.focus();
  returnTo = undefined;
}

document.addEventListener("click", (event) => {
  const { target } = event;
  if (target.closest(".map") && dragged > 4) return event.preventDefault();
  const link = target.closest('a[href^="#"]');
  document.getElementById(link?.getAttribute("href").slice(1))?.closest("details")?.setAttribute("open", "");
  if (target.closest(".print")) {
    target.closest(".card").classList.add("alone");
    return print();
  }
  const tool = target.closest("[data-key]");
  if (tool) return actions[tool.dataset.key](Chart.of(tool));
  const part = target.closest("[data-rank]");
  const frame = part?.closest("section").querySelector(".frame");
  if (frame && !target.closest("a")) choose(part, frame);
});

document.addEventListener("dblclick", (event) => {
  if (event.target.closest(".map")) Chart.of(event.target).zoom(event.shiftKey ? 0.5 : 2, event);
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") return dismiss(event.target);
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
