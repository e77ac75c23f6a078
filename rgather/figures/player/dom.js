// Small builders. Text always goes in as text, never as markup.

function element(tag, className = "", ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

const ICONS = {
  first: "M6 5h2v14H6zM19 5v14L9 12z",
  back: "M15.4 5.4 14 4l-8 8 8 8 1.4-1.4L8.8 12z",
  play: "M8 5v14l11-7z",
  pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  next: "M8.6 5.4 10 4l8 8-8 8-1.4-1.4 6.6-6.6z",
  last: "M16 5h2v14h-2zM5 5v14l10-7z",
};

function icon(name) {
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  const path = document.createElementNS(namespace, "path");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", ICONS[name]);
  svg.append(path);
  return svg;
}

function button(name, content, action) {
  const node = element("button", "", content);
  Object.assign(node, { type: "button", title: name, ariaLabel: name, onclick: action });
  return node;
}

function factNode([label, value, note, tone]) {
  const parts = [element("dt", "", label), element("dd", "rg-value", value)];
  if (note) parts.push(element("dd", `rg-note rg-${tone}`, note));
  return element("div", "", ...parts);
}

function tableNode({ title, columns, rows, current, folded }, open) {
  const line = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell)));
  const body = element("tbody", "", ...rows.map((cells) => line("td", cells)));
  if (current != null) body.children[current]?.setAttribute("aria-current", "step");
  const table = element("table", "", element("thead", "", line("th", columns)), body);
  const scroller = element("div", "rg-table", table);
  Object.assign(scroller, { tabIndex: 0, role: "group", ariaLabel: title });
  if (!folded) return scroller;
  const details = element("details", "", element("summary", "", title), scroller);
  details.open = open;
  return details;
}
