// Buttons that upload, download or store something: the browser's half of callbacks/actions.py.
(() => {
  const notify = (children) => window.shipmodelDraw.draw("notices", children);
  const say = (text, kind) => notify(window.shipmodelDraw.message(text, kind));

  function save(blob, disposition) {
    const encoded = /filename\*=UTF-8''([^;]+)/.exec(disposition);
    const link = document.createElement("a");
    link.download = encoded ? decodeURIComponent(encoded[1]) : /filename="?([^";]+)/.exec(disposition)[1];
    link.href = URL.createObjectURL(blob);
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  async function act(button, file) {
    const { action, argument, maxMb } = button.dataset;
    if (file && file.size > maxMb * 1e6) return say(`${file.name} is larger than the limit of ${maxMb} MB.`, "error");
    const body = new FormData();
    const { page, view } = window.shipmodel.state();
    body.append("request", JSON.stringify({ page, view, action, argument }));
    if (file) body.append("file", file);
    button.ariaBusy = true;
    if (file) say(`Reading ${file.name}…`, "working");
    try {
      const response = await fetch("action", { method: "POST", body, headers: { "X-Shipmodel": "1" } });
      if (!response.ok)
        throw new Error(
          response.status === 413
            ? "The upload is larger than the server, or a proxy before it, allows"
            : `Status ${response.status}`,
        );
      const disposition = response.headers.get("Content-Disposition");
      if (disposition) return save(await response.blob(), disposition);
      const { view, notices } = await response.json();
      if (view) window.shipmodel.reopen(view, notices);
      else notify(notices);
    } catch (error) {
      say(`The server did not confirm this. ${error.message}. Your entries are still here.`, "error");
    } finally {
      button.ariaBusy = false;
    }
  }

  window.shipmodelUpload = act;

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-action]");
    if (!button || button.ariaBusy === "true") return;
    // The pause lets a table cell that was still being edited reach the view.
    if (!button.dataset.maxMb) return void setTimeout(act, 80, button);
    const input = document.getElementById("file");
    input.value = "";
    input.onchange = () => input.files.length && act(button, input.files[0]);
    input.click();
  });
})();
