// The controls: plain inputs and menus, in the places that layouts/controls.py leaves for them.
(() => {
  function show(input, value) {
    if (["radio", "checkbox"].includes(input.type)) {
      input.checked = [value].flat().includes(input.value);
      return;
    }
    const text = typeof value === "number" ? `${+value.toPrecision(12)}` : (value ?? "");
    if (input.type !== "range" || Number.isFinite(Number(text || NaN))) input.value = text;
  }

  function fill() {
    for (const place of document.querySelectorAll("[data-input]")) {
      if (place.filledFor === place.dataset.input) continue;
      place.filledFor = place.dataset.input;
      const { options, ...attributes } = JSON.parse(place.filledFor);
      const input = document.createElement(options ? "select" : "input");
      for (const [name, value] of Object.entries(attributes)) input.setAttribute(name, value);
      input.append(...(options ?? []).map(([value, words]) => new Option(words, value)));
      show(input, window.shipmodel.state().view[input.name]);
      place.replaceChildren(input);
    }
  }

  window.shipmodelInputs = {
    fill,
    // The grey text of empty boxes.
    showStandIns(texts) {
      for (const [name, text] of Object.entries(texts)) {
        const box = document.getElementById(`box-${name}`);
        if (box && box.placeholder !== text) box.placeholder = text;
      }
    },
    show(values, except) {
      for (const input of document.querySelectorAll("[data-input] > *")) {
        if (input.name in values && input !== except) show(input, values[input.name]);
      }
    },
  };

  document.addEventListener("input", ({ target }) => {
    if (!target.matches("[data-input] > *")) return;
    const ticked = () => [...target.closest("fieldset").querySelectorAll(":checked")].map((box) => box.value);
    window.shipmodel.update({ [target.name]: target.type === "checkbox" ? ticked() : target.value }, target);
  });
})();
