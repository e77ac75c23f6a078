// Places labels where they touch nothing. still.py does the same for figures that are shown without the player.

const CELL = 3;
const UNCROWDED = 80; // labels in view
const MOST_IN_CROWD = 30;
const MOST_INSISTED = 35; // more names than this would bury the picture
const MOST_TRIED = 400;
const MOST_LINE_CELLS = 5; // enough for an edge to clip a corner of a label, not to run through it
const UNNAMED_PITCH = 4; // pixels; beside rows that run together, a name could be anyone's
const LEAST_PITCH = 0.85; // of the type's size, for every row to be named
const COUNTS = / \([\d,]+ (\+|left out)[^()]*\)$/; // what a name can do without, as in "Bridge (45 + 10)"
const [LINE, MARKER, TEXT] = [1, 2, 4];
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
    if (x0 === x1 || y0 === y1)
      return this.fill([Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)], LINE);
    const steps = Math.min(600, Math.ceil(Math.hypot(x1 - x0, y1 - y0) / CELL)) || 1;
    for (let step = 0; step <= steps; step++) {
      const [x, y] = [x0 + ((x1 - x0) * step) / steps, y0 + ((y1 - y0) * step) / steps];
      this.fill([x, y, x, y], LINE);
    }
  }

  // How many cells of line the box covers. A marker's cell counts as `marker`, and other text is out of bounds.
  cost(box, marker = Infinity) {
    if (box[0] < 0 || box[1] < 0 || box[2] > this.columns * CELL || box[3] > this.rows * CELL) return Infinity;
    let cost = 0;
    this.each(box, (cell) => {
      const kind = this.cells[cell];
      cost += kind & TEXT ? Infinity : kind & MARKER ? marker : kind;
    });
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
      if (mode !== "lines") taken.fill([px - half, py - half, px + half, py + half], MARKER);
      else if (i && x[i - 1] !== null) taken.line(view.x(x[i - 1]), view.y(y[i - 1]), px, py);
    });
  }
  return taken;
}

function textWidth(text, { size, family }) {
  ruler.font = `${text.includes("<b>") ? "bold " : ""}${size}px ${family}`;
  return ruler.measureText(text.replace(/<\/?b>/g, "").replace(/&\w+;/g, "&")).width;
}

// Drops letters from the end of a name, and never its count or a part of an entity or a tag.
function cutToFit(text, font, pixels) {
  if (textWidth(text, font) <= pixels) return text;
  const [, name, end] = text.replace(/<\/?b>/g, "").match(/^(.+?)(?: group)?((?: · [\d,]+)?)$/su);
  const letters = name.match(/&\w+;|./gsu);
  const cut = (dots = "…") => {
    const short = letters.join("") + dots + end;
    return text.startsWith("<b>") ? `<b>${short}</b>` : short;
  };
  if (textWidth(cut(""), font) <= pixels) return cut("");
  while (letters.length > 3 && textWidth(cut(), font) > pixels) letters.pop();
  return cut();
}

// The labels of one trace, as they are placed.
class Labels {
  constructor(trace, taken, view) {
    const { meta, text, textfont } = trace;
    // Where each row has the height of a line of text, every row is named.
    const listed = view.pitch >= LEAST_PITCH * textfont.size;
    const font = { ...textfont, size: listed ? Math.min(textfont.size, view.pitch) : textfont.size, shadow: [] };
    const atRight = meta.margin && !meta.wheel;
    const xs = atRight ? trace.x.map(() => view.right) : trace.x;
    Object.assign(this, { trace, taken, view, listed, font, xs, turned: [] });
    this.waiting = text.map((one, i) => ({ text: one, i, x: view.x(xs[i]), y: view.y(trace.y[i]) }))
      .filter((label) => label.text && inView(view, atRight ? 0 : label.x, label.y));
    const marker = { ...trace.marker, size: [] };
    this.placed = { ...trace, x: [], y: [], text: [], textposition: [], textfont: font, marker };
  }

  gap(i) {
    return this.trace.marker.size[i] / 1.6 + 1; // Plotly's own offset of text from its marker
  }

