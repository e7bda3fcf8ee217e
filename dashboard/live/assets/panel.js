// One live panel: pulls frames over its socket, and asks for the next as it draws the last.
import { arrangeCards } from "./card.js";
import { element, setText } from "./dom.js";
import { Transport } from "./transport.js";
import { unbundle } from "./wire.js";

const FRAME_MS = 30;
const FLAT_OUT_MS = 40; // drawing faster would take time from the kernel
const UNSEEN_MS = 300;
const SIDE_REST = 4; // side charts get at most one part in five of the time
const SLOW_MS = 1500;
const SYNC_MS = 300;
const CROWDED_SYNC_MS = 1500; // a rerun that is under way takes longer, and must not be begun again
const MOST_DOUBLINGS = 4; // of that wait, or a class's repeated requests keep a slow server slow
const RECONNECT_MS = 1000;
const SLOW = "Working. A large instance takes a while, and so does compiling for a new kind of data.";
const ONCE = "This happens once, and the lab opens when its method is ready.";
const LOST = "The connection to the server is lost. Trying again.";

// Shared by the page's panels, since they share the browser's one thread.
let sideAt = 0;
let mainIsPlaying = false;

export class Panel {
  constructor(host) {
    this.host = host;
    this.cards = new Map();
    this.frames = 0;
    this.askedAt = 0;
    host.dataset.frames = 0;
  }

  update(data, rerun) {
    const before = this.data;
    Object.assign(this, { data, rerun });
    if (!before) this.build();
    if (!before || data.controls !== before.controls) this.unanswered = 0;
    if (data.token !== before?.token) this.connect();
    for (const card of this.cards.values()) card.followTheme();
  }

  build() {
    this.host.dataset.panel = this.data.panel;
    if (this.data.transport) this.transport = new Transport(this.host, (m) => this.send(m));
    this.message = element(this.transport?.aside ?? this.host, "p", { className: "live-message" });
    this.message.setAttribute("role", "status");
    this.compiled = element(this.message.parentNode, "progress", { hidden: true }, { "aria-label": "Compiled" });
    this.grid = element(this.host, "div", { className: "live-grid" });
    this.sight = new IntersectionObserver((changes) => (this.seen = changes.at(-1).isIntersecting));
    this.sight.observe(this.grid);
    this.watchdog = setInterval(() => {
      const waiting = !this.status?.ready || this.status.playing;
      const silent = performance.now() - this.heardAt > SLOW_MS;
      const explained = this.status?.error || this.status?.compiling;
      if (waiting && silent && !explained && this.socket.readyState === 1) this.say(SLOW);
    }, SLOW_MS / 3);
  }

  connect() {
    this.disconnect();
    const { prefix, token, panel } = this.data;
    const scheme = location.protocol === "https:" ? "wss" : "ws";
    const socket = new WebSocket(`${scheme}://${location.host}${prefix}/frames/${token}/${panel}`);
    socket.binaryType = "arraybuffer";
    socket.onopen = () => this.ask();
    socket.onmessage = ({ data }) => {
      this.heardAt = performance.now();
      // A hidden tab gets no animation frames, and so stops asking.
      requestAnimationFrame(() => socket === this.socket && this.show(unbundle(data)));
    };
    socket.onclose = () => {
      this.say(LOST, true);
      this.retry = setTimeout(() => this.connect(), RECONNECT_MS);
    };
    this.socket = socket;
    this.heardAt = performance.now();
  }

  disconnect() {
    clearTimeout(this.retry);
    clearTimeout(this.asking);
    if (!this.socket) return;
    this.socket.onclose = null;
    this.socket.close();
  }

  send(message) {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(message));
  }

  ask() {
    clearTimeout(this.asking);
    this.askedAt = performance.now();
    const side = this.askedAt >= sideAt;
    // While the run plays, a further panel waits until it is in sight and there is time for it.
    if (!this.transport && this.frames && mainIsPlaying && !(this.seen && side)) {
      this.asking = setTimeout(() => this.ask(), this.seen ? sideAt - this.askedAt : UNSEEN_MS);
    } else this.send({ command: "next", side: side && this.seen });
  }

  show(parts) {
    const interval = this.seen === false ? UNSEEN_MS : this.status?.speed === null ? FLAT_OUT_MS : FRAME_MS;
    const wait = this.askedAt + interval - performance.now();
    // At once if it is due, so that the server works while the browser draws.
    if (wait > 5) this.asking = setTimeout(() => this.ask(), wait);
    else this.ask();
    for (const part of parts) {
      if (part.link) window.open(this.data.prefix.replace(/live$/, "") + part.link);
      if (part.table) this.cards.get(part.table)?.saveTable(part.text);
      if (part.layout) this.arrange(part.layout);
      if (part.status) this.report(part.status);
      const card = this.cards.get(part.chart);
      if (!card) continue;
      const started = performance.now();
      card.draw(part, this.status.instance);
      if (this.transport && card === this.first) continue;
      sideAt = started + (1 + SIDE_REST) * (performance.now() - started);
    }
  }

  arrange(layout) {
    const signature = JSON.stringify(layout);
    if (signature === this.signature) return;
    this.signature = signature;
    this.clear();
    this.cards = arrangeCards(this.grid, layout, this.data.prefix, (m) => this.send(m));
    this.first = this.cards.get(layout.charts[0].key);
    this.first.onDrawn = () => (this.host.dataset.frames = ++this.frames);
  }

  report(status) {
    this.status = status;
    this.grid.classList.toggle("live-waiting", !status.ready);
    const compiling = status.compiling && `${status.compiling.text} ${ONCE}`;
    this.say(status.error ?? compiling ?? status.warnings?.join(" ") ?? "", Boolean(status.error));
    this.compiled.hidden = !compiling;
    if (compiling) this.compiled.value = status.compiling.fraction;
    for (const [key, card] of this.cards) card.showStudy(status.studies[key]);
    if (!this.transport) return;
    mainIsPlaying = Boolean(status.playing);
    this.transport.show(status);
    if (!status.ready) return;
    const { step, head, playing, done, params } = status;
    Object.assign(this.host.dataset, { step, head, playing, done, params: JSON.stringify(params) });
    // A click on a chart, a new seed or scrubbing has left the sidebar and the URL behind.
    if (status.controls !== this.data.controls && !this.syncing) {
      const wait = (status.crowded ? CROWDED_SYNC_MS : SYNC_MS) * 2 ** Math.min(this.unanswered, MOST_DOUBLINGS);
      this.syncing = setTimeout(() => {
        this.syncing = null;
        if (this.status.controls === this.data.controls) return;
        this.unanswered++;
        this.rerun();
      }, wait);
    }
  }

  say(text, isError = false) {
    setText(this.message, text);
    this.message.title = text;
    this.message.classList.toggle("live-error", isError);
  }

  clear() {
    for (const card of this.cards.values()) card.destroy();
    this.cards.clear();
  }

  destroy() {
    if (this.transport) mainIsPlaying = false;
    this.sight.disconnect();
    clearInterval(this.watchdog);
    clearTimeout(this.syncing);
    this.disconnect();
    this.clear();
  }
}
