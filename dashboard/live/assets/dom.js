// Text is only ever set as text, so a name from a file cannot become markup.
export function element(parent, tag, properties = {}, attributes = {}) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return parent.appendChild(node);
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function save(href, download) {
  Object.assign(document.createElement("a"), { href, download }).click();
}

export function showNumbers(list, numbers) {
  while (list.children.length > numbers.length) list.lastChild.remove();
  numbers.forEach(([label, value], index) => {
    const item = list.children[index] ?? element(list, "div");
    setText(item.children[0] ?? element(item, "dt"), label);
    setText(item.children[1] ?? element(item, "dd"), value);
  });
}

export function themeOf(node) {
  const style = getComputedStyle(node);
  const read = (name) => style.getPropertyValue(`--st-${name}`).trim();
  const scale = +style.getPropertyValue("--live-scale") || 1;
  return { ink: read("text-color"), paper: read("background-color"), font: read("font"), scale };
}