  best({ text, i, x, y }, spots, marker) {
    const [width, { size }, gap] = [textWidth(text, this.font), this.font, this.gap(i)];
    return spots.map(([position, across, down]) => {
      const [cx, cy] = [x + across * (gap + width / 2), y + down * (gap + size * 0.55)];
      const box = [cx - width / 2, cy - size * 0.42, cx + width / 2, cy + size * 0.42];
      return { position, box, cost: this.taken.cost(box, marker) };
    }).reduce((best, next) => (next.cost < best.cost ? next : best));
  }

  put({ text, i }, { position, box }, halo = false, rim = 1) {
    const { placed, trace } = this;
    this.taken.fill([box[0] - 5 - rim, box[1] - rim, box[2] + 5 + rim, box[3] + rim], TEXT);
    placed.x.push(this.xs[i]);
    placed.y.push(trace.y[i]);
    placed.text.push(text);
    placed.marker.size.push(trace.marker.size[i]);
    placed.textposition.push(position);
    placed.textfont.shadow.push(halo ? Array(4).fill(`0 0 3px ${this.view.paper}`).join() : "none");
  }

  // Nothing lies to the right of the vertex that ends a row.
  placeTips() {
    if (!this.listed) return;
    const isTip = ({ i }) => this.trace.meta.tips?.[i];
    for (const tip of this.waiting.filter(isTip)) {
      const label = { ...tip, text: cutToFit(tip.text, this.font, this.view.width - tip.x - this.gap(tip.i)) };
      this.put(label, this.best(label, [SPOTS[0]]), false, -2);
    }
    this.waiting = this.waiting.filter((label) => !isTip(label));
  }

  // In a wheel, a tip's name starts where the spokes are a line of text apart. If they never are, the clusters
  // are named around the rim instead.
  placeOnSpokes() {
    const { trace: { meta: { wheel, tips, margin } }, view, font } = this;
    if (!wheel?.radius) return;
    const [rim, apart] = [view.x(wheel.radius) - view.x(0), (wheel.spokes * font.size * LEAST_PITCH) / (2 * Math.PI)];
    if (margin) {
      const done = [];
      for (const label of this.waiting.splice(0)) {
        const free = done.every(({ text, x, y }) => text !== label.text && Math.hypot(x - label.x, y - label.y) > font.size);
        if (apart > rim && free && this.turn(label)) done.push(label);
      }
    } else if (apart <= rim) this.waiting = this.waiting.filter((label) => !(tips?.[label.i] && this.turn(label, apart)));
  }

  // Writes outward along a label's spoke, at least `from` pixels from the hub, if it would cost no more than `most`.
  turn(label, from = 0, most = Infinity) {
    const { view, font: { size, family, color }, trace: { meta: { wheel } } } = this;
    const [x0, y0] = [view.x(0), view.y(0)];
    const [tip, scale] = [Math.hypot(label.x - x0, label.y - y0), (view.x(wheel.radius) - x0) / wheel.radius];
    const [across, down, start] = [(label.x - x0) / tip, (label.y - y0) / tip, Math.max(from, tip + this.gap(label.i))];
    const pixel = (radius) => [x0 + radius * across, y0 + radius * down];
    const [x, y] = pixel(start);
    const room = Math.min((across > 0 ? view.width - x : x) / Math.abs(across), (down > 0 ? view.height - y : y) / Math.abs(down));
    if (!inView(view, x, y) || room < 3 * size) return false;
    const text = cutToFit(label.text, this.font, room - 3);
    const width = textWidth(text, this.font);
    const boxes = Array.from({ length: width / 6 }, (_, step) => pixel(start + 6 * step + 5)).map(([u, v]) => [u - 3, v - 3, u + 3, v + 3]);
    if (boxes.reduce((cost, box) => cost + this.taken.cost(box), 0) > most) return false;
    for (const box of boxes) this.taken.fill(box, TEXT);
    const point = (radius) => [(radius * across) / scale, (-radius * down) / scale];
    const [middle, dots] = [point(start + width / 2), start - tip > size ? [point(tip + 5), point(start - 2), [null, null]] : []];
    // Plotly turns no text of a scatter trace, but it does that of a bar, here an unseen one.
    const bar = {
      type: "bar", x: [middle[0]], base: [middle[1] - 1 / scale], y: [2 / scale], width: 2 / scale, marker: { opacity: 0 },
      text: [text], textangle: (Math.atan(down / across) * 180) / Math.PI, textfont: { size, family, color },
      textposition: "inside", insidetextanchor: "middle", constraintext: "none", hoverinfo: "skip", showlegend: false,
    };
    return this.turned.push({ bar, dots });
  }

