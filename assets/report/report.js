/* global createInspector, drawPlot */
"use strict";

// Builds the page from the embedded metrics.json. Labels only ever enter it as text.
(() => {
  const byId = (id) => document.getElementById(id);
  const report = JSON.parse(byId("data").textContent);
  const cells = report.cells.flat();
  const hasRows = report.rows[0] !== "";
  const inspect = createInspector();
  const buttons = new Map(), lines = new Map();

  const METRICS = JSON.parse(byId("metric-list").textContent).map(({ key, heading, unit, digits }) =>
    [key, heading[0].toUpperCase() + heading.slice(1) + (unit ? ` (${unit})` : ""), digits]);

  /** @type {(parent: Element, tag: string, properties?: Object) => HTMLElement} */
  const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
  const isReference = (cell) => cell.column === report.reference;
  const wasDrawn = (cell) => !(report.reference_is_picture && isReference(cell));
  const columnName = (cell) => report.columns[cell.column - 1] + (isReference(cell) ? " (reference)" : "");
  const shown = (value, digits) => (value === null ? "–" : value === Infinity ? "∞" : value.toFixed(digits));
  const fitKeys = report.fit || [];
  const shortKey = (key) => key.replace(/^material\.(uniforms\.)?/, "");
  const fittedText = (cell, key) => [cell.fitted[key]].flat().map((part) => Number(part.toPrecision(3))).join(", ");
  // JSON has no infinity, so a PSNR of null stands for it.
  const valueOf = (cell, key) => (key === "psnr" && cell.metrics.psnr === null ? Infinity : cell.metrics[key]);

  function choose(chosen) {
    cells.forEach((cell) => {
      buttons.get(cell).setAttribute("aria-pressed", cell === chosen);
      buttons.get(cell).tabIndex = cell === chosen ? 0 : -1;
      lines.get(cell).classList.toggle("chosen", cell === chosen);
    });
    inspect(chosen, report.cells[chosen.row - 1][report.reference - 1]);
  }

  function moveInGrid(cell, event) {
    const step = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] }[event.key];
    const next = step && (report.cells[cell.row - 1 + step[0]] || [])[cell.column - 1 + step[1]];
    if (!next) return;
    event.preventDefault();
    choose(next);
    buttons.get(next).focus();
  }

  function buildRanking() {
    const by = report.ranked_by, nameOf = (key) => METRICS.find((metric) => metric[0] === key)[1];
    const ranked = [...report.summary].sort((a, b) => a.rank - b.rank);
    const longest = ranked.reduce((most, entry) => Math.max(most, entry.worst[by]), 0) || 1;
    const figures = [["mean", by], ["worst", by], ["mean", "rmse"], ["mean", "psnr"], ["mean", "ssim"]]
      .filter(([kind]) => hasRows || kind === "mean");
    byId("ranked").hidden = ranked.length < 2;
    byId("ranking-note").textContent = `By mean ${nameOf(by)}${hasRows ? " over the rows" : ""}: `
      + `the lower, the more it looks like the reference.${hasRows ? " The pale bar reaches the worst row." : ""}`
      + (report.fit ? ` Each cell was first given the ${fitKeys.map(shortKey).join(" and ")} that bring it closest.` : "");
    const headings = add(add(byId("ranking"), "thead"), "tr"), body = add(byId("ranking"), "tbody");
    add(headings, "th", { scope: "col", textContent: "Rank" });
    add(headings, "th", { scope: "col", textContent: "Column", className: "text" });
    add(headings, "td", { className: "meter" });
    figures.forEach(([kind, key], i) => add(headings, "th", {
      scope: "col", className: i > 0 ? "detail" : "",
      textContent: (hasRows ? `${kind === "mean" ? "Mean" : "Worst"} ` : "") + nameOf(key),
    }));
    ranked.forEach((entry) => {
      const line = add(body, "tr", { className: isReference(entry) ? "reference" : "" });
      add(line, "td", { textContent: entry.rank });
      add(line, "th", { scope: "row", textContent: columnName(entry), className: "text" });
      const meter = add(add(line, "td", { className: "meter" }), "div");
      ["worst", "mean"].forEach((kind) => {
        add(meter, "i", { className: kind }).style.width = `${100 * entry[kind][by] / longest}%`;
      });
      figures.forEach(([kind, key], i) => add(line, "td", {
        className: i > 0 ? "detail" : "",
        textContent: shown(valueOf({ metrics: entry[kind] }, key), METRICS.find((metric) => metric[0] === key)[2]),
      }));
    });
    cells.forEach((cell) => (cell.warnings || []).forEach((warning) => {
      add(byId("fit-warnings"), "li", { textContent: `${cell.label}: ${warning}` });
    }));
  }

  function buildGrid() {
    const headings = add(add(byId("grid"), "thead"), "tr");
    report.cells[0].forEach((cell) => {
      // On a narrow screen a heading breaks after its "=", not inside a word.
      const pieces = columnName(cell).match(/[^=]*=|[^=]+/g) || [];
      add(headings, "th", { scope: "col" }).append(...pieces.flatMap((piece) => [piece, document.createElement("wbr")]));
    });
    report.cells.forEach((row, index) => {
      const body = add(byId("grid"), "tbody");
      if (hasRows) add(add(body, "tr"), "th", { scope: "rowgroup", colSpan: row.length, textContent: report.rows[index] });
      const line = add(body, "tr");
      row.forEach((cell) => {
        const button = add(add(line, "td"), "button", { type: "button" });
        add(button, "img", { loading: "lazy", src: cell.image, alt: cell.label, width: cell.width, height: cell.height });
        add(button, "span", { textContent: isReference(cell) ? "reference" : `FLIP ${cell.metrics.flip.toFixed(4)}` });
        if (cell.fitted) {
          fitKeys.forEach((key) => add(button, "span", { className: "fitted", textContent: `${shortKey(key)} ${fittedText(cell, key)}` }));
        }
        button.addEventListener("click", () => {
          choose(cell);
          byId("inspector").scrollIntoView({ block: "nearest" });
        });
        button.addEventListener("keydown", (event) => moveInGrid(cell, event));
        buttons.set(cell, button);
      });
    });
    byId("grid-heat").addEventListener("change", (event) => buttons.forEach((button, cell) => {
      button.firstChild.src = event.target.checked ? cell.heat_map : cell.image;
    }));
  }

  function tableColumns() {
    return [
      { name: "Row", text: (cell) => report.rows[cell.row - 1], order: (cell) => cell.row, className: "text" },
      { name: "Column", text: columnName, order: (cell) => cell.column, className: "text" },
      ...METRICS.map(([key, name, digits]) => ({
        name, text: (cell) => shown(valueOf(cell, key), digits), order: (cell) => valueOf(cell, key),
      })),
      {
        name: "Worst at",
        text: ({ metrics }) => (metrics.worst_x === null ? "–" : `${metrics.worst_x}, ${metrics.worst_y}`),
        order: ({ metrics, width }) => (metrics.worst_x === null ? -1 : metrics.worst_y * width + metrics.worst_x),
      },
      { name: "Frame (ms)", text: (cell) => (wasDrawn(cell) ? cell.frame_ms.toFixed(1) : "–"), order: (cell) => cell.frame_ms },
    ].slice(hasRows ? 0 : 1);
  }

  function buildTable() {
    const headings = add(add(byId("metrics"), "thead"), "tr"), body = add(byId("metrics"), "tbody");
    cells.forEach((cell) => lines.set(cell, add(body, "tr")));
    tableColumns().forEach(({ name, text, order, className = "" }) => {
      cells.forEach((cell) => add(lines.get(cell), "td", { textContent: text(cell), className }));
      const heading = add(headings, "th", { scope: "col", className });
      add(heading, "button", { type: "button", textContent: name }).addEventListener("click", () => {
        const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
        [...headings.children].forEach((other) => other.removeAttribute("aria-sort"));
        heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
        [...cells].sort((a, b) => sign * ((order(a) > order(b)) - (order(a) < order(b))))
          .forEach((cell) => body.append(lines.get(cell)));
      });
    });
  }

  function numberOf(cell, key) {
    const value = cell.settings[key];
    return typeof value === "number" || (typeof value === "string" && value.trim()) ? Number(value) : NaN;
  }

  function numericKeys() {
    return [...new Set(cells.flatMap((cell) => Object.keys(cell.settings)))].filter((key) => {
      const values = cells.filter((cell) => !isReference(cell)).map((cell) => numberOf(cell, key));
      return values.every(Number.isFinite) && new Set(values).size > 1;
    });
  }

  /** Cells that have the same name form one series. */
  function seriesOf(plotted, nameOf, xOf) {
    const series = new Map(), metric = byId("plot-metric").value;
    plotted.forEach((cell) => {
      const name = nameOf(cell), point = { x: xOf(cell), y: valueOf(cell, metric), title: cell.label };
      if (!series.has(name)) series.set(name, { name, points: [] });
      if (Number.isFinite(point.x) && Number.isFinite(point.y)) series.get(name).points.push(point);
    });
    return [...series.values()];
  }

  function drawPlots() {
    const yLabel = byId("plot-metric").selectedOptions[0].textContent, axis = byId("plot-axis").value;
    const otherSettings = (cell) => Object.entries(cell.settings).filter(([key]) => key !== axis)
      .map(([key, value]) => `${key}=${value}`).join(", ");
    const measured = cells.filter((cell) => !isReference(cell));
    drawPlot(byId("plot-by-axis"), axis
      ? { series: seriesOf(measured, otherSettings, (cell) => numberOf(cell, axis)), xLabel: axis, yLabel, joined: true }
      : {
        series: seriesOf(cells, (cell) => report.rows[cell.row - 1], (cell) => cell.column - 1),
        xLabel: "column", yLabel, joined: false, names: report.columns,
      });
    drawPlot(byId("plot-by-cost"), {
      series: seriesOf(cells.filter(wasDrawn), columnName, (cell) => cell.frame_ms),
      xLabel: "cost of a frame (ms)", yLabel, joined: false,
    });
  }

  function buildPlots() {
    METRICS.forEach(([key, name]) => add(byId("plot-metric"), "option", { value: key, textContent: name, selected: key === "flip" }));
    numericKeys().forEach((key) => add(byId("plot-axis"), "option", { value: key, textContent: key }));
    byId("axis-choice").hidden = !byId("plot-axis").value;
    byId("plot-metric").addEventListener("change", drawPlots);
    byId("plot-axis").addEventListener("change", drawPlots);
    drawPlots();
  }

  if (report.title !== null) {
    document.querySelector("h1").textContent = report.title;
    document.title = `${report.title} - matlab`;
  }
  byId("summary").textContent = `${report.columns.length} variants${hasRows ? ` in ${report.rows.length} rows` : ""}, `
    + `measured against ${report.columns[report.reference - 1]}.`;
  byId("metric-notes").textContent = [
    report.tolerance > 0 ? `A pixel differs if it does by more than ${Number(report.tolerance.toPrecision(4))}.` : "",
    cells.some((cell) => cell.metrics.backdrop) ? "With transparency, each is the worse of over black and over white." : "",
  ].join(" ");
  byId("command").textContent = report.command;
  byId("program").textContent = report.program;
  byId("renderer").textContent = `${report.renderer}, OpenGL ${report.gl_version}`;
  buildRanking();
  buildGrid();
  buildTable();
  buildPlots();
  choose(cells.find((cell) => !isReference(cell)) || cells[0]);
})();
