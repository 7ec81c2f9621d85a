// What a browser tab carries from page to page: the ship, the speed, margin and prices that were
// entered, and each page's own entries. They travel in the navigation's links.
(() => {
  const isShared = (key) => ["speed", "sea_margin"].includes(key) || key.startsWith("price_");
  const recall = (name) => JSON.parse(sessionStorage.getItem(name) ?? "{}");

  function remember({ page, view }) {
    const changed = window.shipmodel.changedValues();
    const fromOthers = Object.entries(recall("shared")).filter(([key]) => !(key in view));
    const own = changed.filter(([key]) => !isShared(key) && key !== "version");
    sessionStorage.setItem("shared", JSON.stringify(Object.fromEntries([...fromOthers, ...changed.filter(([key]) => isShared(key))])));
    // A longer view is not in the URL either, and leaving the page asks first.
    const fits = `${new URLSearchParams(own)}`.length < window.shipmodel.LONGEST_QUERY;
    sessionStorage.setItem(`page-${page}`, JSON.stringify(fits ? Object.fromEntries(own) : {}));
  }

  function aim(link) {
    const state = window.shipmodel.state();
    if (!state.page) return;
    remember(state);
    const ship = Object.fromEntries(window.shipmodel.changedValues()).ship;
    const base = ship && ship !== "new" ? { ship } : {};
    const own = recall(`page-${link.pathname.split("/").pop()}`);
    const offered = Object.entries(recall("shared")).map(([key, value]) => [`~${key}`, value]);
    link.search = new URLSearchParams([...Object.entries([base.ship, "new"].includes(own.ship) ? own : base), ...offered]);
  }

  for (const kind of ["pointerdown", "focusin"]) {
    document.addEventListener(kind, (event) => {
      const link = event.target.closest?.("nav a");
      if (link) aim(link);
    });
  }
  window.shipmodelMemory = { isShared };
})();
