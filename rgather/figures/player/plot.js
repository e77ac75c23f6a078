// One place for a figure. It keeps its zoom while the figure in it changes.

const SLIDE_MS = 700;
const MOST_SLIDING_POINTS = 6000;
const MOST_SAVED = 40_000;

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

// `zoom` is null for the whole figure, ranges {x, y} for a part, or for a list of rows at the height that
// their names need, the row at the {top} or in the {centre}.
class Plot {
  constructor(Plotly, onClick, onView) {
    Object.assign(this, { Plotly, onClick, onView, zoom: null, turn: 0, queue: Promise.resolve() });
    this.graph = element("div", "rg-graph");
    this.graph.role = "img";
    // Plotly keeps a click from moving the focus, which would leave what was typed in a field unsent.
    this.graph.addEventListener("pointerdown", () => document.activeElement?.blur());
    // The figure stays put while the browser scrolls an empty block, so its legend and axis stay in view.
    this.runway = element("div");
    this.scroller = element("div", "rg-scroller", this.graph, this.runway);
    Object.assign(this.scroller, { role: "group", ariaLabel: "The picture", onscroll: () => this.scrolled() });
    this.note = element("span", "rg-caption");
    this.names = button("Name every row", "Names", () => this.setZoom(this.zoom ? { centre: middle(this.seen.y) } : { top: 1 }));
    this.full = button("Full window", "Full window", () => this.fillWindow(!this.node.popover));
    this.zoomTools = element("span", "", this.names,
      button("Zoom in", "+", () => this.magnify(2)),
      button("Zoom out", "−", () => this.magnify(0.5)),
      button("Fit the whole figure", "Fit", () => this.setZoom(null)), this.full);
    const save = (format) => button(`Save as ${format}`, format, () => this.save(format.toLowerCase()));
    this.node = element("figure", "rg-plot", this.scroller,
      element("div", "rg-tools", this.note, this.zoomTools, save("SVG"), save("PNG")));
    this.node.ontoggle = ({ newState }) => newState === "closed" && this.fillWindow(false);
    this.observer = new ResizeObserver(() => {
      const { clientWidth, clientHeight } = this.graph;
      if (this.figure && (clientWidth !== this.width || clientHeight !== this.height)) this.draw();
    });
    this.observer.observe(this.graph);
  }

  // `alone` says that the figure need not share the window with controls, `stacked` that it shares it with
  // another figure, and `asks` that an outline can get more detail.
  show(figure, frame, { colours, alone, stacked, asks }) {
    const data = figure.data.map((trace, i) => merged(trace, frame.traces[i]));
    const layout = merged(figure.layout, frame.layout);
    // Many changes of step or setting leave a figure as it is, and drawing is the slow part.
    const look = JSON.stringify([data, layout, colours, frame.height, frame.figure, stacked]);
    if (look === this.look) return this.queue;
    const before = this.figure?.layout.uirevision === layout.uirevision ? this.figure : null;
    const [meta, size] = [layout.meta ?? {}, (layout.font?.size ?? 14) / 14];
    Object.assign(this, { look, figure: { data, layout }, meta, size, colours, name: frame.figure, asks, detail: null });
    if (!before) Object.assign(this, { zoom: meta.rows && alone && !meta.note && !frame.half ? { top: 1 } : null, fresh: true });
    // What has just been clicked is in view already, and should not move away from under the pointer.
    const moved = meta.goto && `${meta.goto.at}` !== `${before?.layout.meta.goto?.at}`;
    if (moved && !(before && `${meta.goto.at}` === this.clicked)) this.goTo(meta.goto, before && this.seen);
    this.clicked = null;
    // Going to a vertex scrolls the rows and not the page, so that what the page says of it stays in view.
    if (!meta.goto) this.sought = false;
    this.scroller.style.height = meta.large && alone ? heightAlone(frame.height, size, meta, !this.sought) : heightOf(frame.height, size, stacked);
    this.graph.ariaLabel = meta.description ?? this.name;
    this.zoomTools.hidden = !meta.zoom;
    const points = data.reduce((sum, trace) => sum + (trace.x?.length ?? 0), 0);
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    return frame.slide && before && points < MOST_SLIDING_POINTS && !calm ? this.slide(before.data) : this.draw();
  }

