// One chart of a panel, with its title and the progress of its study.
//
// A renderer is a module here that exports `create(node, {prefix, click})`. That returns, or
// promises, {draw(figure, {theme, instance}), resize(), destroy(), formats, picture(format)},
// where `picture` gives or promises a data URL in one of the `formats`.
import { element, save, setText, themeOf } from "./dom.js";

export function arrangeCards(grid, { rows, widths, heights, charts }, prefix, send) {
  const tracks = (sizes, count) =>
    (sizes.length ? sizes : Array(count).fill(1)).map((size) => `minmax(0, ${size}fr)`).join(" ");
  grid.style.setProperty("--areas", rows.map((row) => `"${row}"`).join(" "));
  grid.style.setProperty("--columns", tracks(widths, rows[0].trim().split(/\s+/).length));
  grid.style.setProperty("--rows", tracks(heights, rows.length));
  return new Map(charts.map((chart) => [chart.key, new Card(grid, chart, prefix, send)]));
}

// A task for each chart's first drawing, in order, so that the main one shows before the others.
let queue = Promise.resolve();
const inTurn = (work) => (queue = queue.then(() => new Promise((done) => setTimeout(done))).then(work).catch(reportError));

// Without `send`, as in an exported page, there is no server to click on or to ask for data.
class Card {
  constructor(grid, chart, prefix, send) {
    this.frames = 0;
    this.node = element(grid, "figure", { className: "live-card" });
    this.node.style.setProperty("--area", chart.key);
    Object.assign(this.node.dataset, { chart: chart.key, frames: 0 });
    const caption = element(this.node, "figcaption");
    element(caption, "span", { textContent: chart.title, title: chart.help || chart.title });
    this.progress = element(caption, "progress", { hidden: true }, { "aria-label": "Computing" });
    this.stop = element(caption, "button", { hidden: true });
    this.stop.onclick = () => send({ command: "study", chart: chart.key, stopped: !this.stopped });
    this.menu = element(caption, "details", { className: "live-menu" });
    const label = { "aria-label": `Save the chart: ${chart.title}` };
    element(this.menu, "summary", { textContent: "⋯", title: "Save this chart" }, label);
    this.offers = element(this.menu, "div");
    this.name = chart.title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 60);
    if (send) this.offer("Data as CSV", () => send({ command: "data", chart: chart.key }));
    this.error = element(this.node, "p", { className: "live-message live-error" });
    this.body = element(this.node, "div", { className: "live-chart" });
    this.theme = themeOf(grid);

    const click = (point) => send({ command: "click", chart: chart.key, point });
    import(`./${chart.renderer}.js`)
      .then((module) => module.create(this.body, { prefix, click: chart.clickable && send ? click : null }))
      .then((renderer) => {
        if (!this.node.isConnected) return renderer.destroy();
        this.renderer = renderer;
        for (const format of renderer.formats) {
          const picture = async () => save(await renderer.picture(format), `${this.name}.${format}`);
          this.offer(`Picture as ${format.toUpperCase()}`, picture);
        }
        this.observer = new ResizeObserver(() => {
          this.followTheme(); // projector mode changes the type's size with the chart's
          renderer.resize();
        });
        this.observer.observe(this.body);
        inTurn(() => this.node.isConnected && this.redraw());
      });
  }

  offer(textContent, action) {
    element(this.offers, "button", { textContent }).onclick = () => {
      this.menu.open = false;
      if (this.figure) action();
    };
  }

  saveTable(text) {
    // Excel needs the byte-order mark to take the file for UTF-8.
    const url = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
    save(url, `${this.name}.csv`);
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  }

  draw({ figure, error }, instance) {
    this.drawError = error;
    setText(this.error, this.drawError ?? this.studyError ?? "");
    if (error) return;
    Object.assign(this, { figure, instance });
    this.redraw();
  }

  redraw() {
    if (!this.renderer || !this.figure) return;
    this.renderer.draw(this.figure, { theme: this.theme, instance: this.instance });
    this.node.dataset.frames = ++this.frames;
    this.onDrawn?.();
  }

  followTheme() {
    const theme = themeOf(this.node);
    if (theme.ink === this.theme.ink && theme.scale === this.theme.scale) return;
    this.theme = theme;
    this.redraw();
  }

  showStudy(study) {
    const running = study?.progress != null;
    this.studyError = study?.error;
    setText(this.error, this.drawError ?? this.studyError ?? "");
    if (study) this.node.dataset.study = running ? "running" : "finished";
    this.progress.hidden = this.stop.hidden = !running;
    if (!running) return;
    this.progress.value = study.progress;
    this.stopped = study.stopped;
    setText(this.stop, study.stopped ? "Resume" : "Stop");
  }

  destroy() {
    this.observer?.disconnect();
    this.renderer?.destroy();
    this.node.remove();
  }
}