  get traces() {
    const dots = this.turned.flatMap((name) => name.dots);
    const line = { color: this.font.color, width: 0.5, dash: "1px,3px" };
    const leaders = { x: dots.map(([x]) => x), y: dots.map(([, y]) => y), mode: "lines", line, hoverinfo: "skip", showlegend: false };
    return [this.placed, ...(dots.length ? [leaders] : []), ...this.turned.map(({ bar }) => bar)];
  }

  placeInsisted() {
    const wanted = this.waiting.filter(({ i }) => i < this.trace.meta.insist);
    const insisted = ({ i }) => i < (wanted.length > MOST_INSISTED ? 1 : this.trace.meta.insist);
    // Those in the thick of it have least choice, so they choose first; but the most important one before them.
    const [first, ...rest] = this.waiting.filter(insisted);
    const near = ({ x, y }) => rest.filter((other) => Math.hypot((other.x - x) / 3, other.y - y) < 30).length;
    for (const whole of first ? [first, ...rest.toSorted((a, b) => near(b) - near(a))] : []) {
      const cuts = [Infinity, 7, 4].map((ems) => ({ ...whole, text: cutToFit(whole.text, this.font, ems * this.font.size) }));
      const label = cuts.find((cut) => this.best(cut, SPOTS, 3).cost < Infinity);
      const spot = label && this.best(label, SPOTS, 3);
      if (spot) this.put(label, spot, spot.cost > 0, -1);
    }
    this.waiting = this.waiting.filter((label) => !insisted(label));
  }

  // A cluster offers several rows for its name, and takes the first that is free, cut short if need be.
  placeInMargin() {
    const [offers, named] = [this.trace.meta.margin ? this.waiting.splice(0) : [], new Set()];
    for (const pixels of [Infinity, 8 * this.font.size])
      for (const offer of offers) {
        if (named.has(offer.text)) continue;
        const label = { ...offer, text: cutToFit(offer.text, this.font, pixels) };
        const spot = this.best(label, [SPOTS.at(-1)]);
        if (spot.cost > 0) continue;
        this.put(label, spot, false, 2);
        named.add(offer.text);
      }
  }

  placeOthers(all) {
    const rimmed = all.some((labels) => labels?.trace.meta.margin && labels.turned.length);
    const crowded = this.waiting.length > UNCROWDED;
    const most = this.placed.text.length + (crowded ? MOST_IN_CROWD : UNCROWDED);
    const tried = this.waiting.slice(0, MOST_TRIED);
    for (const label of tried) {
      const [bold, tip] = [label.text.includes("<b>"), this.trace.meta.tips?.[label.i]];
      if (this.placed.text.length >= most || (tip && !bold && this.view.pitch < UNNAMED_PITCH)) continue;
      if (tip && !bold && this.trace.meta.wheel) {
        if (!rimmed) this.turn(label, 0, MOST_LINE_CELLS);
        continue;
      }
      const spot = this.best(label, tip && !bold ? [SPOTS[0]] : SPOTS);
      // A bold name is one that the text speaks of: better across an edge than missing.
      if (spot.cost <= (crowded ? 0 : MOST_LINE_CELLS * (bold ? 4 : 1))) this.put(label, spot, spot.cost > 0, crowded ? 5 : 1);
      else if (COUNTS.test(label.text)) tried.push({ ...label, text: label.text.replace(COUNTS, "") });
    }
  }
}

// The traces with each one's labels placed. Every trace gets its turn before any places a lesser kind.
function withLabels(data, view) {
  if (!data.some((trace) => trace.meta?.labels)) return data;
  const taken = occupancy(data, view);
  const all = data.map((trace) => trace.meta?.labels && new Labels(trace, taken, view));
  for (const turn of ["placeTips", "placeOnSpokes", "placeInsisted", "placeInMargin", "placeOthers"])
    for (const labels of all.filter(Boolean)) labels[turn](all);
  return data.flatMap((trace, i) => all[i]?.traces ?? trace);
}
