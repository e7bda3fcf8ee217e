// Space, the arrows and R drive the transport, unless the focus is on something that uses the key.
const TYPING = `textarea, select, [contenteditable], [role=listbox], [role=menu], [role=dialog],
  [data-testid=stDataFrame], input:not([type=range], [type=checkbox], [type=radio], [readonly])`;
const PRESSED = "button, summary, [type=checkbox], [type=radio], [role=button], [role=tab]";
const MOVED = "[type=range], [type=radio], [role=slider], [role=tab], [readonly], .live-chart canvas, .live-scrolling";
const KEYS = {
  " ": ["play", `${TYPING}, ${PRESSED}`],
  arrowleft: ["back", `${TYPING}, ${MOVED}`],
  arrowright: ["step", `${TYPING}, ${MOVED}`],
  r: ["reset", TYPING],
};

let driven;

// `buttons` has play, back, step and reset. The newest on the page get the keys.
export function driveByKeys(buttons) {
  driven = buttons;
}

function obey(event) {
  const [name, users] = KEYS[event.key?.toLowerCase()] ?? [];
  if (!name || !driven?.play.isConnected || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.composedPath()[0].closest?.(users)) return;
  event.preventDefault();
  event.stopPropagation(); // Streamlit has a use of its own for R
  if (!event.repeat || event.key.startsWith("Arrow")) driven[name].click();
}

window.addEventListener("keydown", obey, { capture: true });
