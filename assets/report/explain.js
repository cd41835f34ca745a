/* global createInspector */
"use strict";

// Gives the inspector a picture and ours, and lists the values of the pixel under its zoom.
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const LABELS = { picture: "The picture", ours: "Ours", with_causes: "Ours with the causes" };
  const names = Object.keys(LABELS).filter((name) => data[name]), contexts = {};
  const against = () => (data.with_causes ? byId("against").value : "ours");

  function listValues({ x, y }) {
    if (!names.every((name) => contexts[name])) return;
    const at = (name) => [...contexts[name].getImageData(x, y, 1, 1).data].slice(0, 3);
    const difference = at("picture").map((value, c) => value - at(against())[c]).map((step) => (step > 0 ? `+${step}` : step));
    const body = byId("values").tBodies[0];
    body.replaceChildren();
    [...names.map((name) => [LABELS[name], ...at(name)]), ["Difference", ...difference]].forEach((cells) => {
      const row = body.insertRow();
      cells.forEach((text, i) => Object.assign(row.insertCell(), { textContent: text, className: i > 0 ? "number" : "" }));
    });
  }

  const inspect = createInspector(listValues);

  function choose() {
    const { width, height, worst_x, worst_y } = data, heatMap = against() === "ours" ? "before-flip.png" : "after-flip.png";
    inspect({ label: LABELS.picture, image: "picture.png", heat_map: heatMap, width, height, metrics: { worst_x, worst_y } },
      { label: LABELS[against()], image: `${against()}.png` });
  }

  names.forEach((name) => Object.assign(new Image(), { src: data[name] }).addEventListener("load", ({ target }) => {
    const canvas = Object.assign(document.createElement("canvas"), { width: data.width, height: data.height });
    contexts[name] = canvas.getContext("2d", { willReadFrequently: true });
    contexts[name].drawImage(target, 0, 0);
    choose();
  }));
  byId("against-choice").hidden = !data.with_causes;
  byId("against").addEventListener("change", choose);
  choose();
  if (byId("rest")) byId("to-worst").click();
})();
