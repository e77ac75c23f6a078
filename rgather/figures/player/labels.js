// Places labels where they touch nothing. fixed_labels.py does the same for figures shown without the player.

const UNCROWDED = 80; // with more labels in view, only a few are shown, and only on blank paper
const MOST_IN_CROWD = 30;
const MOST_INSISTED = 35; // more names than this would bury the picture
const MOST_TRIED = 400;
const MOST_LINE_CELLS = 5; // enough for an edge to clip a corner of a label, not to run through it
const MOST_LINE_CELLS_IF_BOLD = 20; // a name that the text speaks of is better across an edge than missing
const INSISTED_MARKER_COST = 3;
const UNNAMED_PITCH = 4; // pixels; beside rows that run together, a name could be anyone's
const LEAST_PITCH = 0.85; // of the type's size, for every row to be named
const SPACE_BESIDE = 5; // pixels
const COUNTS = / \([\d,]+ (\+|left out)[^()]*\)$/; // what a name can do without, as in "Bridge (45 + 10)"
// Plotly's text positions, the best first, each with its direction [across, down] from the point.
const DIRECTIONS = {
  "middle right": [1, 0],
  "top center": [0, -1],
  "bottom center": [0, 1],
  "top left": [-1, -1],
  "bottom left": [-1, 1],
  "top right": [1, -1],
  "bottom right": [1, 1],
  "middle left": [-1, 0],
};
const ANYWHERE = Object.keys(DIRECTIONS);

// The labels of one trace, as they are placed. A label is its text, its point's index i, and its pixel x, y.
class Labels {
  constructor(trace, taken, view) {
    const { meta, textfont } = trace;
    Object.assign(this, { trace, meta, taken, view });
    this.namesEveryRow = view.pitch >= LEAST_PITCH * textfont.size;
    const size = this.namesEveryRow ? Math.min(textfont.size, view.pitch) : textfont.size;
    this.font = { ...textfont, size, shadow: [] };
    this.spokes = meta.wheel?.radius ? new SpokeNames(meta.wheel, this.font, taken, view) : null;
    const atRight = meta.margin && !meta.wheel;
    this.xs = atRight ? trace.x.map(() => view.right) : trace.x;
    this.waiting = trace.text
      .map((text, i) => ({ text, i, x: view.x(this.xs[i]), y: view.y(trace.y[i]) }))
      .filter((label) => label.text && inView(view, atRight ? 0 : label.x, label.y));
    const marker = { ...trace.marker, size: [] };
    this.placed = { ...trace, x: [], y: [], text: [], textposition: [], textfont: this.font, marker };
  }

  get traces() {
    return [this.placed, ...(this.spokes?.traces ?? [])];
  }

  get hasNamesOnRim() {
    return this.meta.margin && this.spokes?.bars.length > 0;
  }

  isTip(label) {
    return this.meta.tips?.[label.i];
  }

  // Plotly's own offset of a text from its point.
  gap(label) {
    return this.trace.marker.size[label.i] / 1.6 + 1;
  }

  cut(label, pixels) {
    return { ...label, text: cutToFit(label.text, this.font, pixels) };
  }

  // Removes the labels that pass the test from those that wait, and returns them.
  take(test) {
    const taken = this.waiting.filter(test);
    this.waiting = this.waiting.filter((label) => !test(label));
    return taken;
  }

  bestSpot(label, positions, markerCost) {
    const halfWidth = textWidth(label.text, this.font) / 2;
    const halfLine = this.font.size * 0.55;
    const halfLetter = this.font.size * 0.42;
    const gap = this.gap(label);
    const spots = positions.map((position) => {
      const [across, down] = DIRECTIONS[position];
      const x = label.x + across * (gap + halfWidth);
      const y = label.y + down * (gap + halfLine);
      const box = boxAround(x, y, halfWidth, halfLetter);
      return { position, box, cost: this.taken.cost(box, markerCost) };
    });
    return spots.reduce((best, next) => (next.cost < best.cost ? next : best));
  }

  // `clearance` is the pixels kept blank around the label. A halo keeps it legible across a line.
  put({ text, i }, { position, box }, { clearance, halo = false }) {
    const { placed, trace } = this;
    const [left, top, right, bottom] = box;
    const beside = SPACE_BESIDE + clearance;
    this.taken.fill([left - beside, top - clearance, right + beside, bottom + clearance], Ink.TEXT);
    placed.x.push(this.xs[i]);
    placed.y.push(trace.y[i]);
    placed.text.push(text);
    placed.marker.size.push(trace.marker.size[i]);
    placed.textposition.push(position);
    placed.textfont.shadow.push(halo || this.meta.halo ? haloIn(this.view) : "none");
  }

  // Nothing lies to the right of the vertex that ends a row.
  placeTips() {
    if (!this.namesEveryRow) return;
    for (const tip of this.take((label) => this.isTip(label))) {
      const label = this.cut(tip, this.view.width - tip.x - this.gap(tip));
      this.put(label, this.bestSpot(label, ["middle right"]), { clearance: -2 });
    }
  }

