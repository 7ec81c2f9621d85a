// The browser's half of callbacks/routing.py: it holds the view, mirrors it in the URL, and keeps
// one request in flight. Values that change meanwhile go out together in the next request.
(() => {
  const STAGES = ["headline", "detail"];
  const RETRY_MS = 2000;
  const PATIENCE_MS = 60000;
  // What still makes sense on another ship.
  const SHARED_BY_SHIPS = ["ship", "tab", "lines", "sea_margin"];

  let page = null;
  let view = {};
  let shown = {}; // by stage, the view that the page shows
  let inFlight = null;
  let nextStage = 0;
  let requests = 0;
  let timer = null;
  let urlTimer = null;

  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const widget = (id) => document.getElementById(JSON.stringify(id));

  function send(store, data, stage) {
    inFlight = { number: ++requests, stage, state: JSON.stringify(view) };
    timer = setTimeout(failed, PATIENCE_MS);
    setProps(store, { data: { ...data, view: { ...data.view }, number: inFlight.number } });
  }

  function pump() {
    const state = JSON.stringify(view);
    const due = STAGES.filter((stage) => shown[stage] !== state);
    for (const stage of STAGES) document.getElementById(stage).ariaBusy = due.includes(stage);
    if (inFlight) return;
    if (!page) return send("route", {}, "route");
    if (view.ship !== page.view.ship) {
      const kept = SHARED_BY_SHIPS.filter((key) => key in view).map((key) => [key, view[key]]);
      return send("route", { view: Object.fromEntries(kept) }, "route");
    }
    if (!due.length) return;
    // Stages take turns, so that charts follow a dragged slider too.
    const stage = due.includes(STAGES[nextStage]) ? STAGES[nextStage] : due[0];
    nextStage = (STAGES.indexOf(stage) + 1) % STAGES.length;
    send("request", { page: page.page, stage, view }, stage);
  }

  function settle() {
    clearTimeout(timer);
    inFlight = null;
    document.getElementById("offline").hidden = true;
  }

  function failed() {
    clearTimeout(timer);
    document.getElementById("offline").hidden = false;
    inFlight = { number: null };
    timer = setTimeout(() => {
      inFlight = null;
      shown = {};
      pump();
    }, RETRY_MS);
  }

  function writeUrl() {
    const changed = Object.entries(view).filter(([key, value]) => `${value}` !== `${page.defaults[key]}`);
    const query = new URLSearchParams(changed).toString();
    const folder = location.pathname.slice(0, location.pathname.lastIndexOf("/") + 1);
    history.replaceState(null, "", folder + page.page + (query && `?${query}`));
  }

  function refresh() {
    for (const group of document.querySelectorAll("[data-when]")) {
      group.hidden = Object.entries(JSON.parse(group.dataset.when)).some(([key, value]) => view[key] !== value);
    }
    clearTimeout(urlTimer); // browsers refuse a flood of history changes
    urlTimer = setTimeout(writeUrl, 100);
    pump();
  }

  function update(values, source) {
    const changes = Object.entries(values).filter(([key, value]) => `${value ?? ""}` !== `${view[key]}`);
    if (!changes.length) return;
    for (const [control, value] of changes) {
      view[control] = value ?? "";
      for (const part of ["value", "slider"]) {
        const unfit = part === "slider" && !Number.isFinite(Number(value || NaN));
        if (part !== source && !unfit && widget({ control, part })) setProps({ control, part }, { value });
      }
    }
    if (document.getElementById("notices").hasChildNodes()) setProps("notices", { children: [] });
    refresh();
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.view = {
    start(data) {
      if (!data) return;
      settle();
      page = data;
      view = { ...data.view };
      shown = {};
      nextStage = 0;
      document.title = `${data.title} · shipmodel`;
      requestAnimationFrame(refresh);
    },
    replied(reply) {
      if (!reply || reply.number !== inFlight?.number) return;
      for (const stage of reply.final ? STAGES : [inFlight.stage]) shown[stage] = inFlight.state;
      if (reply.final) nextStage = 0;
      settle();
      pump();
    },
    changed() {
      for (const { prop_id: property, value } of window.dash_clientside.callback_context.triggered) {
        if (!page || !property.startsWith("{")) continue;
        const { control, part } = JSON.parse(property.slice(0, property.lastIndexOf(".")));
        if (widget({ control, part })?.tagName !== "INPUT") update({ [control]: value }, part);
      }
    },
  };

  // Boxes and sliders are heard directly. Through Dash, the echo of a copy from one to the other
  // could arrive late and undo a newer value.
  document.addEventListener("input", ({ target }) => {
    if (!page || !target.id.startsWith('{"control"')) return;
    const { control, part } = JSON.parse(target.id);
    update({ [control]: target.value }, part);
  });

  document.addEventListener("click", (event) => {
    const target = event.target.closest("[data-set], [data-export]");
    if (!target || !page) return;
    if (target.dataset.set) return update(JSON.parse(target.dataset.set));
    const { export: table, format } = target.dataset;
    setProps("export", { data: { page: page.page, table, format, view: { ...view }, number: ++requests } });
  });

  // Another page opens on the same ship.
  for (const kind of ["pointerdown", "focusin"]) {
    document.addEventListener(kind, (event) => {
      const link = event.target.closest?.("nav a");
      if (link && page) link.search = view.ship === page.defaults.ship ? "" : new URLSearchParams({ ship: view.ship });
    });
  }

  // Dash tells no one of a failed request.
  const plainFetch = window.fetch;
  window.fetch = (url, ...options) => {
    const response = plainFetch(url, ...options);
    if (`${url}`.includes("_dash-update-component")) response.then((r) => r.ok || failed(), failed);
    return response;
  };
})();
