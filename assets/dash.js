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

  let drawings = 0;
  window.shipmodelDash = {
    // With `afresh`, editors are built anew and keep nothing of what was typed.
    async draw(id, children, afresh) {
      loading ??= load();
      await loading;
      const props = { children, key: afresh ? `${++drawings}` : id };
      window.dash_clientside.set_props(id, { children: { namespace: "dash_html_components", type: "Div", props } });
    },
  };
})();
