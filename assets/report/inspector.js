/* exported createInspector */
"use strict";

/** @typedef {{label: string, image: string, heat_map: string, width: number, height: number, metrics: Object}} Cell */

const FLICKER_MILLISECONDS = 600;

/**
 * The wipe, the flicker, the heat map and the zoom. Returns the function that shows a pair.
 * @param {(at: {x: number, y: number}) => void} [onFocus] hears of the pixel under the zoom
 */
function createInspector(onFocus = () => {}) {
  const byId = (id) => document.getElementById(id);
  const stage = byId("stage"), over = byId("over"), under = byId("under"), wipe = byId("wipe");
  const zoomed = { "zoom-cell": new Image(), "zoom-reference": new Image(), "zoom-heat": new Image() };
  /** @type {{cell: Cell, reference: Cell}} */
  let pair = null;
  let focus = { x: 0.5, y: 0.5 }, showingReference = false, timer = 0;

  const mode = () => document.querySelector("#modes input:checked").value;
  const focusPixel = () => ({
    x: Math.max(0, Math.min(Math.floor(focus.x * pair.cell.width), pair.cell.width - 1)),
    y: Math.max(0, Math.min(Math.floor(focus.y * pair.cell.height), pair.cell.height - 1)),
  });

  function drawZooms() {
    const at = focusPixel(), factor = Number(byId("zoom-factor").value), side = byId("zoom-cell").width;
    Object.entries(zoomed).forEach(([id, image]) => {
      const context = byId(id).getContext("2d");
      context.clearRect(0, 0, side, side);
      context.imageSmoothingEnabled = false;
      if (!image.complete || !image.naturalWidth) return;
      const span = side / factor;
      context.drawImage(image, at.x - span / 2, at.y - span / 2, span, span, 0, 0, side, side);
      context.strokeStyle = "#fff";
      context.strokeRect(side / 2 - 0.5, side / 2 - 0.5, factor + 1, factor + 1);
    });
    byId("zoom-at").textContent = `Pixel (${at.x}, ${at.y})`;
    onFocus(at);
    Object.assign(byId("loupe").style, {
      left: `${100 * at.x / pair.cell.width}%`, width: `${100 * side / factor / pair.cell.width}%`,
      top: `${100 * at.y / pair.cell.height}%`, height: `${100 * side / factor / pair.cell.height}%`,
    });
  }

  function drawStage() {
    const wiping = mode() === "wipe", heat = mode() === "heat", referenceName = `${pair.reference.label} (reference)`;
    const source = heat ? pair.cell.heat_map : pair.cell.image;
    if (over.getAttribute("src") !== source) over.src = source;
    over.style.clipPath = wiping ? `inset(0 ${100 - wipe.value}% 0 0)` : "none";
    over.hidden = showingReference;
    byId("divider").style.left = `${wipe.value}%`;
    byId("divider").hidden = wipe.hidden = !wiping;
    byId("legend").hidden = !heat;
    byId("left-name").textContent = showingReference ? referenceName : pair.cell.label;
    byId("left-name").setAttribute("aria-live", mode() === "flicker" ? "off" : "polite");
    byId("right-name").textContent = wiping ? referenceName : "";
  }

  function changeMode() {
    clearInterval(timer);
    showingReference = false;
    if (mode() === "flicker") {
      timer = setInterval(() => {
        showingReference = !showingReference;
        drawStage();
      }, FLICKER_MILLISECONDS);
    }
    drawStage();
  }

  /** @param {PointerEvent} event */
  function follow(event) {
    const box = stage.getBoundingClientRect();
    focus = { x: (event.clientX - box.left) / box.width, y: (event.clientY - box.top) / box.height };
    if (event.buttons && mode() === "wipe") wipe.value = 100 * focus.x;
    drawStage();
    drawZooms();
  }

  /** @param {KeyboardEvent} event */
  function nudge(event) {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!step) return;
    event.preventDefault();
    const at = focusPixel(), pixels = event.shiftKey ? 10 : 1;
    focus = { x: (at.x + 0.5 + step[0] * pixels) / pair.cell.width, y: (at.y + 0.5 + step[1] * pixels) / pair.cell.height };
    drawZooms();
  }

  function goToWorst() {
    const { metrics, width, height } = pair.cell;
    focus = { x: (metrics.worst_x + 0.5) / width, y: (metrics.worst_y + 0.5) / height };
    drawZooms();
  }

  byId("to-worst").addEventListener("click", goToWorst);
  stage.addEventListener("pointermove", follow);
  stage.addEventListener("pointerdown", follow);
  stage.addEventListener("keydown", nudge);
  wipe.addEventListener("input", drawStage);
  byId("modes").addEventListener("change", changeMode);
  byId("zoom-factor").addEventListener("change", drawZooms);
  Object.values(zoomed).forEach((image) => image.addEventListener("load", drawZooms));

  return (/** @type {Cell} */ cell, /** @type {Cell} */ reference) => {
    pair = { cell, reference };
    under.src = zoomed["zoom-reference"].src = reference.image;
    zoomed["zoom-cell"].src = cell.image;
    zoomed["zoom-heat"].src = cell.heat_map;
    byId("to-worst").disabled = cell.metrics.worst_x === null;
    byId("backdrop").textContent = cell.metrics.backdrop ? `, over ${cell.metrics.backdrop}` : "";
    byId("viewer").style.maxWidth = `max(280px, ${75 * cell.width / cell.height}vh)`;
    drawStage();
    drawZooms();
  };
}
