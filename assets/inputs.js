// Boxes and sliders: plain inputs in the places that layouts/controls.py leaves for them.
(() => {
  function show(input, value) {
    const text = typeof value === "number" ? `${+value.toPrecision(12)}` : (value ?? "");
    if (input.type !== "range" || Number.isFinite(Number(text || NaN))) input.value = text;
  }

  function fill() {
    for (const place of document.querySelectorAll("[data-input]")) {
      if (place.filledFor === place.dataset.input) continue;
      place.filledFor = place.dataset.input;
      const input = document.createElement("input");
      for (const [name, value] of Object.entries(JSON.parse(place.filledFor))) input.setAttribute(name, value);
      show(input, window.shipmodel.state().view[input.name]);
      place.replaceChildren(input);
    }
  }

  const observer = new MutationObserver(fill);
  window.shipmodelInputs = {
    start(values) {
      for (const id of ["controls", "workbench"]) {
        observer.observe(document.getElementById(id), { subtree: true, childList: true, attributeFilter: ["data-input"] });
      }
      fill();
      this.show(values);
    },
    show(values, except) {
      for (const input of document.querySelectorAll("[data-input] input")) {
        if (input.name in values && input !== except) show(input, values[input.name]);
      }
    },
  };

  document.addEventListener("input", ({ target }) => {
    if (target.matches("[data-input] input")) window.shipmodel.update({ [target.name]: target.value }, target);
  });
})();
