// The clientside callbacks of callbacks/routing.py. The view is the text of every control. They keep
// it in step with the controls, the address and the tab's memory (callbacks/memory.py).
(() => {
  const LONGEST_QUERY = 3500; // web servers refuse much more
  const NOT_SAVED = "What you typed there is not saved. It comes back when you return, until you close this tab.";
  const setProps = (...parts) => window.dash_clientside.set_props(...parts);
  const triggeredId = () => window.dash_clientside.callback_context.triggered_id;
  const calls = () => window.shipmodelCalls;
  const elementOf = (id) => document.getElementById(JSON.stringify(id));
  const only = (values, isWanted) => Object.fromEntries(Object.entries(values).filter((pair) => isWanted(...pair)));
  const asTexts = (values) =>
    Object.fromEntries(Object.entries(values).map(([key, value]) => [key, value === null ? null : `${value}`]));
  let page = null; // what callbacks/opening.py tells of it, with its `values` and `memory` as they are now
  let keeping = null;

  function message(text, kind) {
    const props = { children: text, className: `message ${kind}`, role: kind === "error" ? "alert" : null };
    return { namespace: "dash_html_components", type: "Div", props };
  }
  const say = (text, kind) => setProps("notices", { children: text ? [message(text, kind)] : [] });

  // A draft names the version that it was typed over, so that saving it cannot replace a later one.
  function changed() {
    const own = only(page.values, (key, value) => value !== page.defaults[key] && !page.fixed.includes(key));
    const isDraft = Object.keys(own).some((key) => page.scopes[key] === page.draft);
    return isDraft && page.values.version ? { ...own, version: page.values.version } : own;
  }

  function keep() {
    if (!keeping) return;
    const [isSamePage, whole] = [keeping.path === location.pathname, changed()];
    clearTimeout(keeping.timer);
    keeping = null;
    setProps("memory", { data: page.memory });
    const fits = `${new URLSearchParams(whole)}`.length <= LONGEST_QUERY;
    // A draft that is too long stays out whole, so that a reload takes it from the memory.
    const isShort = (key, value) => value.length < 200 && page.scopes[key] !== page.draft;
    const query = `${new URLSearchParams(only(whole, (key, value) => fits || isShort(key, value)))}`;
    window.onbeforeunload = fits ? null : (event) => event.preventDefault();
    if (isSamePage) history.replaceState(null, "", page.name + (query && `?${query}`));
  }

  function mirror() {
    const holds = (wanted) =>
      Object.entries(JSON.parse(wanted)).every(([key, to]) => [to].flat().includes(page.values[key]));
    document.documentElement.dataset.present = page.values.present;
    for (const group of document.querySelectorAll("[data-when]")) group.hidden = !holds(group.dataset.when);
    for (const group of document.querySelectorAll("[data-unless]")) group.hidden = holds(group.dataset.unless);
    for (const tab of document.querySelectorAll(".workbench [aria-pressed]")) tab.ariaPressed = holds(tab.dataset.set);
    clearTimeout(keeping?.timer); // browsers refuse a flood of changes to their history
    keeping = { path: location.pathname, timer: setTimeout(keep, 300) };
  }

  // A value of null is forgotten. So is a default, unless other ships are to get it too.
  function remember(changes) {
    for (const [key, value] of Object.entries(changes)) {
      if (!page.scopes[key] || page.fixed.includes(key)) continue;
      const typed = { ...page.memory[page.scopes[key]], [key]: value };
      if (value === null || (value === page.defaults[key] && !page.shared.includes(key))) delete typed[key];
      page.memory = { ...page.memory, [page.scopes[key]]: typed };
    }
  }

  // Controls and editors are built again. Another ship or voyage brings its own entries, and leaves these.
  function reopen(changes, notices = []) {
    const texts = asTexts(changes);
    remember(only(texts, (_, value) => value === null));
    const isSwitch = page.switches.some((key) => key in texts && texts[key] !== page.values[key]);
    const isNotKept = (key) => !page.scopes[key] && !("ship" in texts);
    const kept = isSwitch
      ? { "~": "", ...only(page.values, isNotKept) }
      : { ...changed(), ...only(page.values, (key) => key === "version") };
    const view = only({ ...(calls().open.reopening?.view ?? kept), ...texts }, (_, value) => value !== null);
    calls().show("waiting");
    calls().call("reopening", { page: page.name, view, memory: page.memory, notices });
  }

  function showInControls(changes, source) {
    for (const [control, text] of Object.entries(changes)) {
      for (const part of ["box", "slider", "ticks"].filter((each) => each !== source)) {
        const isShown = text === page.values[control] && (part !== "slider" || Number.isFinite(Number(text || NaN)));
        const value = part === "ticks" ? text.split(",").filter(Boolean) : text;
        if (isShown && elementOf({ control, part })) setProps({ control, part }, { value });
      }
    }
  }

  // Whether another value of that key would leave typed entries behind that could be saved.
  function leavesEntries(key) {
    const isLeft = (scope) => page.switches.includes(key) && scope.endsWith(page.values[key]);
    const canBeSaved = (scope) => scope === page.draft || scope.startsWith("prices");
    const scopes = Object.keys(page.memory).filter((scope) => canBeSaved(scope) && isLeft(scope));
    return scopes.some((scope) => Object.keys(page.memory[scope]).some((name) => page.scopes[name] === scope));
  }

  function set(changes, source) {
    const now = { ...page?.values, ...calls().open.reopening?.view };
    const news = only(asTexts(changes), (key, value) => key in now && (value ?? "") !== now[key]);
    const keys = Object.keys(news);
    if (!keys.length) return;
    for (const key of keys) news[key] ??= "";
    if (calls().open.reopening || keys.some((key) => key === "ship" || page.reopens.includes(key))) {
      return reopen(news, keys.some(leavesEntries) ? [message(NOT_SAVED, "warning")] : []);
    }
    page.values = { ...page.values, ...news };
    calls().want(page.name, page.values);
    remember(news);
    mirror();
    setTimeout(showInControls, 5, news, source); // while the server works
    if (document.getElementById("notices").childElementCount) say("");
  }

  // Nothing is saved while the page changes, or while the last click is still at work.
  function act(action) {
    if (calls().open.action || calls().open.reopening) return;
    if (action.fileName) say(`Reading ${action.fileName}…`, "working");
    document.body.dataset.acting = true;
    calls().call("action", { ...action, page: page.name, token: page.token, view: page.values });
  }

  function actionLost({ fileName }) {
    delete document.body.dataset.acting;
    const cause = fileName ? "The file may be larger than the server, or a proxy before it, allows. " : "";
    say(`The server did not confirm this. ${cause}Your entries are still here.`, "error");
  }

  window.dash_clientside = window.dash_clientside ?? {};
  window.dash_clientside.view = {
    opened(facts) {
      page = facts && { ...facts };
      calls().opened(facts?.isLink);
      if (!page) return calls().show("done") ?? window.dash_clientside.no_update;
      calls().want(page.name, page.values);
      setTimeout(mirror); // once the controls are drawn
      return page.memory;
    },
    typed(value) {
      if (triggeredId()) set({ [triggeredId().control]: value ?? "" }, triggeredId().part);
    },
    answered(reply) {
      calls().answered(reply);
      for (const [control, placeholder] of Object.entries(reply.standIns ?? {})) {
        const box = elementOf({ control, part: "box" });
        if (box && box.placeholder !== placeholder) setProps({ control, part: "box" }, { placeholder });
      }
    },
    acted({ token, changes, notices }) {
      calls().close("action");
      if (changes && token === page?.token) reopen(changes, notices);
      else if (notices) setProps("notices", { children: notices });
      delete document.body.dataset.acting;
    },
    uploaded(contents, fileName) {
      if (!contents) return;
      act({ action: triggeredId().upload, argument: triggeredId().argument, fileName, contents });
      setProps(triggeredId(), { contents: null }); // so that the same file can be chosen again
    },
  };

  // A link from one answer to another keeps the ship, the typed prices and the presentation view.
  function withPrices({ target }) {
    const link = target.closest?.("main a[href]");
    if (link?.origin !== location.origin) return;
    const kept = only(changed(), (key) => key === "ship" || key === "present");
    link.search = new URLSearchParams({
      ...kept,
      "~": "prices",
      ...Object.fromEntries(new URLSearchParams(link.search)),
    });
  }

  for (const kind of ["pointerdown", "focusin"]) document.addEventListener(kind, withPrices);

  // Any element of a page can set the view or start an action, without an id and a callback of its own.
  function onClick({ target, detail: clicks }) {
    keep(); // a link may be about to leave the page
    const marks = target.closest("[data-set], [data-reopen], [data-action]")?.dataset ?? {};
    if (marks.set) set(JSON.parse(marks.set));
    if (marks.reopen) reopen(JSON.parse(marks.reopen));
    // The pause lets a table cell that was still being edited reach the view.
    if (marks.action && clicks < 2) setTimeout(act, 80, { action: marks.action, argument: marks.argument });
  }
  document.addEventListener("click", onClick, true);

  // Dash's upload drops a file that is too large without a word.
  function onFile({ target, dataTransfer }) {
    const [maxMb, file] = [target.closest?.("[data-max-mb]")?.dataset.maxMb, (dataTransfer ?? target).files?.[0]];
    if (file?.size > maxMb * 1e6) say(`${file.name} is larger than the limit of ${maxMb} MB.`, "error");
  }
  for (const kind of ["change", "drop"]) document.addEventListener(kind, onFile, true);

  window.shipmodel = { act, actionLost, say, set, value: (key) => page.values[key] };
})();
