// Dash's own scripts take longer to load than the rest of a page, so they wait until one needs them.
(() => {
  let markReady;
  let loading = null;
  const ready = new Promise((resolve) => {
    markReady = resolve;
  });
  window.dash_clientside = { ...window.dash_clientside, shipmodel: { ready: () => void markReady() } };

  const run = (original) =>
    new Promise((onload, onerror) => {
      const script = Object.assign(document.createElement("script"), { async: false, onload, onerror });
      if (original.src) script.src = original.getAttribute("src");
      else script.textContent = original.textContent;
      document.body.append(script);
      if (!original.src) onload();
    });

  async function load() {
    if (document.readyState === "loading") {
      await new Promise((resolve) => document.addEventListener("DOMContentLoaded", resolve));
    }
    const scripts = [...document.getElementById("dash-scripts").content.querySelectorAll("script")];
    await Promise.all(scripts.filter((script) => script.src).map(run));
    for (const script of scripts.filter((each) => !each.src)) run(script);
    await ready;
  }

  // Dash draws in its own time. Its parts count as busy until each shows its latest drawing.
  const entry = document.getElementById("react-entry-point");
  const awaited = new Map(); // by part, the number of that drawing
  function showBusy() {
    for (const [id, drawing] of awaited) {
      if (document.getElementById(id)?.firstElementChild?.dataset.drawing === drawing) awaited.delete(id);
    }
    entry.ariaBusy = awaited.size > 0;
  }
  new MutationObserver(showBusy).observe(entry, { subtree: true, childList: true, attributeFilter: ["data-drawing"] });

  let drawings = 0;
  window.shipmodelDash = {
    // With `afresh`, editors are built anew and keep nothing of what was typed.
    async draw(id, children, afresh) {
      const drawing = `${++drawings}`;
      awaited.set(id, drawing);
      showBusy();
      loading ??= load();
      await loading;
      const props = { children, key: afresh ? drawing : id, "data-drawing": drawing };
      window.dash_clientside.set_props(id, { children: { namespace: "dash_html_components", type: "Div", props } });
    },
  };
})();
