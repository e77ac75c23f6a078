// Names that run outward along the spokes of a radial drawing, whose hub is the point (0, 0).

const SPOKE_STEP = 6; // pixels; a turned name takes up a chain of boxes of this size
const UNLISTED = { hoverinfo: "skip", showlegend: false };

class SpokeNames {
  // `wheel` has the number of spokes, and the radius in the data's units.
  constructor(wheel, font, taken, view) {
    Object.assign(this, { font, taken, view });
    this.hub = { x: view.x(0), y: view.y(0) };
    this.rim = view.x(wheel.radius) - this.hub.x;
    this.pixelsPerUnit = this.rim / wheel.radius;
    this.bars = [];
    // Dotted lines from tips to names that start further out.
    this.leaders = [];
  }

  // Writes a label's name if there is room and it costs no more than `mostCost`. Returns whether it did.
  // The name starts `gap` pixels beyond the label's point, and at least `leastRadius` from the hub.
  write(label, gap, { leastRadius = 0, mostCost = Infinity } = {}) {
    const { view, font, hub } = this;
    const radius = Math.hypot(label.x - hub.x, label.y - hub.y);
    const across = (label.x - hub.x) / radius;
    const down = (label.y - hub.y) / radius;
    const pixelAt = (distance) => [hub.x + distance * across, hub.y + distance * down];
    const pointAt = (distance) => [(distance * across) / this.pixelsPerUnit, (-distance * down) / this.pixelsPerUnit];

    const start = Math.max(leastRadius, radius + gap);
    const [x, y] = pixelAt(start);
    const roomAcross = (across > 0 ? view.width - x : x) / Math.abs(across);
    const roomDown = (down > 0 ? view.height - y : y) / Math.abs(down);
    const room = Math.min(roomAcross, roomDown);
    if (!inView(view, x, y) || room < 3 * font.size) return false;

    const text = cutToFit(label.text, font, room - 3);
    const width = textWidth(text, font);
    const boxes = Array.from({ length: width / SPOKE_STEP }, (_, step) => {
      const centre = pixelAt(start + SPOKE_STEP * step + 5);
      return boxAround(...centre, SPOKE_STEP / 2, SPOKE_STEP / 2);
    });
    const cost = boxes.reduce((sum, box) => sum + this.taken.cost(box), 0);
    if (cost > mostCost) return false;

    for (const box of boxes) this.taken.fill(box, Ink.TEXT);
    const degrees = (Math.atan(down / across) * 180) / Math.PI;
    this.bars.push(this.turnedText(text, pointAt(start + width / 2), degrees));
    if (start - radius > font.size) this.leaders.push(pointAt(radius + 5), pointAt(start - 2), [null, null]);
    return true;
  }

  // Plotly turns no text of a scatter trace, but it does that of a bar, here a tiny unseen one.
  turnedText(text, [x, y], degrees) {
    const { size, family, color } = this.font;
    const pixel = 1 / this.pixelsPerUnit;
    return {
      type: "bar",
      x: [x],
      base: [y - pixel],
      y: [2 * pixel],
      width: 2 * pixel,
      marker: { opacity: 0 },
      text: [text],
      textangle: degrees,
      textfont: { size, family, color },
      textposition: "inside",
      insidetextanchor: "middle",
      constraintext: "none",
      ...UNLISTED,
    };
  }

  get traces() {
    if (!this.leaders.length) return this.bars;
    const leaders = {
      x: this.leaders.map(([x]) => x),
      y: this.leaders.map(([, y]) => y),
      mode: "lines",
      line: { color: this.font.color, width: 0.5, dash: "1px,3px" },
      ...UNLISTED,
    };
    return [leaders, ...this.bars];
  }
}
