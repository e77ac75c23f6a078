// Fits a figure to its present size and zoom: what is drawn, and how large its markers are.
// A `view` is what Plot.view returns. canvas.py says what the traces' `meta` means.

const MOST_IN_DETAIL = 300; // vertices in view
const CLEAR_SPACING = 8; // pixels; closer grid lines fade, and rows further apart have room for every detail
const SMALLEST_ROW_MARKER = 3.5; // pixels
const LEAST_SCALE = 0.45;
const LEAST_SCALE_WITH_TEXT = 0.65;
const MOST_SCALE = 1.8;
const MANY_POINTS = 5000;

// Leaves out what is more than a screen above or below the view, so that a long list of rows scrolls quickly.
// A trace of lines is taken line by line, each ending in a null, and any other trace point by point.
function nearView(trace, view) {
  const { y } = trace;
  if (!y?.length || trace.meta?.labels || trace.showlegend) return trace;
  const isLines = y.at(-1) === null;
  const kept = [];
  let start = 0;
  while (start < y.length) {
    const end = isLines ? y.indexOf(null, start) + 1 : start + 1;
    const pixels = y.slice(start, isLines ? end - 1 : end).map(view.y);
    const isFar = Math.max(...pixels) < -view.height || Math.min(...pixels) > 2 * view.height;
    if (!isFar) {
      for (let i = start; i < end; i++) kept.push(i);
    }
    start = end;
  }
  return kept.length === y.length ? trace : picked(trace, kept);
}

// Markers fit between a list's rows. Otherwise small ones grow with the zoom, and large ones shrink once a
// sixth of the vertices are closer together than they need.
function markerScale(data, view) {
  if (view.rows) {
    const fitting = Math.max(SMALLEST_ROW_MARKER * view.size, 0.55 * view.pitch);
    return Math.min(view.rows.marker * view.size, fitting) / view.rows.unit;
  }
  const vertices = data.find((trace) => trace.meta?.spacing);
  if (!vertices) return clamp(view.magnified ** 0.25, 1, MOST_SCALE);
  const points = vertices.x.map((x, i) => [view.x(x), view.y(vertices.y[i])]);
  const toNeighbour = points.map(([x, y], i) => {
    const others = points.toSpliced(i, 1);
    return Math.min(...others.map(([otherX, otherY]) => Math.hypot(x - otherX, y - otherY)));
  });
  toNeighbour.sort((one, other) => one - other);
  const tight = toNeighbour[Math.floor(points.length / 6)];
  return clamp(tight / vertices.meta.spacing, LEAST_SCALE, 1);
}

// Details show once few enough vertices are in view, and a grid fades when its lines run together.
function withDetail(data, view) {
  const pointsInView = ({ x, y }) => [...x.keys()].filter((i) => inView(view, view.x(x[i]), view.y(y[i])));
  const vertices = data.find((trace) => trace.meta?.spacing === 0);
  const hasClearRows = view.pitch > CLEAR_SPACING;
  const crowded = vertices && !hasClearRows && pointsInView(vertices).length > MOST_IN_DETAIL;
  return data.map((trace) => {
    if (trace.meta?.grid) {
      const spacing = view.x(trace.meta.grid) - view.x(0);
      return { ...trace, opacity: Math.min(1, spacing / CLEAR_SPACING) };
    }
    if (!vertices || !trace.meta?.detail) return trace;
    return picked(trace, crowded ? [] : pointsInView(trace));
  });
}

function resized(trace, scale) {
  if (!trace.meta?.resize) return trace;
  const times = (size) => (Array.isArray(size) ? size.map(times) : size * scale);
  const result = { ...trace, marker: { ...trace.marker, size: times(trace.marker.size) } };
  if (!trace.text || trace.meta.labels) return result;
  // A number inside a marker shrinks with it, for as long as it can be read.
  if (scale < LEAST_SCALE_WITH_TEXT) return { ...result, mode: "markers" };
  return { ...result, textfont: { ...trace.textfont, size: times(trace.textfont.size) } };
}

// Markers and labels need the view, and very long lines would be slow to draw twice.
function waitsForView(trace) {
  return trace.meta?.resize || trace.x?.length > MANY_POINTS;
}

// The traces as they should look in this view.
function fitToView(data, view) {
  if (!view?.x) {
    const hidden = { x: [null], y: [null], visible: false };
    return data.map((trace) => (waitsForView(trace) ? { ...trace, ...hidden } : trace));
  }
  const scale = markerScale(data, view);
  const isLongList = view.rows && view.magnified > 3;
  const near = isLongList ? data.map((trace) => nearView(trace, view)) : data;
  const sized = withDetail(near, view).map((trace) => resized(trace, scale));
  return withLabels(withScaleBar(sized, view), view);
}
