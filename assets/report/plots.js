/* exported drawPlot */
"use strict";

/**
 * @typedef {{x: number, y: number, title: string}} Point
 * @typedef {{name: string, points: Point[]}} Series
 * @typedef {{series: Series[], xLabel: string, yLabel: string, joined: boolean, names?: string[]}} Plot
 * @typedef {{ticks: number[], share: (value: number) => number, logarithmic?: boolean}} Scale
 */

const SERIES_COLORS = ["#2a7de1", "#e8710a", "#16a37f", "#c8489b", "#8a63d2", "#b59a00", "#d1403c", "#64748b"];
const MOST_SERIES_NAMED = 12;
const LONGEST_NAME = 32;
// In the plot's units. The style sheet gives text its largest size on a narrow screen.
const LARGEST_TEXT = 16, USUAL_WIDTH = 380, NARROWEST_COLUMN = 27;

/** @type {(parent: Element, tag: string, attributes: Object, text?: string) => SVGElement} */
function addShape(parent, tag, attributes, text) {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => shape.setAttribute(name, value));
  if (text !== undefined) shape.textContent = text;
  return parent.appendChild(shape);
}

/** @type {(values: number[], fromZero: boolean) => Scale} */
function linearScale(values, fromZero) {
  const least = values.reduce((a, b) => Math.min(a, b), fromZero ? 0 : Infinity);
  const most = values.reduce((a, b) => Math.max(a, b));
  const rough = (most - least || Math.abs(most) || 1) / 5;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= rough);
  const first = Math.floor(least / step), count = Math.max(Math.ceil(most / step) - first, 1);
  return {
    ticks: Array.from({ length: count + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12))),
    share: (value) => (value / step - first) / count,
  };
}

/** Logarithmic where the values span more than a factor of ten. @type {(values: number[]) => Scale} */
function axisScale(values) {
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  const least = distinct[0], most = distinct[distinct.length - 1];
  if (least <= 0 || most <= 10 * least) return linearScale(values, false);
  const share = (value) => Math.log(value / least) / Math.log(most / least);
  const ticks = [];
  distinct.forEach((value) => {
    if (!ticks.length || share(value) - share(ticks[ticks.length - 1]) > 0.1) ticks.push(value);
  });
  return { ticks, share, logarithmic: true };
}

/** @type {(plot: Plot, xs: number[]) => Scale} */
function horizontalScale(plot, xs) {
  if (!plot.names) return plot.joined ? axisScale(xs) : linearScale(xs, true);
  return { ticks: plot.names.map((_, i) => i), share: (i) => (i + 0.5) / plot.names.length };
}

/** Leaves out a key that all the names start with, and the middle of a very long name. @type {(names: string[]) => string[]} */
function shortNames(names) {
  const key = names[0].match(/^[^,=]*=/)?.[0] ?? "";
  const shared = names.every((name) => name.startsWith(key) && !name.includes("=", key.length));
  return names.map((name) => {
    const letters = [...name.slice(shared ? key.length : 0)], half = LONGEST_NAME / 2;
    if (letters.length > LONGEST_NAME) letters.splice(half, letters.length - LONGEST_NAME + 1, "…");
    return letters.join("");
  });
}

/**
 * Writes each column's name under its tick, aslant if the names would touch.
 * @type {(svg: SVGElement, names: string[], x: (column: number) => number) => {left: number, depth: number}}
 * @returns how far left the names reach, and how much deeper than one level line
 */
function nameColumns(svg, names, x) {
  const labels = shortNames(names).map((name, i) => addShape(svg, "text", { x: x(i), y: 270, "text-anchor": "middle" }, name));
  const enlarged = LARGEST_TEXT / parseFloat(getComputedStyle(labels[0]).fontSize);
  const lengths = labels.map((label) => label.getComputedTextLength() * enlarged);
  const longest = Math.max(...lengths);
  if (longest + 6 <= x(1) - x(0)) return { left: 0, depth: 0 };
  labels.forEach((label, i) => {
    label.setAttribute("text-anchor", "end");
    label.setAttribute("transform", `translate(4 -2) rotate(-45 ${x(i)} 270)`);
  });
  const lefts = lengths.map((length, i) => x(i) - (length + LARGEST_TEXT) * Math.SQRT1_2);
  return { left: Math.min(0, ...lefts), depth: longest * Math.SQRT1_2 };
}

/** Replaces the figure's contents. @type {(figure: HTMLElement, plot: Plot) => void} */
function drawPlot(figure, plot) {
  const points = plot.series.flatMap((series) => series.points);
  const caption = document.createElement("figcaption");
  figure.replaceChildren(caption);
  if (!points.length) {
    caption.textContent = `There is no finite ${plot.yLabel} to plot against ${plot.xLabel}.`;
    return;
  }
  const across = horizontalScale(plot, points.map((point) => point.x));
  const up = linearScale(points.map((point) => point.y), !/PSNR|SSIM/.test(plot.yLabel));
  const width = Math.max(USUAL_WIDTH, NARROWEST_COLUMN * (plot.names?.length ?? 0));
  const x = (value) => 72 + width * across.share(value), y = (value) => 250 - 236 * up.share(value);
  const svg = addShape(figure, "svg", { role: "img", "aria-label": `${plot.yLabel} against ${plot.xLabel}` });
  figure.append(caption);

  up.ticks.forEach((tick) => {
    addShape(svg, "line", { class: "rule", x1: 66, x2: 80 + width, y1: y(tick), y2: y(tick) });
    addShape(svg, "text", { x: 60, y: y(tick) + 4, "text-anchor": "end" }, String(tick));
  });
  across.ticks.forEach((tick) => {
    addShape(svg, "line", { class: "rule", x1: x(tick), x2: x(tick), y1: 14, y2: 255 });
    if (!plot.names) addShape(svg, "text", { x: x(tick), y: 270, "text-anchor": "middle" }, String(tick));
  });
  const { left, depth } = plot.names ? nameColumns(svg, plot.names, x) : { left: 0, depth: 0 };
  svg.setAttribute("viewBox", `${left} 0 ${width + 100 - left} ${300 + depth}`);
  // A plot of very many columns scrolls sideways, since its names would be too small to read if it shrank.
  if (width > USUAL_WIDTH) svg.style.minWidth = `${0.8 * (width + 100 - left)}px`;
  const xLabel = plot.xLabel + (across.logarithmic ? " (log scale)" : "");
  addShape(svg, "text", { x: 72 + width / 2, y: 293 + depth, "text-anchor": "middle" }, xLabel);
  addShape(svg, "text", { transform: "translate(12 132) rotate(-90)", "text-anchor": "middle" }, plot.yLabel);

  const key = caption.appendChild(document.createElement("ul"));
  plot.series.forEach((series, index) => {
    const color = SERIES_COLORS[index % SERIES_COLORS.length];
    const sorted = [...series.points].sort((a, b) => a.x - b.x);
    if (plot.joined) {
      const path = sorted.map((point) => `${x(point.x)},${y(point.y)}`).join(" ");
      addShape(svg, "polyline", { points: path, fill: "none", stroke: color, "stroke-width": 2 });
    }
    sorted.forEach((point) => {
      addShape(addShape(svg, "circle", { cx: x(point.x), cy: y(point.y), r: 4.5, fill: color }), "title", {}, point.title);
    });
    if (series.name && sorted.length && plot.series.length <= MOST_SERIES_NAMED) {
      const swatch = document.createElement("i");
      swatch.style.background = color;
      key.appendChild(document.createElement("li")).append(swatch, series.name);
    }
  });
}
