// Fits a figure to its present size and zoom: marker sizes, detail, and labels that touch nothing.

const CELL = 3;
const MOST_LABELS = 60;
const MOST_TRIED = 400;
const MOST_IN_DETAIL = 300;
const MOST_LINE_CELLS = 5; // enough for an edge to clip a corner of a label, not to run through it
const COUNTS = / \([\d,]+ (\+|left out)[^()]*\)$/; // what a name can do without, as in "Bridge (45 + 10)"
const [LINE, SOLID] = [1, 2];
const SPOTS = [
  ["middle right", 1, 0], ["top center", 0, -1], ["bottom center", 0, 1], ["top left", -1, -1],
  ["bottom left", -1, 1], ["top right", 1, -1], ["bottom right", 1, 1], ["middle left", -1, 0],
];
const ruler = document.createElement("canvas").getContext("2d");

const inView = (view, x, y) => x >= 0 && y >= 0 && x <= view.width && y <= view.height;

class Occupancy {
  constructor(width, height) {
    this.columns = Math.max(1, Math.ceil(width / CELL));
    this.rows = Math.max(1, Math.ceil(height / CELL));
    this.cells = new Uint8Array(this.columns * this.rows);
  }

  each([left, top, right, bottom], visit) {
    const lastRow = Math.min(this.rows - 1, Math.floor(bottom / CELL));
    const lastColumn = Math.min(this.columns - 1, Math.floor(right / CELL));
    for (let row = Math.max(0, Math.floor(top / CELL)); row <= lastRow; row++)
      for (let column = Math.max(0, Math.floor(left / CELL)); column <= lastColumn; column++)
        visit(row * this.columns + column);
  }

  fill(box, kind) {
    this.each(box, (cell) => (this.cells[cell] |= kind));
  }

  line(x0, y0, x1, y1) {
    const steps = Math.min(600, Math.ceil(Math.hypot(x1 - x0, y1 - y0) / CELL)) || 1;
    for (let step = 0; step <= steps; step++) {
      const [x, y] = [x0 + ((x1 - x0) * step) / steps, y0 + ((y1 - y0) * step) / steps];
      this.fill([x, y, x, y], LINE);
    }
  }

  // How many cells of line the box covers, or Infinity if it leaves the plot or covers anything solid.
  cost(box) {
    if (box[0] < 0 || box[1] < 0 || box[2] > this.columns * CELL || box[3] > this.rows * CELL) return Infinity;
    let cost = 0;
    this.each(box, (cell) => (cost += this.cells[cell] & SOLID ? Infinity : this.cells[cell]));
    return cost;
  }
}

function occupancy(data, view) {
  const taken = new Occupancy(view.width, view.height);
  for (const { x, y, mode, marker } of data.filter((trace) => trace.meta?.avoid && trace.visible !== false)) {
    x.forEach((_, i) => {
      if (x[i] === null) return;
      const [px, py] = [view.x(x[i]), view.y(y[i])];
      const half = (marker?.size ?? 0) / 2 - 0.5;
      if (mode !== "lines") taken.fill([px - half, py - half, px + half, py + half], SOLID);
      else if (i && x[i - 1] !== null) taken.line(view.x(x[i - 1]), view.y(y[i - 1]), px, py);
    });
  }
  return taken;
}

