// An exercise's picture: real buttons, which the keyboard reaches, over a drawing of the edges.
import { element, setText, showNumbers } from "./dom.js";
import { GAMES } from "./puzzle_games.js";

const MARGIN = 30;
const TALLEST = 380;
const CLEARANCE = 30; // of an edge from a button that is not its end
const BOW = 0.3;
const LABEL_ROOM = 34;
const SIGNS = { won: "★ ", invalid: "✗ ", behind: "" };

function shape(parent, tag, attributes) {
  const node = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

const mix = (p, q, t) => p.map((x, axis) => x + t * (q[axis] - x));
const distance = (p, q) => Math.hypot(p[0] - q[0], p[1] - q[1]);

export class Puzzle {
  constructor(parent, { problem, picture, answer }) {
    this.game = new GAMES[problem](picture, answer);
    this.host = element(parent, "div", { className: "puzzle" });
    this.scores = element(element(this.host, "div", { className: "live-headline" }), "dl");
    this.status = element(this.host, "p", { className: "puzzle-status" }, { role: "status" });
    element(this.host, "p", { className: "puzzle-help", textContent: `${this.game.help} Tab and Enter work too.` });
    if (this.game.brush) this.palette = element(this.host, "div", { className: "puzzle-palette" });
    this.field = element(this.host, "div", { className: "puzzle-field" });
    this.drawing = shape(this.field, "svg", { role: "img" });
    this.buttons = picture.names.map((_, i) => element(this.field, "button", { onclick: () => this.press(i) }));
    new ResizeObserver(() => requestAnimationFrame(() => this.draw())).observe(this.field);
    this.draw();
  }

  update({ scores, words, remark, standing }, send) {
    this.send = send;
    showNumbers(this.scores, scores);
    setText(this.status, `${SIGNS[standing]}${words} ${remark}`);
    this.host.dataset.standing = standing;
  }

  press(i) {
    if (this.game.press(i) !== false) this.send([...this.game.answer]);
    this.draw();
  }

  // The points in pixels. A map keeps its proportions; a graph fills the field.
  place() {
    const { points, trueShape } = this.game;
    const lows = [0, 1].map((axis) => Math.min(...points.map((point) => point[axis])));
    const spans = [0, 1].map((axis) => Math.max(...points.map((point) => point[axis] - lows[axis])) || 1e-9);
    const width = this.field.clientWidth;
    let [sx, sy] = [(width - 2 * MARGIN) / spans[0], (TALLEST - 2 * MARGIN) / spans[1]];
    if (trueShape) sx = sy = Math.min(sx, sy);
    const height = sy * spans[1] + 2 * MARGIN;
    this.field.style.height = `${height}px`;
    const left = (width - sx * spans[0]) / 2;
    this.middle = [width / 2, height / 2];
    return points.map(([x, y]) => [left + sx * (x - lows[0]), height - MARGIN - sy * (y - lows[1])]);
  }

  draw() {
    const at = this.place();
    this.buttons.forEach((button, i) => {
      const { text, badge, label, pressed, look } = this.game.node(i);
      Object.assign(button, { textContent: text, className: `puzzle-node ${look}`, ariaLabel: label });
      if (badge) element(button, "b", { textContent: badge });
      if (pressed !== undefined) button.ariaPressed = pressed;
      Object.assign(button.style, { left: `${at[i][0]}px`, top: `${at[i][1]}px` });
    });
    this.drawEdges(at);
    if (this.palette) this.drawPalette();
  }

  drawEdges(at) {
    const edges = this.game.edges();
    this.drawing.replaceChildren();
    this.drawing.ariaLabel = edges.map((edge) => edge.words).join("; ") || "The tour so far";
    const taken = at.slice(0, this.buttons.length);
    const labels = edges.map(({ path, width, look, bowed, text }) => {
      const corners = path.map((i) => at[i]);
      const [p, q] = corners;
      const control = bowed ? this.bow(p, q, at) : mix(p, q, 0.5);
      const d = `M${p}Q${control} ${q}${corners.slice(2).map((corner) => `L${corner}`).join("")}`;
      shape(this.drawing, "path", { d, class: look, "stroke-width": width });
      if (text === undefined || text === "") return null;
      // As near the middle as is free of buttons and earlier labels.
      const spots = [0.5, 0.4, 0.6, 0.3, 0.7].map((t) => mix(mix(p, control, t), mix(control, q, t), t));
      const room = (spot) => Math.min(LABEL_ROOM, ...taken.map((other) => distance(spot, other)));
      taken.push(spots.reduce((best, spot) => (room(spot) > room(best) ? spot : best)));
      return { text, spot: taken.at(-1) };
    });
    for (const { text, spot } of labels.filter(Boolean)) {
      shape(this.drawing, "text", { x: spot[0], y: spot[1] }).textContent = text;
    }
  }

  // The control point of an edge, which bends inwards round any button in its way.
  bow(p, q, at) {
    const centre = mix(p, q, 0.5);
    const inTheWay = (r) => r !== p && r !== q && [1 / 3, 1 / 2, 2 / 3].some((t) => distance(r, mix(p, q, t)) < CLEARANCE);
    if (!at.some(inTheWay)) return centre;
    const sides = [BOW, -BOW].map((bow) => [centre[0] + bow * (q[1] - p[1]), centre[1] - bow * (q[0] - p[0])]);
    return sides.sort((a, b) => distance(a, this.middle) - distance(b, this.middle))[0];
  }

  drawPalette() {
    const { game, palette } = this;
    while (palette.children.length < game.brushes) {
      const block = palette.children.length + 1;
      element(palette, "button", { textContent: `Block ${block}`, className: game.colour(block) }).onclick = () => {
        game.brush = block;
        this.drawPalette();
      };
    }
    [...palette.children].forEach((button, index) => (button.ariaPressed = index + 1 === game.brush));
  }
}
