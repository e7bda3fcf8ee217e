// The lesson page's components. Streamlit runs this file by itself, whenever its data changes.
const scrolled = (window.lessonScrolls ??= {});
const puzzles = new WeakMap();

export default function ({ data, parentElement, setStateValue }) {
  if (data.occasion) {
    if (scrolled[data.place] === data.occasion) return;
    scrolled[data.place] = data.occasion;
    const lab = parentElement.closest(".st-key-lesson-lab");
    // The lab has its height only once its panel is there.
    if (lab) setTimeout(() => lab.scrollIntoView({ behavior: "smooth" }), 300);
    else parentElement.closest("[data-testid=stMain]").scrollTo(0, 0);
    return;
  }
  if (!puzzles.has(parentElement)) {
    const module = import(`${location.origin}${data.prefix}/assets/puzzle.js`);
    puzzles.set(parentElement, module.then(({ Puzzle }) => new Puzzle(parentElement, data)));
  }
  puzzles.get(parentElement).then((puzzle) => puzzle.update(data, (answer) => setStateValue("answer", answer)));
}
