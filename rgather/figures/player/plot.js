// One place for a figure. It keeps its zoom while the figure in it changes.

const SLIDE_MS = 700;
const MOST_SLIDING_POINTS = 6000;
const MOST_SAVED_PIXELS = 40_000;
const MOST_PASSES = 3;
const LEAST_WIDTH = 120;
const LEAST_HEIGHT = 40;
const ROUTES_IN_VIEW = 250; // pixels of rows that any plot has room for
const PLOTLY_CONFIG = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };

const samePoint = (one, other) => Boolean(one && other) && one[0] === other[0] && one[1] === other[1];

// `zoom` is null for the whole figure, ranges {x, y} for a part, or for a list of rows at the height that
// their names need, the row at the {top} or in the {centre}.
class Plot {
  // For printing: a browser may copy the page as soon as it has said that it will, and awaits no promise.
  static drawsAtOnce = false;

  zoom = null;
  // The ranges in view, the pixels from row to row, and the height of the rows that are out of view.
  seen = null;
  pitch = undefined;
  hiddenPixels = 0;
  latestDraw = 0;
  queue = Promise.resolve();

  constructor(Plotly, onClick, onView) {
    Object.assign(this, { Plotly, onClick, onView });
    this.graph = element("div", "rg-graph");
    this.graph.role = "img";
    // Plotly keeps a click from moving the focus, which would leave what was typed in a field unsent.
    this.graph.addEventListener("pointerdown", () => document.activeElement?.blur());
    // The figure stays put while the browser scrolls an empty block, so its legend and axis stay in view.
    this.spacer = element("div");
    this.scroller = element("div", "rg-scroller", this.graph, this.spacer);
    Object.assign(this.scroller, { role: "group", ariaLabel: "The picture", onscroll: () => this.scrolled() });
    this.tools = new Tools(this);
    this.node = element("figure", "rg-plot", this.scroller, this.tools.node);
    this.node.ontoggle = ({ newState }) => {
      if (newState === "closed") this.fillWindow(false);
    };
    this.observer = new ResizeObserver(() => {
      const { clientWidth, clientHeight } = this.graph;
      if (this.figure && (clientWidth !== this.width || clientHeight !== this.height)) this.draw();
    });
    this.observer.observe(this.graph);
  }

  // `alone` says that the figure need not share the window with controls, and `stacked` that it shares it with
  // another figure.
  show(figure, frame, { colours, alone, stacked, asksForDetail }) {
    const data = figure.data.map((trace, i) => merged(trace, frame.traces[i]));
    const layout = merged(figure.layout, frame.layout);
    // Many changes of step or setting leave a figure as it is, and drawing is the slow part.
    const look = JSON.stringify([data, layout, colours, frame.height, frame.figure, stacked]);
    if (look === this.look) return this.queue;
    const before = this.figure?.layout.uirevision === layout.uirevision ? this.figure : null;
    const meta = layout.meta ?? {};
    const size = typeScale(layout);
    Object.assign(this, { look, meta, size, colours, asksForDetail, name: frame.figure, detail: null });
    this.figure = { data, layout };
    if (!before) {
      const startsAsList = meta.rows && alone && !meta.note && !frame.half;
      this.zoom = startsAsList ? { top: 1 } : null;
      this.isNew = true;
    }
    this.followFoundVertex(before);
    // Going to a vertex scrolls the rows and not the page, so that what the page says of it stays in view.
    this.scroller.style.height =
      meta.large && alone
        ? heightAlone(frame.height, size, meta, !this.wentToVertex)
        : heightOf(frame.height, size, stacked);
    this.graph.ariaLabel = meta.description ?? this.name;
    const points = data.reduce((sum, trace) => sum + (trace.x?.length ?? 0), 0);
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (frame.slide && before && points < MOST_SLIDING_POINTS && !calm) return this.slide(before.data);
    return this.draw();
  }

  // More of an outline's vertices, as text from the server.
  showDetail(text) {
    if (!this.asksForDetail || text === this.detail?.text) return this.queue;
    this.detail = text ? { text, ...JSON.parse(text) } : null;
    return this.draw();
  }

  // Takes the view to `meta.goto`, if that is new. `before` is the last figure of the same tree, if any.
  followFoundVertex(before) {
    const { goto, rows } = this.meta;
    const { clicked } = this;
    this.clicked = null;
    if (!goto) {
      this.wentToVertex = false;
      return;
    }
    // What has just been clicked is in view already, and should not move away from under the pointer.
    if (before && (samePoint(goto.at, before.layout.meta.goto?.at) || samePoint(goto.at, clicked))) return;
    this.wentToVertex = true;
    if (!rows) {
      this.zoom = zoomAround(goto, this.figure.layout);
      return;
    }
    const isScrolledList = before && this.hiddenPixels && this.rowsAreLegible && !this.zoom?.x;
    if (isScrolledList && this.seen.y[0] < goto.y[0] && goto.y[1] < this.seen.y[1]) return;
    const routesFit = span(goto.y) * rows.pitch < ROUTES_IN_VIEW;
    this.zoom = { centre: routesFit ? middle(goto.y) : goto.at[1] };
  }