  // In a wheel, a tip's name starts where the spokes are a line of text apart. If they never are, the clusters
  // are named around the rim instead.
  placeOnSpokes() {
    const { spokes, font } = this;
    if (!spokes) return;
    const leastRadius = (this.meta.wheel.spokes * font.size * LEAST_PITCH) / (2 * Math.PI);
    const tipsFit = leastRadius <= spokes.rim;
    if (this.meta.margin) {
      const offers = this.take(() => true);
      if (!tipsFit) this.placeOnRim(offers);
    } else if (tipsFit) {
      for (const tip of this.take((label) => this.isTip(label))) {
        if (!spokes.write(tip, this.gap(tip), { leastRadius })) this.waiting.push(tip);
      }
      this.waiting.sort((one, other) => one.i - other.i);
    }
  }

  placeOnRim(offers) {
    const written = [];
    for (const offer of offers) {
      const clashes = ({ text, x, y }) => text === offer.text || Math.hypot(x - offer.x, y - offer.y) <= this.font.size;
      if (!written.some(clashes) && this.spokes.write(offer, this.gap(offer))) written.push(offer);
    }
  }

  // The names that must be shown may cross lines and markers, and are cut short if need be.
  placeInsisted() {
    const wanted = this.waiting.filter(({ i }) => i < this.meta.insist).length;
    const insisted = wanted > MOST_INSISTED ? 1 : this.meta.insist;
    const [first, ...rest] = this.take(({ i }) => i < insisted);
    if (!first) return;
    // Those in the thick of it have least choice, so they choose first; but the most important one before them.
    const neighbours = ({ x, y }) => rest.filter((other) => Math.hypot((other.x - x) / 3, other.y - y) < 30).length;
    for (const whole of [first, ...rest.toSorted((one, other) => neighbours(other) - neighbours(one))]) {
      for (const ems of [Infinity, 7, 4]) {
        const label = this.cut(whole, ems * this.font.size);
        const spot = this.bestSpot(label, ANYWHERE, INSISTED_MARKER_COST);
        if (spot.cost === Infinity) continue;
        this.put(label, spot, { clearance: 1, halo: spot.cost > 0 });
        break;
      }
    }
  }

  // A cluster offers several rows for its name, and takes the first that is free, cut short if need be.
  placeInMargin() {
    if (!this.meta.margin) return;
    const offers = this.take(() => true);
    const named = new Set();
    for (const ems of [Infinity, 8]) {
      for (const offer of offers) {
        if (named.has(offer.text)) continue;
        const label = this.cut(offer, ems * this.font.size);
        const spot = this.bestSpot(label, ["middle left"]);
        if (spot.cost > 0) continue;
        this.put(label, spot, { clearance: 2 });
        named.add(offer.text);
      }
    }
  }

  placeOthers(rimIsTaken) {
    const crowded = this.waiting.length > UNCROWDED;
    const most = this.placed.text.length + (crowded ? MOST_IN_CROWD : UNCROWDED);
    const queue = this.waiting.slice(0, MOST_TRIED);
    for (const label of queue) {
      if (this.placed.text.length >= most) return;
      const isPlainTip = this.isTip(label) && !isBold(label.text);
      if (isPlainTip && this.view.pitch < UNNAMED_PITCH) continue;
      if (isPlainTip && this.meta.wheel) {
        if (!rimIsTaken) this.spokes?.write(label, this.gap(label), { mostCost: MOST_LINE_CELLS });
        continue;
      }
      const spot = this.bestSpot(label, isPlainTip ? ["middle right"] : ANYWHERE);
      if (spot.cost <= mostCost(label, crowded)) {
        this.put(label, spot, { clearance: crowded ? 5 : 1, halo: spot.cost > 0 });
      } else if (COUNTS.test(label.text)) {
        queue.push({ ...label, text: label.text.replace(COUNTS, "") });
      }
    }
  }
}

function mostCost(label, crowded) {
  if (crowded) return 0;
  return isBold(label.text) ? MOST_LINE_CELLS_IF_BOLD : MOST_LINE_CELLS;
}

// The traces with each one's labels placed. Every trace gets its turn before any places a lesser kind.
function withLabels(data, view) {
  const labelled = data.filter((trace) => trace.meta?.labels);
  if (!labelled.length) return data;
  const taken = new Occupancy(data, view);
  const labelsOf = new Map(labelled.map((trace) => [trace, new Labels(trace, taken, view)]));
  const all = [...labelsOf.values()];
  for (const labels of all) labels.placeTips();
  for (const labels of all) labels.placeOnSpokes();
  for (const labels of all) labels.placeInsisted();
  for (const labels of all) labels.placeInMargin();
  const rimIsTaken = all.some((labels) => labels.hasNamesOnRim);
  for (const labels of all) labels.placeOthers(rimIsTaken);
  return data.flatMap((trace) => labelsOf.get(trace)?.traces ?? trace);
}
