// Places labels where they touch nothing, at the present size and zoom. The rest wait for a closer look.

const CELL = 3;
const MOST_LABELS = 60;
const [LINE, SOLID] = [1, 2];
const SPOTS = [
  ["middle right", 1, 0], ["top center", 0, -1], ["bottom center", 0, 1], ["top left", -1, -1],
  ["bottom left", -1, 1], ["top right", 1, -1], ["bottom right", 1, 1], ["middle left", -1, 0],
];
const ruler = document.createElement("canvas").getContext("2d");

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
      const half = (marker?.size ?? 0) / 2 - 1;
      if (mode !== "lines") taken.fill([px - half, py - half, px + half, py + half], SOLID);
      else if (i && x[i - 1] !== null) taken.line(view.x(x[i - 1]), view.y(y[i - 1]), px, py);
    });
  }
  return taken;
}

function placeLabels(trace, taken, view) {
  const { size, family } = trace.textfont;
  const gap = trace.marker.size / 1.6 + 1; // Plotly's own offset of text from its marker
  const inView = trace.text.map((text, i) => ({ text, i, x: view.x(trace.x[i]), y: view.y(trace.y[i]) }))
    .filter(({ x, y }) => x >= 0 && y >= 0 && x <= view.width && y <= view.height);
  const crowded = inView.length > MOST_LABELS;
  const placed = { ...trace, x: [], y: [], text: [], textposition: [] };
  for (const { text, i, x, y } of inView) {
    if (placed.text.length >= (crowded ? MOST_LABELS / 4 : MOST_LABELS)) break;
    ruler.font = `${text.includes("<b>") ? "bold " : ""}${size}px ${family}`;
    const width = ruler.measureText(text.replace(/<\/?b>/g, "").replace(/&\w+;/g, "&")).width;
    const options = SPOTS.map(([position, across, down]) => {
      const [cx, cy] = [x + across * (gap + width / 2), y + down * (gap + size * 0.6)];
      const box = [cx - width / 2, cy - size / 2, cx + width / 2, cy + size / 2];
      return { position, box, cost: taken.cost(box) };
    });
    const { position, box, cost } = options.reduce((best, next) => (next.cost < best.cost ? next : best));
    if (cost === Infinity || (crowded && cost)) continue;
    taken.fill([box[0] - 3, box[1] - 1, box[2] + 3, box[3] + 1], SOLID);
    placed.x.push(trace.x[i]);
    placed.y.push(trace.y[i]);
    placed.text.push(text);
    placed.textposition.push(position);
  }
  return placed;
}

// The traces as they should look in this view. Before there is a view, labels are left out.
function fitToView(data, view) {
  if (!view) return data.map((trace) => (trace.meta?.labels ? { ...trace, visible: false } : trace));
  const growth = Math.min(2.4, Math.max(1, view.magnified ** 0.25));
  const grown = data.map((trace) =>
    trace.meta?.grow ? { ...trace, marker: { ...trace.marker, size: trace.marker.size * growth } } : trace);
  let taken;
  return grown.map((trace) =>
    trace.meta?.labels ? placeLabels(trace, (taken ??= occupancy(grown, view)), view) : trace);
}