  get rowsAreLegible() {
    return this.pitch > 0.9 * this.meta.rows.pitch;
  }

  async slide(from) {
    const target = this.figure;
    const began = performance.now();
    for (let time = 0; time < 1; time = (performance.now() - began) / SLIDE_MS) {
      if (this.figure !== target) return;
      const eased = time * time * (3 - 2 * time);
      await this.draw(between(from, target.data, eased));
      await new Promise(requestAnimationFrame);
    }
    await this.draw();
  }

  // Draws run one at a time, and one that has been overtaken is skipped.
  draw(data) {
    const turn = ++this.latestDraw;
    if (Plot.drawsAtOnce) {
      // Plotly has drawn by the time that it returns its promise.
      Array.from(this.passes(data));
      return this.queue;
    }
    this.queue = this.queue.catch(console.error).then(async () => {
      if (turn !== this.latestDraw || !this.graph.isConnected) return;
      for (const pass of this.passes(data)) await pass;
    });
    return this.queue;
  }

  // What is drawn depends on the size of the plot, which is known only once the legend has been drawn.
  *passes(data) {
    this.width = this.graph.clientWidth;
    this.height = this.graph.clientHeight;
    const { annotations } = this.figure.layout;
    const adapts = annotations?.length || this.figure.data.some(waitsForView);
    let view = this.isNew ? null : this.view();
    this.isNew = false;
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      yield this.Plotly.react(this.graph, this.drawn(view, data));
      if (!this.figure) return;
      const assumed = view;
      view = this.view();
      if (!adapts || view.key === assumed?.key) break;
    }
    this.settle(view);
  }

  // The ranges to show on a plot of this height.
  ranges(height, zoom = this.zoom) {
    const { layout } = this.figure;
    const { rows } = this.meta;
    let y = zoom?.y ?? layout.yaxis?.range;
    if (rows && zoom) {
      const rowsInView = height / rows.pitch;
      const centre = zoom.centre ?? zoom.top - rowsInView / 2;
      y = within(zoom.y ?? around(centre, rowsInView), layout.yaxis.range);
    }
    const pitch = rows && height / span(y);
    return { x: zoom?.x ?? rangeWithRoom(layout, Math.max(this.width, LEAST_WIDTH), pitch), y };
  }

  // The plot's pixels as Plotly last drew them, or as they would be at another zoom and so much taller.
  // `x` and `y` turn data into pixels, and `key` is the same for two views that are alike.
  view(zoom = this.zoom, taller = 0) {
    if (!this.graph._fullLayout) return null;
    const { xaxis, yaxis } = this.graph._fullLayout;
    if (!xaxis) return { key: "" };
    const { layout } = this.figure;
    const { rows } = this.meta;
    const width = xaxis._length;
    const height = yaxis._length + taller;
    // Plotly has the last word on other axes: it widens one of a map's to keep the scale.
    const { x, y } = rows ? this.ranges(height, zoom) : { x: xaxis.range, y: yaxis.range };
    const magnified = (axis, range) => (axis?.range ? span(axis.range) / span(range) : 1);
    return {
      key: [x, y, width, height].join(),
      ranges: { x, y },
      width,
      height,
      rows,
      size: this.size,
      left: xaxis._offset,
      right: x[1],
      x: (value) => ((value - x[0]) / span(x)) * width,
      y: (value) => ((y[1] - value) / span(y)) * height,
      pitch: rows && height / span(y),
      magnified: magnified(layout.xaxis, x) * magnified(layout.yaxis, y),
      paper: this.colours[layout.paper_bgcolor] ?? layout.paper_bgcolor,
    };
  }

  get dragMode() {
    const hasMouse = matchMedia("(pointer: fine)").matches;
    // On a touch screen, a finger on a list of rows scrolls it.
    if (this.zoom?.x && (hasMouse || !this.meta.rows)) return "pan";
    return this.meta.zoom && hasMouse ? "zoom" : false;
  }

  get shownData() {
    return this.zoom && this.detail ? this.detail.data : this.figure.data;
  }

  // The figure as Plotly gets it.
  drawn(view, data = this.shownData, taller = 0) {
    const { x, y } = view?.rows ? view.ranges : this.ranges(this.height - AROUND_ROWS * this.size);
    const patch = {
      width: Math.max(this.width, LEAST_WIDTH),
      height: Math.max(this.height, LEAST_HEIGHT) + taller,
      dragmode: this.dragMode,
      uirevision: undefined,
    };
    if (x) patch.xaxis = { range: x };
    if (y) patch.yaxis = { range: y };
    const layout = withNotesInside(merged(this.figure.layout, patch), view);
    const traces = fitToView(data, view).filter((trace) => trace.x?.length !== 0);
    return { ...recoloured({ data: traces, layout }, this.colours), config: { ...PLOTLY_CONFIG } };
  }

  // Brings the scroll bar and the tools in line with what has been drawn.
  settle(view) {
    const { scroller } = this;
    const whole = this.figure.layout.yaxis?.range;
    this.seen = view.ranges;
    this.pitch = view.pitch;
    this.hiddenPixels = view.rows ? Math.round((span(whole) - span(this.seen.y)) * view.pitch) : 0;
    this.spacer.style.height = `${this.hiddenPixels}px`;
    scroller.tabIndex = this.hiddenPixels ? 0 : -1;
    // While the visitor scrolls, the bar is ahead of the picture.
    if (!this.zoom?.scrolled) {
      scroller.scrollTop = this.hiddenPixels ? (whole[1] - this.seen.y[1]) * view.pitch : 0;
      this.scrollTop = scroller.scrollTop;
    }
    this.tools.update(this);
    this.listen();
    this.onView();
  }

  // The part of an outline whose detail is wanted.
  get window() {
    return this.asksForDetail && this.zoom && this.seen ? [...this.seen.x, ...this.seen.y] : null;
  }

  scrolled() {
    const { scrollTop } = this.scroller;
    if (!this.hiddenPixels || !this.zoom || scrollTop === this.scrollTop) return;
    this.scrollTop = scrollTop;
    const top = this.figure.layout.yaxis.range[1] - scrollTop / this.pitch;
    const { x, y } = this.zoom;
    this.setZoom(y ? { x, y: [top - span(y), top], scrolled: true } : { top, scrolled: true });
  }

  // Plotly gives the graph its `on` with the first drawing.
  listen() {
    if (this.listening) return;
    this.listening = true;
    this.graph.on("plotly_click", ({ points: [point] }) => {
      this.clicked = [point?.x, point?.y];
      if (point?.customdata) this.onClick(point.customdata);
    });
    this.graph.on("plotly_relayout", (change) => {
      const { xaxis, yaxis } = this.graph._fullLayout;
      const wasDragged = Object.keys(change).some((key) => key.includes(".range["));
      if (wasDragged) this.setZoom({ x: [...xaxis.range], y: [...yaxis.range] });
    });
    this.graph.on("plotly_doubleclick", () => this.setZoom(null));
  }

  nameEveryRow() {
    this.setZoom(this.zoom ? { centre: middle(this.seen.y) } : { top: 1 });
  }

  magnify(factor) {
    const scaled = (range) => around(middle(range), span(range) / factor);
    const zoom = { x: scaled(this.seen.x), y: scaled(this.seen.y) };
    if (this.meta.rows) {
      // Rows are first given room, and only then are the branches stretched.
      const rowsOnly = !this.zoom?.x && (factor < 1 || !this.rowsAreLegible);
      const showsWholeWidth = span(zoom.x) >= span(this.ranges(Infinity, null).x);
      if (rowsOnly || showsWholeWidth) delete zoom.x;
    }
    this.setZoom(zoom);
  }

  setZoom(zoom) {
    this.zoom = zoom;
    this.draw();
  }

  // A popover lies above everything on the page, and Escape closes it.
  fillWindow(fill) {
    const { node } = this;
    if (!node.parentNode) return;
    node.parentNode.style.minHeight = fill ? `${node.parentNode.offsetHeight}px` : "";
    node.popover = fill ? "auto" : null;
    if (fill) node.showPopover();
    this.tools.showFullWindow(fill);
  }

  // A list of rows that scrolls is saved at its full height, unless only an outline of the rest is at hand.
  save(format) {
    let figure = this.drawn(this.view());
    if (this.hiddenPixels > 0 && this.hiddenPixels < MOST_SAVED_PIXELS && !this.meta.note) {
      const everyRow = { x: this.zoom.x, y: this.figure.layout.yaxis.range };
      figure = this.drawn(this.view(everyRow, this.hiddenPixels), this.shownData, this.hiddenPixels);
    }
    return saveFigure(this.Plotly, figure, format, `rgather-${this.name}`);
  }

  destroy() {
    this.latestDraw++;
    this.figure = null;
    this.observer.disconnect();
    this.Plotly.purge(this.graph);
    this.node.remove();
  }
}
