// The transport bar and the headline numbers.
import { element, setText, showNumbers } from "./dom.js";
import { driveByKeys } from "./keys.js";

const NOTCHES = 40; // of the speed slider; the last is flat out
const FASTEST = 30; // the last notch but one, as a multiple of the method's own pace
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 2 });

export class Transport {
  constructor(host, send) {
    this.host = host;
    const bar = element(host, "div", { className: "live-bar" });
    bar.setAttribute("role", "group");
    bar.setAttribute("aria-label", "Transport");
    const button = (textContent, title, command) =>
      element(bar, "button", { textContent, title, disabled: true, onclick: () => send({ command }) });
    const slider = (parent, label, max) =>
      element(parent, "input", { type: "range", min: 0, max, value: 0 }, { "aria-label": label });

    this.play = button("Play", "Play or pause (Space)");
    this.play.className = "live-play";
    this.play.onclick = () => send({ command: this.status.playing ? "pause" : "play" });
    this.back = button("Back", "Go back one step (left arrow)");
    this.back.onclick = () => send({ command: "seek", step: this.status.step - 1 });
    this.step = button("Step", "Take one step (right arrow)", "step");
    this.reset = button("Reset", "Start again with the same seed (R)", "reset");
    this.reseed = button("New seed", "Start again from another random state", "reseed");
    this.reseed.className = "live-reseed";
    driveByKeys(this);
    // After a click with the mouse, Space should play and not press the same button again.
    bar.onclick = ({ target, detail }) => detail && target.matches("button") && target.blur();

    const speed = element(bar, "label", { className: "live-speed" });
    this.speedText = element(speed, "span");
    this.speed = slider(speed, "Speed", NOTCHES);
    this.speed.oninput = () => send({ command: "speed", speed: this.speedAt(+this.speed.value) });

    const timeline = element(bar, "label", { className: "live-timeline" });
    element(timeline, "span", { textContent: "Timeline: drag back to rewind" });
    this.timeline = slider(timeline, "Timeline", 0);
    this.timeline.oninput = () => send({ command: "seek", step: +this.timeline.value });
    this.marks = element(timeline, "div", { className: "live-marks" });
    this.branch = button("Branch from here", "Keep this run's curves as a ghost to compare with", "branch");

    // Frames still on their way must not pull back a slider that is being moved.
    for (const input of [this.speed, this.timeline]) {
      input.addEventListener("input", () => (input.movedAt = performance.now()));
      input.onpointerdown = () => (input.held = true);
      input.onpointerup = input.onpointercancel = () => (input.held = false);
    }

    const row = element(host, "div", { className: "live-headline" });
    this.numbers = element(row, "dl");
    this.aside = row;
  }

  speedAt(notch) {
    return notch === NOTCHES ? null : (FASTEST * this.status.pace) ** (notch / (NOTCHES - 1));
  }

  notchOf(speed) {
    if (speed === null) return NOTCHES;
    return Math.round(((NOTCHES - 1) * Math.log(speed)) / Math.log(FASTEST * this.status.pace));
  }

  show(status) {
    for (const control of [this.play, this.reset, this.speed, this.timeline]) {
      control.disabled = !status.ready;
    }
    this.reseed.disabled = !status.ready || this.host.dataset.seed !== "free";
    this.back.disabled = !status.ready || !status.step;
    this.step.disabled = !status.ready || status.done;
    this.branch.disabled = !status.ready || !status.head;
    if (!status.ready) return;
    this.status = status;
    setText(this.play, status.playing ? "Pause" : "Play");
    setText(this.speedText, `Speed: ${status.speed ? `${compact.format(status.speed)}/s` : "flat out"}`);
    this.showSliders();
    this.showMarks(status);
    showNumbers(this.numbers, status.numbers);
  }

  showSliders() {
    const busy = (input) => input.held || performance.now() - input.movedAt < 400;
    clearTimeout(this.later);
    if (busy(this.speed) || busy(this.timeline)) this.later = setTimeout(() => this.showSliders(), 200);
    if (!busy(this.speed)) this.speed.value = this.notchOf(this.status.speed);
    if (busy(this.timeline)) return;
    this.timeline.max = this.status.head;
    this.timeline.value = this.status.step;
  }

  showMarks({ marks, head }) {
    while (this.marks.children.length > marks.length) this.marks.lastChild.remove();
    marks.forEach((step, index) => {
      const mark = this.marks.children[index] ?? element(this.marks, "i");
      mark.style.left = `${(100 * step) / (head || 1)}%`;
    });
  }
}
