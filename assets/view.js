// The browser's half of callbacks/routing.py and answers.py: it holds the view, mirrors it in the URL, and keeps
// one request in flight. Values that change meanwhile go out together in the next request.
(() => {
  const STAGES = ["headline", "detail", "advice"];
  const STALE_MS = 500;
  const POLL_MS = 300;
  const PROVISIONAL_POLL_MS = 1000;
  const RETRY_MS = 2000;
  const PATIENCE_MS = 60000;
  const LONGEST_QUERY = 3500; // web servers refuse much more

  let page = null;
  let view = {};
  let shown = {}; // by stage, the view that the page shows
  let inFlight = null;
  let pending = false;
  let nextStage = 0;
  let requests = 0;
  let timer = null;
  let urlTimer = null;
  let sentView = null;
  let reopening = null; // the view and notices with which the page is to open again

  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const same = (a, b) => `${a ?? ""}` === `${b ?? ""}`;

  function begin() {
    inFlight = { number: ++requests, state: JSON.stringify(view) };
    timer = setTimeout(failed, PATIENCE_MS);
    return inFlight;
  }

  function route(data) {
    sentView = { ...data.view };
    setProps("route", { data: { ...data, view: sentView, number: begin().number } });
  }

  async function ask(stage) {
    const request = begin();
    const body = JSON.stringify({ page: page.page, stage, view });
    const reply = await fetch("answer", { method: "POST", body, headers: { "Content-Type": "application/json" } })
      .then((response) => (response.ok ? response.json() : null))
      .catch(() => null);
    if (request !== inFlight) return;
    if (!reply) return failed();
    const stages = STAGES.filter((name) => name in reply);
    if (reply.pending) wait(reply.pending);
    else {
      pending = false;
      for (const name of stages) {
        shown[name] = request.state;
        markBusy(name, false); // also during a drag, when the view has moved on
      }
      if (STAGES.every((name) => shown[name] === JSON.stringify(view))) nextStage = 0;
      settle();
      if (stage === "headline") pump(); // the server works on the charts while this is shown
    }
    for (const name of stages) window.shipmodelDraw[name](reply[name]);
    pump();
  }

  // What waits for an answer fades, after a pause: a delayed CSS transition would repaint at every move.
  function markBusy(stage, busy) {
    const element = document.getElementById(stage);
    if (element.ariaBusy === `${busy}`) return;
    element.ariaBusy = busy;
    clearTimeout(element.fading);
    if (busy) element.fading = setTimeout(() => element.classList.add("stale"), STALE_MS);
    else element.classList.remove("stale");
  }

  function pump() {
    const state = JSON.stringify(view);
    const due = STAGES.filter((stage) => reopening || shown[stage] !== state);
    for (const stage of STAGES) markBusy(stage, due.includes(stage) && !(pending === "provisional" || (pending && stage === "headline")));
    if (inFlight) return;
    if (!page) return route({});
    if (reopening) return route({ view: reopening.view, notices: reopening.notices });
    if (!due.length) return;
    // Stages take turns, so that charts follow a dragged slider too.
    const stage = due.includes(STAGES[nextStage]) ? STAGES[nextStage] : due[0];
    nextStage = (STAGES.indexOf(stage) + 1) % STAGES.length;
    ask(stage);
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

  // The server is at work on a job, and goes on only while it is asked.
  function wait(kind) {
    settle();
    pending = kind;
    shown = {};
    nextStage = 0;
    inFlight = { number: null };
    timer = setTimeout(() => {
      inFlight = null;
      pump();
    }, kind === "provisional" ? PROVISIONAL_POLL_MS : POLL_MS);
  }

  const changedValues = () => Object.entries(view).filter(([key, value]) => !same(value, page.defaults[key]));

  function writeUrl() {
    const changed = changedValues();
    let query = new URLSearchParams(changed).toString();
    if (query.length > LONGEST_QUERY) query = new URLSearchParams(changed.filter(([, value]) => `${value}`.length < 200)).toString();
    // What the URL cannot hold would be lost with the page.
    window.onbeforeunload = query === new URLSearchParams(changed).toString() ? null : (event) => event.preventDefault();
    history.replaceState(null, "", page.page + (query && `?${query}`));
  }

  function refresh() {
    for (const group of document.querySelectorAll("[data-when]")) {
      group.hidden = Object.entries(JSON.parse(group.dataset.when)).some(([key, value]) => ![value].flat().includes(view[key]));
    }
    for (const button of document.querySelectorAll("#workbench [aria-pressed]")) {
      button.ariaPressed = Object.entries(JSON.parse(button.dataset.set)).every(([key, value]) => view[key] === value);
    }
    clearTimeout(urlTimer); // browsers refuse a flood of history changes
    urlTimer = setTimeout(writeUrl, 150);
    pump();
  }

  function update(values, source) {
    const changes = Object.entries(values).filter(([key, value]) => !same(value, view[key]));
    if (!changes.length) return;
    const before = state();
    for (const [control, value] of changes) view[control] = value ?? "";
    window.shipmodelInputs.show(Object.fromEntries(changes), source);
    const switched = changes.map(([key]) => key).find((key) => key === "ship" || page.resets[key]);
    if (switched) return switchTo(switched, before, Object.fromEntries(changes));
    if (reopening) Object.assign(reopening.view, Object.fromEntries(changes));
    if (document.getElementById("notices").hasChildNodes()) setProps("notices", { children: [] });
    refresh();
  }

  // Another ship, voyage or profile. The entries for the one that is left are put aside.
  function switchTo(key, before, changes) {
    const options = [...(document.querySelector(`select[name="${key}"]`)?.options ?? [])];
    const nameLeft = `“${options.find((option) => option.value === before.view[key])?.text ?? before.view[key]}”`;
    const memory = window.shipmodelMemory;
    // While the page is opening again, its entries are still those of the choice before the last.
    const left = reopening?.left?.key === key ? reopening.left : { key, state: { ...before, view: reopening?.view ?? before.view }, name: nameLeft };
    const { view: next, warning, replacedLegs } =
      key === "ship"
        ? memory.onAnotherShip(left.state, view.ship, left.name)
        : memory.onAnotherChoice(left.state, key, view[key], page.resets[key], left.name);
    const notices = warning ? [message(warning, "warning")] : [];
    if (replacedLegs) {
      const props = { children: "Go back to those", className: "quiet", "data-reopen": JSON.stringify({ legs: replacedLegs }) };
      notices.push(message(["These legs take the place of the unsaved ones that she had. ", { namespace: "dash_html_components", type: "Button", props }], "warning"));
    }
    reopening = { view: { ...next, ...changes }, notices, left };
    pump();
  }

  // Controls and editors are built again. A change to null drops the value.
  function reopen(changes, notices = []) {
    if ("ship" in changes) window.shipmodelMemory.forget(state()); // its entries are saved as that ship
    const kept = Object.entries({ ...(reopening?.view ?? view), ...changes }).filter(([, value]) => value !== null);
    reopening = { view: Object.fromEntries(kept), notices };
    pump();
  }

  const state = () => ({ page: page?.page, view: { ...view }, defaults: page?.defaults, changed: page && Object.fromEntries(changedValues()) });
  const message = (text, kind) => ({ namespace: "dash_html_components", type: "Div", props: { children: text, className: `message ${kind}` } });

  window.shipmodel = { LONGEST_QUERY, update, reopen, state, message };
  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.view = {
    start(data) {
      if (!data) return;
      settle();
      if (data.failed) return void (document.getElementById("headline").hidden = true);
      // What the user changed while the page was opening again is not lost.
      if (reopening && JSON.stringify(reopening.view) !== JSON.stringify(sentView)) return pump();
      page = data;
      reopening = null;
      view = { ...data.view };
      shown = {};
      nextStage = 0;
      document.title = `${data.title} · shipmodel`;
      window.shipmodelInputs.start(view);
      requestAnimationFrame(refresh);
    },
  };

  document.addEventListener("click", (event) => {
    const target = event.target.closest("[data-set]");
    if (target && page) update(JSON.parse(target.dataset.set));
    const reopener = event.target.closest("[data-reopen]");
    if (reopener && page) reopen(JSON.parse(reopener.dataset.reopen));
  });

  // Dash tells no one of a failed request.
  const plainFetch = window.fetch;
  window.fetch = (url, ...options) => {
    const response = plainFetch(url, ...options);
    if (`${url}`.includes("_dash-update-component")) response.then((r) => r.ok || failed(), failed);
    return response;
  };
})();
