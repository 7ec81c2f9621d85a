// Editable tables (layouts/grid.py): every change puts the whole table into the view as CSV.
(() => {
  const quoted = (cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

  function publish(key) {
    const grid = window.dash_ag_grid.getApi({ grid: key });
    const rows = [];
    grid.forEachNode((node) => rows.push(node.data));
    const all = grid.getColumnDefs().filter((column) => !column.context?.shownOnly).map((column) => column.field).filter(Boolean);
    const fields = all.filter((field, index) => index < 2 || rows.some((row) => row[field]));
    const lines = [fields, ...rows.map((row) => fields.map((field) => quoted(`${row[field] ?? ""}`)))];
    window.shipmodel.update({ [key]: lines.map((line) => line.join(",")).join("\n") });
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.grid = {
    edited() {
      for (const { prop_id: property, value } of window.dash_clientside.callback_context.triggered) {
        if (value) publish(JSON.parse(property.slice(0, property.lastIndexOf("."))).grid);
      }
    },
  };

  // Both buttons work on the row that was last clicked, or else on the last row.
  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-grid]");
    if (!button) return;
    const grid = window.dash_ag_grid.getApi({ grid: button.dataset.grid });
    const last = grid.getDisplayedRowCount() - 1;
    const index = Math.min(grid.getFocusedCell()?.rowIndex ?? last, last);
    const row = grid.getDisplayedRowAtIndex(index)?.data;
    if (button.dataset.rows === "add") grid.applyTransaction({ add: [{ ...row, leg: "" }], addIndex: index + 1 });
    else if (row) grid.applyTransaction({ remove: [row] });
    grid.refreshCells({ force: true });
    publish(button.dataset.grid);
  });
})();