  // More of an outline's vertices, as text from the server.
  showDetail(text) {
    if (!this.asks || text === this.detail?.text) return this.queue;
    this.detail = text ? { text, ...JSON.parse(text) } : null;
    return this.draw();
  }

  goTo({ at, x, y }, seen) {
    this.sought = true;
    if (this.meta.rows) {
      const legible = seen && this.beyond && this.names.hidden && seen.y[0] < y[0] && y[1] < seen.y[1] && !this.zoom?.x;
      if (!legible) this.zoom = { centre: span(y) * this.meta.rows.pitch < 250 ? middle(y) : at[1] };
      return;
    }
    const { xaxis, yaxis } = this.figure.layout;
    const whole = Math.max(span(xaxis.range), span(yaxis.range));
    const side = Math.max(1.6 * span(x), 1.6 * span(y), whole / (this.meta.note ? 20 : 3));
    this.zoom = side < whole ? { x: around(middle(x), side), y: around(middle(y), side) } : null;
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
      Object.assign(this, { width: this.graph.clientWidth, height: this.graph.clientHeight });
      const adapts = this.figure.data.some((trace) => trace.meta?.resize);
      // What is drawn depends on the size of the plot, which is known only once the legend has been drawn.
      let view = this.fresh ? null : this.view();
      this.fresh = false;
      for (let pass = 0; pass < 3; pass++) {
        await this.Plotly.react(this.graph, this.drawn(view, data));
        if (!this.figure) return;
        const [used, next] = [view, (view = this.view())];
        if (!adapts || next.key === used?.key) break;
      }
      this.settle(view);
    });
    return this.queue;
  }

  // The ranges to show on a plot of this height.
  ranges(height, zoom = this.zoom) {
    const { layout } = this.figure;
    const { rows } = this.meta;
    let y = zoom?.y ?? layout.yaxis?.range;
    if (rows && zoom) {
      const length = height / rows.pitch;
      y = within(zoom.y ?? around(zoom.centre ?? zoom.top - length / 2, length), layout.yaxis.range);
    }
    return { x: zoom?.x ?? rangeWithRoom(layout, Math.max(this.width, 120), rows && height / span(y)), y };
  }

  view(zoom = this.zoom, taller = 0) {
    const { xaxis, yaxis } = this.graph._fullLayout ?? {};
    if (!xaxis) return this.graph._fullLayout ? { key: "" } : null;
    const [{ layout }, { rows }] = [this.figure, this.meta];
    const [width, height] = [xaxis._length, yaxis._length + taller];
    // Plotly has the last word on other axes: it widens one of a map's to keep the scale.
    const { x, y } = rows ? this.ranges(height, zoom) : { x: xaxis.range, y: yaxis.range };
    const ratio = (axis, range) => (layout[axis]?.range ? span(layout[axis].range) / span(range) : 1);
    return {
      key: [x, y, width, height].join(), ranges: { x, y }, width, height, rows, size: this.size, right: x[1],
      x: (value) => ((value - x[0]) / span(x)) * width,
      y: (value) => ((y[1] - value) / span(y)) * height,
      pitch: rows && height / span(y),
      magnified: ratio("xaxis", x) * ratio("yaxis", y),
      paper: this.colours[layout.paper_bgcolor] ?? layout.paper_bgcolor,
    };
  }

  // The figure as Plotly gets it.
  drawn(view, data = ((this.zoom && this.detail) || this.figure).data, taller = 0) {
    const fine = matchMedia("(pointer: fine)").matches;
    // On a touch screen, a finger on a list of rows scrolls it.
    const pans = this.zoom?.x && (fine || !this.meta.rows);
    const dragmode = pans ? "pan" : this.meta.zoom && fine ? "zoom" : false;
    const { x, y } = view?.rows ? view.ranges : this.ranges(this.height - AROUND_ROWS * this.size);
    const layout = merged(this.figure.layout, {
      width: Math.max(this.width, 120), height: Math.max(this.height, 40) + taller, dragmode, uirevision: undefined,
      ...(x && { xaxis: { range: x } }), ...(y && { yaxis: { range: y } }),
    });
    const config = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };
    const traces = fitToView(data, view).filter((trace) => trace.x?.length !== 0);
    return { ...recoloured({ data: traces, layout }, this.colours), config };
  }

  // Brings the scroll bar, the caption and the buttons in line with what has been drawn.
  settle(view) {
    const { meta, scroller } = this;
    const whole = this.figure.layout.yaxis?.range;
    Object.assign(this, { seen: view.ranges, pitch: view.pitch });
    this.beyond = view.rows ? Math.round((span(whole) - span(this.seen.y)) * view.pitch) : 0;
    this.runway.style.height = `${this.beyond}px`;
    scroller.tabIndex = this.beyond ? 0 : -1;
    // While the visitor scrolls, the bar is ahead of the picture.
    if (!this.zoom?.scrolled) scroller.scrollTop = this.beyond && (whole[1] - this.seen.y[1]) * view.pitch;
    this.scrollTop = this.zoom?.scrolled ? this.scrollTop : scroller.scrollTop;
    this.names.hidden = !view.rows || view.pitch > 0.9 * meta.rows.pitch || (Boolean(meta.note) && !this.asks);
    const row = (y) => Math.min(meta.rows.count, Math.max(1, Math.round(y))).toLocaleString("en");
    const place = this.beyond
      && `Rows ${row(1.5 - this.seen.y[1])} to ${row(0.5 - this.seen.y[0])} of ${row(Infinity)}. Scroll for more.`;
    const outline = meta.note && `${meta.note}${this.asks ? " Zoom in for the rest." : ""}`;
    this.note.textContent = [meta.title, place || (this.zoom && this.detail?.note) || outline].filter(Boolean).join(". ");
    this.listen();
    this.onView();
  }

  // The part of an outline whose detail is wanted.
  get window() {
    return this.asks && this.zoom && this.seen ? [...this.seen.x, ...this.seen.y] : null;
  }

  scrolled() {
    const { scrollTop } = this.scroller;
    if (!this.beyond || !this.zoom || scrollTop === this.scrollTop) return;
    this.scrollTop = scrollTop;
    const top = this.figure.layout.yaxis.range[1] - scrollTop / this.pitch;
    const { x, y } = this.zoom;
    this.setZoom(y ? { x, y: [top - span(y), top], scrolled: true } : { top, scrolled: true });
  }

  listen() {
    if (this.listening) return;
    this.listening = true;
    this.graph.on("plotly_click", ({ points: [point] }) => {
      this.clicked = `${[point?.x, point?.y]}`;
      if (point?.customdata) this.onClick(point.customdata);
    });
    this.graph.on("plotly_relayout", (change) => {
      const { xaxis, yaxis } = this.graph._fullLayout;
      if (Object.keys(change).some((key) => key.includes(".range["))) this.setZoom({ x: [...xaxis.range], y: [...yaxis.range] });
    });
    this.graph.on("plotly_doubleclick", () => this.setZoom(null));
  }

  magnify(factor) {
    const scaled = (range) => around(middle(range), span(range) / factor);
    const { x, y } = this.seen;
    // Rows are first given room, and only then are the branches stretched.
    const rowsOnly = this.meta.rows && !this.zoom?.x && (factor < 1 || this.pitch < 0.9 * this.meta.rows.pitch);
    const wide = this.meta.rows && span(x) / factor >= span(this.ranges(Infinity, null).x);
    this.setZoom({ x: rowsOnly || wide ? undefined : scaled(x), y: scaled(y) });
  }

  setZoom(zoom) {
    this.zoom = zoom;
    this.draw();
  }

  // A popover lies above everything on the page, and Escape closes it.
  fillWindow(fill) {
    const { node, full } = this;
    if (!node.parentNode) return;
    node.parentNode.style.minHeight = fill ? `${node.parentNode.offsetHeight}px` : "";
    node.popover = fill ? "auto" : null;
    if (fill) node.showPopover();
    full.textContent = full.title = full.ariaLabel = fill ? "Close" : "Full window";
  }

  // A list of rows that scrolls is saved at its full height, unless only an outline of the rest is at hand.
  save(format) {
    const whole = this.beyond > 0 && this.beyond < MOST_SAVED && !this.meta.note;
    const view = whole ? this.view({ x: this.zoom.x, y: this.figure.layout.yaxis.range }, this.beyond) : this.view();
    return saveFigure(this.Plotly, this.drawn(view, undefined, whole ? this.beyond : 0), format, `rgather-${this.name}`);
  }

  destroy() {
    this.turn++;
    this.figure = null;
    this.observer.disconnect();
    this.Plotly.purge(this.graph);
    this.node.remove();
  }
}
