// Shows Dash's HTML components and graphs by patching the page, which is far quicker than Dash's
// renderer. Text only ever becomes a text node. A tree with any other component goes to Dash.
(() => {
  const ATTRIBUTE_NAMES = { className: "class", htmlFor: "for" };
  const waiting = new Map(); // charts to be drawn, with their props
  let plotly = null;
  let drawing = false;

  const nodesOf = (children) => [children].flat(Infinity).filter((node) => node != null && typeof node !== "boolean");
  const isText = (node) => typeof node !== "object";
  const isPlain = (node) =>
    isText(node) || node.type === "Graph" || (node.namespace === "dash_html_components" && nodesOf(node.props.children).every(isPlain));

  function patch(parent, children) {
    const nodes = nodesOf(children);
    nodes.forEach((node, index) => {
      const kind = isText(node) ? "text" : node.type + (node.props.id ?? "");
      let element = parent.childNodes[index];
      if (element?.kind !== kind) {
        const fresh = isText(node) ? new Text() : document.createElement(node.type === "Graph" ? "div" : node.type);
        if (element) forgetCharts(element).replaceWith(fresh);
        else parent.append(fresh);
        element = Object.assign(fresh, { kind });
      }
      if (isText(node)) {
        if (element.data !== `${node}`) element.data = node;
      } else if (node.type === "Graph") patchChart(element, node.props);
      else patchElement(element, node.props);
    });
    while (parent.childNodes.length > nodes.length) forgetCharts(parent.lastChild).remove();
  }

  function patchElement(element, { children, ...props }) {
    for (const name in { ...element.props, ...props }) {
      const [value, attribute] = [props[name], ATTRIBUTE_NAMES[name] ?? name];
      if (value === element.props?.[name]) continue;
      if (value == null || value === false) element.removeAttribute(attribute);
      else element.setAttribute(attribute, value);
    }
    element.props = props;
    patch(element, children);
  }

  function patchChart(element, props) {
    const figure = JSON.stringify(props.figure);
    if (figure === element.figure) return;
    Object.assign(element, { figure, id: props.id });
    Object.assign(element.style, props.style);
    element.classList.add("dash-graph");
    waiting.set(element, props);
  }

  function forgetCharts(element) {
    for (const chart of element instanceof Element ? [element, ...element.querySelectorAll(".dash-graph")] : []) {
      waiting.delete(chart);
      if (chart.classList.contains("js-plotly-plot")) window.Plotly.purge(chart);
    }
    return element;
  }

  function loadPlotly() {
    const src = document.body.dataset.plotly;
    return new Promise((onload, onerror) => document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror })));
  }

  function drawChart(chart) {
    const { figure, config } = waiting.get(chart);
    waiting.delete(chart);
    return window.Plotly.react(chart, figure.data, figure.layout, { ...config, responsive: true });
  }

  // Charts in view go first, and together. Before each of the others the browser may answer the user.
  async function drawCharts() {
    if (drawing || !waiting.size) return;
    drawing = true;
    try {
      if (!window.Plotly) await (plotly ??= loadPlotly());
      while (waiting.size) {
        const charts = [...waiting.keys()];
        const inView = charts.filter((chart) => chart.getBoundingClientRect().top < innerHeight && chart.getBoundingClientRect().bottom > 0);
        await Promise.allSettled((inView.length ? inView : charts.slice(0, 1)).map(drawChart));
        await new Promise((go) => setTimeout(go));
      }
    } finally {
      drawing = false;
      if (!window.Plotly) plotly = null; // to be fetched again
    }
  }

  let dashHasDetail = false;
  window.shipmodelDraw = {
    headline: (children) => patch(document.getElementById("headline"), children),
    advice: (children) => patch(document.getElementById("advice"), children),
    detail(children) {
      const plain = nodesOf(children).every(isPlain);
      patch(document.getElementById("drawn"), plain ? children : []);
      if (!plain || dashHasDetail) window.dash_clientside.set_props("dash-drawn", { children: plain ? [] : children });
      dashHasDetail = !plain;
      drawCharts();
    },
  };
})();
