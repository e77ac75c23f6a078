// One place for a figure. It keeps its zoom while the figure in it changes.

const SLIDE_MS = 700;
const MOST_SLIDING_POINTS = 6000;

const isRecord = (value) => value?.constructor === Object;

function merged(base, patch = {}) {
  const result = { ...base };
  for (const [key, value] of Object.entries(patch))
    result[key] = isRecord(value) && isRecord(base[key]) ? merged(base[key], value) : value;
  return result;
}

// A copy for Plotly to keep, with colours swapped by the map. Only keys that name a colour are touched.
function recoloured(value, map, isColour = false) {
  if (Array.isArray(value)) return value.map((item) => recoloured(item, map, isColour));
  if (!isRecord(value)) return isColour ? (map[value] ?? value) : value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, recoloured(item, map, /color/.test(key))]));
}

function between(from, to, share) {
  const mix = (old, now) => old?.length !== now?.length ? now
    : now?.map((value, i) => (value === null || old[i] === null ? value : old[i] + (value - old[i]) * share));
  return to.map((trace, i) => ({ ...trace, x: mix(from[i]?.x, trace.x), y: mix(from[i]?.y, trace.y) }));
}

// In large type a picture grows only as far as the window lets it. A small chart needs its room for the text.
function heightOf(height, size) {
  if (size <= 1 || height <= 260) return `${Math.round(height * size)}px`;
  // A picture of middling height shares the window with another.
  const least = height < 380 ? height * 0.85 : height;
  return `clamp(${least}px, ${height / 500} * (100vh - 330px), ${height * size}px)`;
}

// Widens the axis until the last names fit, giving them a third of the figure at most.
function roomAtRight({ meta, xaxis }, width) {
  if (!meta?.room) return {};
  const [low, high] = xaxis.range;
  const wanted = low + (meta.room.x - low) / (1 - Math.min(1 / 3, meta.room.pixels / width));
  return { xaxis: { range: [low, Math.max(high, wanted)] } };
}

class Plot {
  constructor(Plotly, onClick) {
    Object.assign(this, { Plotly, onClick, zoom: null, turn: 0, queue: Promise.resolve() });
    this.graph = element("div", "rg-graph");
    this.graph.role = "img";
    // Plotly keeps a click from moving the focus, which would leave what was typed in a field unsent.
    this.graph.addEventListener("pointerdown", () => document.activeElement?.blur());
    this.note = element("span", "rg-caption");
    this.zoomTools = element("span", "",
      button("Zoom in", "+", () => this.magnify(2)),
      button("Zoom out", "−", () => this.magnify(0.5)),
      button("Fit the whole figure", "Fit", () => this.setZoom(null)));
    const save = (format) => button(`Save as ${format}`, format, () => this.save(format.toLowerCase()));
    this.node = element("figure", "rg-plot", this.graph,
      element("div", "rg-tools", this.note, this.zoomTools, save("SVG"), save("PNG")));
    this.observer = new ResizeObserver(() => {
      const { clientWidth, clientHeight } = this.graph;
      if (this.figure && (clientWidth !== this.width || clientHeight !== this.height)) this.draw();
    });
    this.observer.observe(this.graph);
  }

  show(figure, frame, colours, name) {
    const data = figure.data.map((trace, i) => merged(trace, frame.traces[i]));
    const layout = merged(figure.layout, frame.layout);
    // Many changes of step or setting leave a figure as it is, and drawing is the slow part.
    const look = JSON.stringify([data, layout, colours, frame.height, name]);
    if (look === this.look) return this.queue;
    this.look = look;
    const before = this.figure?.layout.uirevision === layout.uirevision ? this.figure : null;
    if (!before) Object.assign(this, { zoom: null, fresh: true });
    Object.assign(this, { figure: { data, layout }, colours, name });
    this.graph.style.height = heightOf(frame.height, (layout.font?.size ?? 14) / 14);
    this.graph.ariaLabel = layout.meta?.description ?? name;
    this.note.textContent = [layout.meta?.title, layout.meta?.note].filter(Boolean).join(". ");
    this.zoomTools.hidden = !layout.meta?.zoom;
    const points = data.reduce((sum, trace) => sum + (trace.x?.length ?? 0), 0);
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    return frame.slide && before && points < MOST_SLIDING_POINTS && !calm ? this.slide(before.data) : this.draw();
  }

