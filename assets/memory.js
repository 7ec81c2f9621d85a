// What a browser tab carries from page to page: the ship, the speed, margin and prices that were
// entered, and each page's own entries. They travel in the navigation's links.
(() => {
  const SHARED = ["speed", "sea_margin", "objective", "reserve", "allowance_eur_t", "uk_allowance_gbp_t", "pool_eur_t", "shore_usd_kwh", "usd_per_eur", "usd_per_gbp", "certified_g_mj"];
  const SHIPS_OWN = ["earnings_usd_day", "genset_usd_h", "within_eu_pct", "to_from_eu_pct", "uk_pct", "shore_berths_pct", "gross_tonnage", "deficit_years", "penalty", "lng_engine", "cleaning_usd", "cleaning_gain_pct", "cleaning_months"];
  const isShared = (key) => SHARED.includes(key) || key.startsWith("price_");
  const isShipsOwn = (key) => SHIPS_OWN.includes(key) || key.startsWith("invest_");
  const recall = (name) => JSON.parse(sessionStorage.getItem(name) ?? "{}");

  function remember({ page, view }) {
    const changed = window.shipmodel.changedValues();
    const own = changed.filter(([key]) => !isShared(key) && !isShipsOwn(key) && key !== "version");
    for (const [name, belongs] of [["shared", isShared], [`ship-${view.ship}`, isShipsOwn]]) {
      const fromOthers = Object.entries(recall(name)).filter(([key]) => !(key in view));
      sessionStorage.setItem(name, JSON.stringify(Object.fromEntries([...fromOthers, ...changed.filter(([key]) => belongs(key))])));
    }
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
    const offered = Object.entries({ ...recall("shared"), ...recall(`ship-${state.view.ship}`) }).map(([key, value]) => [`~${key}`, value]);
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
