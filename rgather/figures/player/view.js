// Fits a figure to its present size and zoom: what is drawn, and how large its markers are.

const MOST_IN_DETAIL = 300;

// A trace with only some of its points. Any list that is as long as `x` has a value for each point.
function picked(value, kept, length = value.x.length) {
  if (Array.isArray(value)) return value.length === length ? kept.map((i) => value[i]) : value;
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, picked(item, kept, length)]));
}

// Leaves out what is more than a screen above or below the view, so that a long list of rows scrolls quickly.
function nearView(trace, view) {
  const { y } = trace;
  if (!y?.length || trace.meta?.labels || trace.showlegend) return trace;
  const [kept, parted] = [[], y.at(-1) === null];
  for (let start = 0, end = 0; start < y.length; start = end) {
    end = parted ? y.indexOf(null, start) + 1 : start + 1;
    const pixels = y.slice(start, end - parted).map(view.y);
    if (Math.max(...pixels) < -view.height || Math.min(...pixels) > 2 * view.height) continue;
    for (let i = start; i < end; i++) kept.push(i);
  }
  return kept.length === y.length ? trace : picked(trace, kept);
}

// Large markers shrink when most vertices are closer together than they need. Small ones grow with the zoom.
function markerScale(data, view) {
  const vertices = data.find((trace) => trace.meta?.spacing);
  if (view.rows) return Math.min(view.rows.marker * view.size, Math.max(3.5 * view.size, 0.55 * view.pitch)) / view.rows.unit;
  if (!vertices) return Math.min(1.8, Math.max(1, view.magnified ** 0.25));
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
  const crowded = vertices && !(view.pitch > 8) && seen(vertices).length > MOST_IN_DETAIL;
  return data.map((trace) => {
    if (trace.meta?.grid) return { ...trace, opacity: Math.min(1, (view.x(trace.meta.grid) - view.x(0)) / 8) };
    if (!vertices || !trace.meta?.detail) return trace;
    return picked(trace, crowded ? [] : seen(trace));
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
  const near = view.rows && view.magnified > 3 ? data.map((trace) => nearView(trace, view)) : data;
  return withLabels(withDetail(near, view).map((trace) => (trace.meta?.resize ? resized(trace, scale) : trace)), view);
}
