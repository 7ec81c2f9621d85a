// Shows Dash's HTML components and graphs by patching the page, which is far quicker than Dash's
// renderer. Text only ever becomes a text node. docs/architecture.md lists what is supported.
(() => {
  const ATTRIBUTE_NAMES = { className: "class", htmlFor: "for" };
  const IGNORED_PROPS = ["children", "key", "disable_n_clicks"];
  const CALLBACK_PROPS = ["n_clicks", "n_clicks_timestamp"];
  const GRAPH_PROPS = ["id", "figure", "config", "style", "responsive"];
  const DRAWN_BY_DASH_TOO = ["workbench", "detail"];
  const charts = window.shipmodelCharts;

  const nodesOf = (children) => [children].flat(Infinity).filter((node) => node != null && typeof node !== "boolean");
  const isText = (node) => typeof node !== "object";
  const isGraph = (node) => node.namespace === "dash_core_components" && node.type === "Graph";
  const message = (children, kind) => ({
    namespace: "dash_html_components",
    type: "Div",
    props: { children, className: `message ${kind}`, role: kind === "error" ? "alert" : null },
  });

  // The first thing in a tree that only Dash can draw, in words; or nothing.
  function unsupportedIn(children) {
    for (const node of nodesOf(children).filter((each) => !isText(each))) {
      if (node.namespace !== "dash_html_components" && !isGraph(node)) return `${node.namespace}.${node.type}`;
      const isForeign = (name) => (isGraph(node) ? !GRAPH_PROPS.includes(name) : CALLBACK_PROPS.includes(name));
      const prop = Object.keys(node.props).find(isForeign);
      if (prop) return `${node.type} with ${prop}`;
      if (typeof (node.props.id ?? "") !== "string") return `${node.type} with an id that is no string`;
      const within = unsupportedIn(node.props.children);
      if (within) return within;
    }
  }

  function remove(element, replacement) {
    if (element instanceof Element) charts.forgetWithin(element);
    element.replaceWith(...(replacement ? [replacement] : []));
  }

  function patch(parent, children) {
    const nodes = nodesOf(children);
    nodes.forEach((node, index) => {
      const kind = isText(node) ? "text" : kindOf(node);
      let element = parent.childNodes[index];
      if (element?.kind !== kind) {
        const fresh = isText(node) ? new Text() : document.createElement(isGraph(node) ? "div" : node.type);
        if (element) remove(element, fresh);
        else parent.append(fresh);
        element = Object.assign(fresh, { kind });
      }
      if (isText(node)) {
        if (element.data !== `${node}`) element.data = node;
      } else if (isGraph(node)) charts.patch(element, node.props);
      else patchElement(element, node.props);
    });
    while (parent.childNodes.length > nodes.length) remove(parent.lastChild);
  }

  // An element serves again only for a node of the same kind. Other scripts fill or hide those with these marks.
  const kindOf = ({ type, props }) => [type, props.id, props.key, "data-input" in props, "data-when" in props].join();

  function patchElement(element, props) {
    for (const name of Object.keys({ ...element.props, ...props })) {
      const [value, attribute] = [props[name], ATTRIBUTE_NAMES[name] ?? name];
      if (value === element.props?.[name] || IGNORED_PROPS.includes(name)) continue;
      if (name === "style") setStyle(element, value ?? {});
      else if (value == null || (value === false && !/^(aria|data)-/.test(name))) element.removeAttribute(attribute);
      else element.setAttribute(attribute, value);
    }
    element.props = props;
    if (!("data-input" in props)) patch(element, props.children);
  }

  // As in React, a number is in pixels where the property needs a unit.
  function setStyle(element, style) {
    element.removeAttribute("style");
    for (const [name, value] of Object.entries(style)) {
      const property = name.startsWith("--") ? name : name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
      const needsUnit = typeof value === "number" && !CSS.supports(property, `${value}`);
      element.style.setProperty(property, needsUnit ? `${value}px` : value);
    }
  }

  function refuse(part, what) {
    const words = `${what} cannot be drawn in a page's ${part}. Put it in the detail or the workbench.`;
    console.error(words);
    patch(document.getElementById(part), message(words, "error"));
  }

  const heldByDash = new Set();
  // `part` is the id of one of the page's parts. With `afresh` nothing of its last drawing is kept.
  function draw(part, children, afresh = false) {
    const element = document.getElementById(part);
    const unsupported = unsupportedIn(children);
    if (unsupported && !DRAWN_BY_DASH_TOO.includes(part)) return refuse(part, unsupported);
    if (afresh || unsupported) patch(element, []);
    if (!unsupported) patch(element, children);
    if (unsupported || heldByDash.delete(part)) {
      if (unsupported) heldByDash.add(part);
      const failed = () => patch(element, message("This part could not be loaded. Load the page again.", "error"));
      window.shipmodelDash.draw(`dash-${part}`, unsupported ? children : [], afresh).catch(failed);
    }
    charts.drawWaiting();
  }

  window.shipmodelDraw = { draw, message };
})();
