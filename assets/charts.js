// Draws the figures of dcc.Graph with Plotly, those in view first.
(() => {
  const waiting = new Map(); // charts to be drawn, with their props
  let plotly = null;
  let isDrawing = false;

  function loadPlotly() {
    plotly ??= new Promise((onload, onerror) => {
      const src = document.body.dataset.plotly;
      document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
    }).catch(() => {
      plotly = null; // to be fetched again
    });
    return plotly;
  }

  function drawChart(chart) {
    const { figure, config } = waiting.get(chart);
    waiting.delete(chart);
    return window.Plotly.react(chart, figure.data, figure.layout, { ...config, responsive: true });
  }

  function isInView(chart) {
    const { top, bottom } = chart.getBoundingClientRect();
    return top < innerHeight && bottom > 0;
  }

  // Charts in view go together. Before each of the others the browser may answer the user.
  async function drawWaiting() {
    if (isDrawing || !waiting.size) return;
    isDrawing = true;
    try {
      if (!window.Plotly) await loadPlotly();
      while (waiting.size && window.Plotly) {
        const charts = [...waiting.keys()];
        const inView = charts.filter(isInView);
        await Promise.allSettled((inView.length ? inView : charts.slice(0, 1)).map(drawChart));
        await new Promise((resolve) => setTimeout(resolve));
      }
    } finally {
      isDrawing = false;
    }
  }

  window.shipmodelCharts = {
    loadPlotly,
    drawWaiting,
    patch(element, props) {
      const figure = JSON.stringify(props.figure);
      if (figure === element.figure) return;
      element.figure = figure;
      if (props.id) element.id = props.id;
      Object.assign(element.style, props.style);
      element.classList.add("dash-graph");
      waiting.set(element, props);
    },
    forgetWithin(element) {
      for (const chart of [element, ...element.querySelectorAll(".dash-graph")]) {
        waiting.delete(chart);
        if (chart.classList.contains("js-plotly-plot")) window.Plotly.purge(chart);
      }
    },
  };
})();
