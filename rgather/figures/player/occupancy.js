// Which parts of a plot are drawn on, so that labels can keep off them. A box is [left, top, right, bottom].

const CELL = 3; // pixels along the side of the squares that are recorded
const MOST_STEPS_IN_LINE = 600;
const Ink = { LINE: 1, MARKER: 2, TEXT: 4 };

const inView = (view, x, y) => x >= 0 && y >= 0 && x <= view.width && y <= view.height;
const boxAround = (x, y, across, down) => [x - across, y - down, x + across, y + down];

class Occupancy {
  // Starts with the traces that ask to be avoided.
  constructor(data, view) {
    this.columns = Math.max(1, Math.ceil(view.width / CELL));
    this.rows = Math.max(1, Math.ceil(view.height / CELL));
    this.cells = new Uint8Array(this.columns * this.rows);
    for (const trace of data) {
      if (trace.meta?.avoid && trace.visible !== false) this.addTrace(trace, view);
    }
  }

  addTrace({ x, y, mode, marker }, view) {
    const half = (marker?.size ?? 0) / 2 - 0.5;
    for (let i = 0; i < x.length; i++) {
      if (x[i] === null) continue;
      const here = [view.x(x[i]), view.y(y[i])];
      if (mode !== "lines") {
        this.fill(boxAround(...here, half, half), Ink.MARKER);
      } else if (i > 0 && x[i - 1] !== null) {
        this.addLine([view.x(x[i - 1]), view.y(y[i - 1])], here);
      }
    }
  }

  // A level or upright line is one box. A slanting one is a chain of points.
  addLine([x0, y0], [x1, y1]) {
    if (x0 === x1 || y0 === y1) {
      this.fill([Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)], Ink.LINE);
      return;
    }
    const steps = Math.min(MOST_STEPS_IN_LINE, Math.ceil(Math.hypot(x1 - x0, y1 - y0) / CELL));
    for (let step = 0; step <= steps; step++) {
      const x = x0 + ((x1 - x0) * step) / steps;
      const y = y0 + ((y1 - y0) * step) / steps;
      this.fill([x, y, x, y], Ink.LINE);
    }
  }

  eachCell([left, top, right, bottom], visit) {
    const firstRow = Math.max(0, Math.floor(top / CELL));
    const lastRow = Math.min(this.rows - 1, Math.floor(bottom / CELL));
    const firstColumn = Math.max(0, Math.floor(left / CELL));
    const lastColumn = Math.min(this.columns - 1, Math.floor(right / CELL));
    for (let row = firstRow; row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) visit(row * this.columns + column);
    }
  }

  fill(box, ink) {
    this.eachCell(box, (cell) => {
      this.cells[cell] |= ink;
    });
  }

  // How many cells of line the box covers. A marker's cell counts as `markerCost`, and text is out of bounds.
  cost(box, markerCost = Infinity) {
    const [left, top, right, bottom] = box;
    if (left < 0 || top < 0 || right > this.columns * CELL || bottom > this.rows * CELL) return Infinity;
    let cost = 0;
    this.eachCell(box, (cell) => {
      const ink = this.cells[cell];
      if (ink & Ink.TEXT) cost = Infinity;
      else if (ink & Ink.MARKER) cost += markerCost;
      else if (ink & Ink.LINE) cost += 1;
    });
    return cost;
  }
}
