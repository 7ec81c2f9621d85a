// The browser's half of callbacks/routing.py and answers.py. It holds the view, which is the value of
// every control, mirrors it in the URL, and has the page opened and answered.
(() => {
  const STAGES = ["headline", "detail", "advice"];
  const STALE_MS = 500;
  const LONGEST_QUERY = 3500; // web servers refuse much more
  const { draw, message } = window.shipmodelDraw;

  let page = null; // its name, title, defaults and resets, once it has opened
  let view = {};
  let urlTimer = null;
  // The view and notices with which the page is to open, or to open again.
  let opening = { view: Object.fromEntries(new URLSearchParams(location.search)), notices: [], isFromLink: true };
  let sentToOpen = "";
  let cannotOpen = false;

  const same = (a, b) => `${a ?? ""}` === `${b ?? ""}`;
  const changedValues = () => Object.entries(view).filter(([key, value]) => !same(value, page.defaults[key]));
  const state = () => ({
    page: page?.name,
    view: { ...view },
    defaults: page?.defaults,
    changed: page && Object.fromEntries(changedValues()),
  });

  async function post(route, content) {
    const request = { method: "POST", body: JSON.stringify(content), headers: { "Content-Type": "application/json" } };
    const response = await fetch(route, request);
    return response.ok ? response.json() : null;
  }

  function send(stage) {
    if (stage !== "open") return post("answer", { page: page.name, stage, view });
    sentToOpen = JSON.stringify(opening.view);
    const name = page?.name ?? location.pathname.slice(new URL(document.baseURI).pathname.length).replace(/\/+$/, "");
    return post("open", { page: name, view: opening.view, isFromLink: opening.isFromLink });
  }

  function received(stage, reply) {
    if (stage === "open") return opened(reply);
    for (const name of STAGES.filter((each) => each in reply)) draw(name, reply[name]);
    window.shipmodelInputs.showStandIns(reply.standIns ?? {});
  }

  function opened(reply) {
    if (JSON.stringify(opening.view) !== sentToOpen) return; // the user has changed it meanwhile
    draw("navigation", reply.navigation);
    draw("notices", [opening.notices, reply.notices]);
    cannotOpen = !reply.page;
    if (cannotOpen) {
      for (const part of [...STAGES, "controls", "workbench"]) draw(part, []);
      return;
    }
    ({ page, view } = reply);
    opening = null;
    document.title = `${page.title} · shipmodel`;
    scheduler.pump(); // the server works on the answer while the controls are drawn
    draw("controls", reply.controls);
    draw("workbench", reply.workbench, true);
    window.shipmodelInputs.fill();
    window.shipmodelInputs.show(view);
    refresh();
  }

  // What waits for an answer fades, after a pause: a delayed CSS transition would repaint at every move.
  function busy(stage, isBusy) {
    const element = document.getElementById(stage);
    if (element.ariaBusy === `${isBusy}`) return;
    element.ariaBusy = isBusy;
    clearTimeout(element.fading);
    if (isBusy) element.fading = setTimeout(() => element.classList.add("stale"), STALE_MS);
    else element.classList.remove("stale");
  }

  const scheduler = window.shipmodelScheduler({
    wanted: () => (cannotOpen ? {} : { state: JSON.stringify(view), mustOpen: opening !== null }),
    send,
    received,
    busy,
    offline(isOffline) {
      document.getElementById("offline").hidden = !isOffline;
    },
  });

  function writeUrl() {
    const whole = `${new URLSearchParams(changedValues())}`;
    const fits = whole.length <= LONGEST_QUERY;
    const query = fits
      ? whole
      : `${new URLSearchParams(changedValues().filter(([, value]) => `${value}`.length < 200))}`;
    // What the URL cannot hold would be lost with the page.
    window.onbeforeunload = fits ? null : (event) => event.preventDefault();
    history.replaceState(null, "", page.name + (query && `?${query}`));
  }

  function showWhatApplies() {
    for (const group of document.querySelectorAll("[data-when]")) {
      const wanted = Object.entries(JSON.parse(group.dataset.when));
      group.hidden = wanted.some(([key, value]) => ![value].flat().includes(view[key]));
    }
    for (const button of document.querySelectorAll(".workbench [aria-pressed][data-set]")) {
      button.ariaPressed = Object.entries(JSON.parse(button.dataset.set)).every(([key, value]) => view[key] === value);
    }
  }

  function refresh() {
    scheduler.pump();
    showWhatApplies();
    clearTimeout(urlTimer); // browsers refuse a flood of history changes
    urlTimer = setTimeout(writeUrl, 150);
  }

  function update(values, source) {
    const changes = Object.fromEntries(Object.entries(values).filter(([key, value]) => !same(value, view[key])));
    const keys = Object.keys(changes);
    if (!keys.length) return;
    const before = state();
    for (const key of keys) view[key] = changes[key] ?? "";
    window.shipmodelInputs.show(changes, source);
    const switched = keys.find((key) => key === "ship" || page.resets[key]);
    if (switched) return switchTo(switched, before, changes);
    if (opening) Object.assign(opening.view, changes);
    draw("notices", []);
    refresh();
  }

  // Another ship, voyage or profile. The entries for the one that is left are put aside.
  function switchTo(key, before, changes) {
    const options = [...(document.querySelector(`select[name="${key}"]`)?.options ?? [])];
    const name = `“${options.find((option) => option.value === before.view[key])?.text ?? before.view[key]}”`;
    // While the page is opening again, its entries are still those of the choice before the last.
    const left =
      opening?.left?.key === key
        ? opening.left
        : { key, name, state: { ...before, view: opening?.view ?? before.view } };
    const memory = window.shipmodelMemory;
    const next =
      key === "ship"
        ? memory.onAnotherShip(left.state, view.ship, left.name)
        : memory.onAnotherChoice(left.state, key, view[key], page.resets[key], left.name);
    const notices = next.warning ? [message(next.warning, "warning")] : [];
    if (next.replacedLegs) {
      const props = {
        children: "Go back to those",
        className: "quiet",
        "data-reopen": JSON.stringify({ legs: next.replacedLegs }),
      };
      const button = { namespace: "dash_html_components", type: "Button", props };
      notices.push(message(["These legs take the place of the unsaved ones that she had. ", button], "warning"));
    }
    opening = { view: { ...next.view, ...changes }, notices, left };
    scheduler.pump();
  }

  // Controls and editors are built again. A change to null drops the value.
  function reopen(changes, notices = []) {
    if ("ship" in changes) window.shipmodelMemory.forget(state()); // its entries are saved as that ship
    const kept = Object.entries({ ...(opening?.view ?? view), ...changes }).filter(([, value]) => value !== null);
    opening = { view: Object.fromEntries(kept), notices };
    scheduler.pump();
  }

  document.addEventListener("click", (event) => {
    const target = event.target.closest("[data-set], [data-reopen]");
    if (!target || !page) return;
    if (target.dataset.set) update(JSON.parse(target.dataset.set));
    else reopen(JSON.parse(target.dataset.reopen));
  });

  // Dash draws its part of the workbench in its own time.
  new MutationObserver(() => {
    window.shipmodelInputs.fill();
    showWhatApplies();
  }).observe(document.getElementById("react-entry-point"), { subtree: true, childList: true });

  window.shipmodel = { LONGEST_QUERY, update, reopen, state };
  scheduler.pump();
  window.shipmodelCharts.loadPlotly();
})();