  async slide(from) {
    const [target, began] = [this.figure, performance.now()];
    for (let time = 0; time < 1; time = (performance.now() - began) / SLIDE_MS) {
      if (this.figure !== target) return;
      await this.draw(between(from, target.data, time * time * (3 - 2 * time)));
      await new Promise(requestAnimationFrame);
    }
    await this.draw();
  }

  // Draws run one at a time, and one that has been overtaken is skipped.
  draw(data) {
    const turn = ++this.turn;
    this.queue = this.queue.catch(console.error).then(async () => {
      if (turn !== this.turn || !this.graph.isConnected) return;
      const guess = this.fresh ? null : this.view();
      this.fresh = false;
      await this.react(data, guess);
      const view = this.view();
      const adapts = this.figure.data.some((trace) => trace.meta?.resize);
      if (adapts && view.key !== guess?.key) await this.react(data, view);
      this.listen();
    });
    return this.queue;
  }

  react(data = this.figure.data, view = null) {
    Object.assign(this, { width: this.graph.clientWidth, height: this.graph.clientHeight });
    const zooms = this.figure.layout.meta?.zoom && matchMedia("(pointer: fine)").matches;
    const dragmode = this.zoom ? "pan" : zooms ? "zoom" : false;
    const size = { width: Math.max(this.width, 120), height: Math.max(this.height, 40) };
    const room = roomAtRight(this.figure.layout, size.width);
    const layout = merged(this.figure.layout, { ...size, ...room, ...this.zoom, dragmode, uirevision: undefined });
    const config = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };
    const traces = fitToView(data, view).filter((trace) => trace.x?.length !== 0);
    const figure = recoloured({ data: traces, layout }, this.colours);
    return this.Plotly.react(this.graph, { ...figure, config });
  }

  view() {
    const { xaxis, yaxis } = this.graph._fullLayout ?? {};
    if (!xaxis) return this.graph._fullLayout ? { key: "" } : null;
    const span = (range) => range[1] - range[0];
    const home = this.figure.layout;
    const ratio = (axis, now) => (home[axis]?.range ? span(home[axis].range) / span(now.range) : 1);
    return {
      key: [xaxis.range, yaxis.range, xaxis._length, yaxis._length].join(),
      x: xaxis.l2p, y: yaxis.l2p, width: xaxis._length, height: yaxis._length,
      magnified: ratio("xaxis", xaxis) * ratio("yaxis", yaxis),
    };
  }

  listen() {
    if (this.listening) return;
    this.listening = true;
    this.graph.on("plotly_click", ({ points }) => points[0]?.customdata && this.onClick(points[0].customdata));
    this.graph.on("plotly_relayout", (change) => {
      if (Object.keys(change).some((key) => key.includes(".range["))) this.magnify(1);
    });
    this.graph.on("plotly_doubleclick", () => this.setZoom(null));
  }

  magnify(factor) {
    const scaled = ({ range: [low, high] }) => {
      const [middle, half] = [(low + high) / 2, (high - low) / 2 / factor];
      return { range: [middle - half, middle + half] };
    };
    const { xaxis, yaxis } = this.graph._fullLayout;
    this.setZoom({ xaxis: scaled(xaxis), yaxis: scaled(yaxis) });
  }

  setZoom(zoom) {
    this.zoom = zoom;
    this.draw();
  }

  save(format) {
    const options = { format, width: this.width, height: this.height, scale: format === "png" ? 3 : 1 };
    return this.Plotly.downloadImage(this.graph, { ...options, filename: `rgather-${this.name}` });
  }

  destroy() {
    this.turn++;
    this.figure = null;
    this.observer.disconnect();
    this.Plotly.purge(this.graph);
    this.node.remove();
  }
}