function placeLabels(trace, taken, view) {
  const { size, family } = trace.textfont;
  const candidates = trace.text.map((text, i) => ({ text, i, x: view.x(trace.x[i]), y: view.y(trace.y[i]) }))
    .filter(({ x, y }) => inView(view, x, y));
  const crowded = candidates.length > MOST_LABELS;
  const placed = { ...trace, x: [], y: [], text: [], textposition: [], marker: { ...trace.marker, size: [] } };
  const tried = candidates.slice(0, MOST_TRIED);
  for (const { text, i, x, y } of tried) {
    if (placed.text.length >= (crowded ? MOST_LABELS / 4 : MOST_LABELS)) break;
    ruler.font = `${text.includes("<b>") ? "bold " : ""}${size}px ${family}`;
    const width = ruler.measureText(text.replace(/<\/?b>/g, "").replace(/&\w+;/g, "&")).width;
    const gap = trace.marker.size[i] / 1.6 + 1; // Plotly's own offset of text from its marker
    const options = SPOTS.map(([position, across, down]) => {
      const [cx, cy] = [x + across * (gap + width / 2), y + down * (gap + size * 0.55)];
      const box = [cx - width / 2, cy - size * 0.42, cx + width / 2, cy + size * 0.42];
      return { position, box, cost: taken.cost(box) };
    });
    const { position, box, cost } = options.reduce((best, next) => (next.cost < best.cost ? next : best));
    // A bold name is one that the text speaks of: better across an edge than missing.
    if (cost > (crowded ? 0 : MOST_LINE_CELLS * (text.includes("<b>") ? 4 : 1))) {
      if (COUNTS.test(text)) tried.push({ text: text.replace(COUNTS, ""), i, x, y });
      continue;
    }
    taken.fill([box[0] - 6, box[1] - 1, box[2] + 6, box[3] + 1], SOLID);
    placed.x.push(trace.x[i]);
    placed.y.push(trace.y[i]);
    placed.text.push(text);
    placed.marker.size.push(trace.marker.size[i]);
    placed.textposition.push(position);
  }
  return placed;
}

// Large markers shrink when most vertices are closer together than they need. Small ones grow with the zoom.
function markerScale(data, view) {
  const vertices = data.find((trace) => trace.meta?.spacing);
  if (!vertices) return Math.min(2.4, Math.max(1, view.magnified ** 0.25));
  const points = vertices.x.map((x, i) => [view.x(x), view.y(vertices.y[i])]);
  const nearest = points.map(([x, y], i) =>
    Math.min(...points.map(([u, v], j) => (i === j ? Infinity : Math.hypot(x - u, y - v)))));
  const tight = nearest.sort((a, b) => a - b)[Math.floor(nearest.length / 6)];
  return Math.min(1, Math.max(0.45, tight / vertices.meta.spacing));
}

// Details show once few enough vertices are in view, and a grid fades when its lines run together.
function withDetail(data, view) {
  const seen = ({ x, y }) => [...x.keys()].filter((i) => inView(view, view.x(x[i]), view.y(y[i])));
  const vertices = data.find((trace) => trace.meta?.spacing === 0);
  const crowded = vertices && seen(vertices).length > MOST_IN_DETAIL;
  return data.map((trace) => {
    if (trace.meta?.grid) return { ...trace, opacity: Math.min(1, (view.x(trace.meta.grid) - view.x(0)) / 8) };
    if (!vertices || !trace.meta?.detail) return trace;
    const kept = crowded ? [] : seen(trace);
    return { ...trace, x: kept.map((i) => trace.x[i]), y: kept.map((i) => trace.y[i]) };
  });
}

function resized(trace, scale) {
  const times = (size) => (Array.isArray(size) ? size.map(times) : size * scale);
  const result = { ...trace, marker: { ...trace.marker, size: times(trace.marker.size) } };
  if (!trace.text || trace.meta.labels) return result;
  // A number inside a marker shrinks with it, for as long as it can be read.
  if (scale < 0.65) return { ...result, mode: "markers" };
  return { ...result, textfont: { ...trace.textfont, size: times(trace.textfont.size) } };
}

// The traces as they should look in this view. Before there is a view, markers and labels are left out.
function fitToView(data, view) {
  if (!view?.x) return data.map((trace) => (trace.meta?.resize ? { ...trace, visible: false } : trace));
  const scale = markerScale(data, view);
  const sized = withDetail(data, view).map((trace) => (trace.meta?.resize ? resized(trace, scale) : trace));
  let taken;
  return sized.map((trace) =>
    trace.meta?.labels ? placeLabels(trace, (taken ??= occupancy(sized, view)), view) : trace);
}
