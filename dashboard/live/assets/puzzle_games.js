// What a click does in each exercise, and how its answer looks. The server does all the scoring.
//
// A game has `node(i)`, the look of the button at point i; `edges()`, each with a path of points;
// and `press(i)`, which changes the answer and returns false if there is nothing new to score.
const COLOURS = 6;

class Game {
  constructor(picture, answer) {
    Object.assign(this, picture, { links: picture.edges, answer: [...answer] });
    delete this.edges;
    this.heaviest = Math.max(...this.links.map(([, weight]) => Math.abs(weight)), 1e-9);
    this.uniform = this.links.every(([, weight]) => weight === 1);
  }

  thickness(weight) {
    return this.uniform ? 2 : 1.2 + (4 * Math.abs(weight)) / this.heaviest;
  }
}

class Assignment extends Game {
  help = "Pick two facilities to swap them. Each line is labelled flow × distance.";
  trueShape = true;

  node(place) {
    const name = this.names[this.answer.indexOf(place)];
    return { text: name, label: `Location ${place + 1}: ${name}`, pressed: place === this.held, look: "puzzle-room" };
  }

  edges() {
    return this.links.map(([ends, flow]) => {
      const [from, to] = ends.map((facility) => this.answer[facility]).sort((a, b) => a - b);
      const text = `${flow}×${this.distances[from][to]}`;
      const words = `${ends.map((end) => this.names[end]).join(" and ")}: flow ${flow}, distance ${this.distances[from][to]}`;
      return { path: [from, to], width: this.thickness(flow), text, words, look: "puzzle-counted", bowed: true };
    });
  }

  press(place) {
    const held = this.held;
    this.held = held === undefined ? place : undefined;
    if (held === undefined || held === place) return false;
    this.answer = this.answer.map((at) => (at === held ? place : at === place ? held : at));
  }
}

class Cut extends Game {
  help = "Pick a vertex to move it between the circles and the squares. Solid edges are cut; dashed ones are not.";

  node(i) {
    const label = `Vertex ${this.names[i]}: ${this.answer[i] ? "square" : "circle"}`;
    return { text: this.names[i], label, look: this.answer[i] ? "puzzle-square puzzle-colour-1" : "puzzle-colour-0" };
  }

  edges() {
    return this.links.map(([path, weight]) => {
      const cut = this.answer[path[0]] !== this.answer[path[1]];
      const words = `${path.map((end) => this.names[end]).join(" and ")}: weight ${weight}, ${cut ? "cut" : "not cut"}`;
      const text = this.uniform ? "" : weight;
      return { path, width: this.thickness(weight), text, words, look: cut ? "puzzle-counted" : "puzzle-dashed" };
    });
  }

  press(i) {
    this.answer[i] = 1 - this.answer[i];
  }
}

class Tour extends Game {
  help = "Pick the cities in the order of your tour. Pick a visited one to go back to it.";
  trueShape = true;

  node(i) {
    const stop = this.answer.indexOf(i) + 1;
    const [x, y] = this.points[i].map(Math.round);
    const label = `City ${this.names[i]} at ${x}, ${y}: ${stop ? `stop ${stop}` : "not visited"}`;
    return { text: stop || "", label, look: `puzzle-city ${stop ? "puzzle-colour-0" : ""}` };
  }

  edges() {
    const closed = this.answer.length === this.names.length;
    const path = closed ? [...this.answer, this.answer[0]] : this.answer;
    return path.length > 1 ? [{ path, width: 2.5, look: "puzzle-counted" }] : [];
  }

  press(i) {
    const stop = this.answer.indexOf(i);
    if (stop < 0) this.answer.push(i);
    else this.answer.length = stop === this.answer.length - 1 ? stop : stop + 1;
  }
}

class Blocks extends Game {
  help = "Choose a block, then pick the jobs that go in it. Edges lead from left to right; dashed ones are cut.";
  brush = 2;

  get brushes() {
    return Math.min(Math.max(...this.answer, this.brush, 3) + 1, this.names.length);
  }

  colour(block) {
    return `puzzle-colour-${(block - 1) % COLOURS}`;
  }

  node(i) {
    const [name, block] = [this.names[i], this.answer[i]];
    const weight = this.weights.length ? ` (${this.weights[i]})` : "";
    return { text: name + weight, badge: block, label: `Job ${name}${weight}: block ${block}`, look: this.colour(block) };
  }

  edges() {
    return this.links.map(([path, cost]) => {
      const [tail, head] = [path[0], path.at(-1)];
      const [from, to] = [this.answer[tail], this.answer[head]];
      const state = from === to ? "kept" : from < to ? "cut" : "leads back";
      const words = `${this.names[tail]} to ${this.names[head]}: cost ${cost}, ${state}`;
      const text = from > to ? `✗ ${cost}` : cost;
      return { path, width: this.thickness(cost), text, words, look: from === to ? "" : "puzzle-dashed puzzle-paid" };
    });
  }

  press(i) {
    if (this.answer[i] === this.brush) return false;
    this.answer[i] = this.brush;
  }
}

export const GAMES = { qap: Assignment, maxcut: Cut, tsp: Tour, partition: Blocks };
