// Streamlit calls this on mounting and whenever the data or the theme changes.
const mounted = new WeakMap();

export default function ({ data, parentElement, setTriggerValue }) {
  let slot = mounted.get(parentElement);
  if (!slot) {
    const host = parentElement.appendChild(document.createElement("div"));
    host.className = data.transport ? "live live-main" : "live";
    const module = import(`${location.origin}${data.prefix}/assets/panel.js`);
    slot = { host, panel: module.then(({ Panel }) => new Panel(host)) };
    mounted.set(parentElement, slot);
  }
  if (data.seed) slot.host.dataset.seed = data.seed;
  if (data.height) slot.host.style.setProperty("--height", `${data.height}px`);
  slot.panel.then((panel) => panel.update(data, () => setTriggerValue("outdated", Date.now())));
  return () => {
    mounted.delete(parentElement);
    slot.panel.then((panel) => panel.destroy());
    slot.host.remove();
  };
}
