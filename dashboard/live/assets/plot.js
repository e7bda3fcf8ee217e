// The Plotly renderer: updates a chart in place, so that zoom and hover survive.
import { Raster, frameOf } from "./raster.js";

const SETTLE_MS = 400;
const RESTING_MS = 1500;
const INK = "#1b1b1f"; // stand-ins for the theme's colours, as in figures/style.py
const PAPER = "#fefefe";
const GRID = "rgba(128, 128, 128, 0.18)";
const CONFIG = {
  displaylogo: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
};

let loading;
export function loadPlotly(prefix) {
  if (!prefix) return window.Plotly; // an exported page has it built in
  loading ??= new Promise((resolve, reject) => {
    // Streamlit may put a Plotly of its own under the same global name.
    const onload = () => resolve(window.Plotly);
    const script = Object.assign(document.createElement("script"), { onload, onerror: reject });
    script.src = `${prefix}/plotly.min.js`;
    document.head.appendChild(script);
  });
  return loading;
}

// Margins make room for type, and so grow with it.
const sizesType = (key, parent) => parent === "margin" || (key === "size" && parent.endsWith("font"));

function themed(value, theme, key = "", parent = "") {
  if (typeof value === "number") return sizesType(key, parent) ? value * theme.scale : value;
  if (typeof value === "string" && key.endsWith("color")) {
    return value === INK ? theme.ink : value === PAPER ? theme.paper : value;
  }
  if (Array.isArray(value)) return value.map((item) => themed(item, theme, key, parent));
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, themed(v, theme, k, key)]));
}

function template(theme) {
  const axis = { gridcolor: GRID, zeroline: false, title: { standoff: 4 } };
  const clear = "rgba(0, 0, 0, 0)";
  return {
    layout: {
      font: { color: theme.ink, family: theme.font, size: 12 * theme.scale },
      hoverlabel: { font: { size: 13 * theme.scale } },
      // A finger on a chart should scroll the page, which is nearly all charts on a phone.
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      paper_bgcolor: clear,
      plot_bgcolor: clear,
      xaxis: axis,
      yaxis: axis,
      modebar: { bgcolor: theme.paper, color: "#888", activecolor: theme.ink },
    },
  };
}

function allowScrolling(node, scrolls) {
  node.classList.toggle("live-scrolling", scrolls);
  if (scrolls) node.tabIndex = 0;
  else node.removeAttribute("tabindex");
}

export async function create(node, { prefix, click }) {
  const Plotly = await loadPlotly(prefix);
  const graph = node.appendChild(document.createElement("div"));
  const raster = new Raster(graph);
  let size = { width: node.clientWidth, height: node.clientHeight };
  let latest, held, hovered, started, drawnFrame, settling;

  function render(quickly = false) {
    clearTimeout(settling);
    // Redrawing under a held pointer would break the drag.
    if (!latest || held || !size.width) return;
    const [plain, { theme, instance }] = latest;
    const figure = themed(plain, theme);
    const width = Math.max(size.width, (figure.layout.meta?.least_width ?? 0) * theme.scale);
    allowScrolling(node, width > size.width);
    const layout = { uirevision: instance, ...figure.layout, ...size, width, template: template(theme) };
    const frame = frameOf({ data: figure.data, layout });
    if (quickly && !hovered && frame && frame === drawnFrame) {
      if (!raster.canvas.isConnected) Plotly.Fx.unhover(graph);
      raster.paint(figure);
      settling = setTimeout(render, SETTLE_MS);
      return;
    }
    drawnFrame = frame;
    Plotly.react(graph, figure.data, layout, CONFIG);
    raster.uncover();
    if (click && !started) {
      node.classList.add("live-clickable");
      graph.on("plotly_click", ({ points: [{ x, y, curveNumber, pointNumber, customdata }] }) =>
        click({ x, y, trace: curveNumber, index: pointNumber, customdata }),
      );
    }
    started = true;
  }

  function release() {
    if (!held) return;
    // After Plotly has handled the same gesture.
    setTimeout(() => {
      held = false;
      render();
    }, 50);
  }

  // Hover labels and zooming need Plotly's own drawing, but a pointer at rest does not.
  let resting;
  node.addEventListener("pointermove", () => {
    if (!hovered && raster.canvas.isConnected) render();
    hovered = true;
    clearTimeout(resting);
    resting = setTimeout(() => (hovered = false), RESTING_MS);
  });
  node.addEventListener("pointerdown", () => {
    if (raster.canvas.isConnected) render();
    held = true;
  });
  window.addEventListener("pointerup", release);
  window.addEventListener("pointercancel", release);
  return {
    draw(...frame) {
      latest = frame;
      render(true);
    },
    resize() {
      if (size.width === node.clientWidth && size.height === node.clientHeight) return;
      size = { width: node.clientWidth, height: node.clientHeight };
      render();
    },
    picture(format) {
      render();
      const layout = { ...graph.layout, paper_bgcolor: latest[1].theme.paper };
      return Plotly.toImage({ data: graph.data, layout }, { format, width: layout.width, height: layout.height, scale: 2 });
    },
    formats: ["svg", "png"],
    destroy() {
      latest = null;
      window.removeEventListener("pointerup", release);
      window.removeEventListener("pointercancel", release);
      Plotly.purge(graph);
    },
  };
}
