// The row under a figure: its caption, and the buttons that zoom and save it.

class Tools {
  constructor(plot) {
    this.caption = element("span", "rg-caption");
    this.names = button("Name every row", "Names", () => plot.nameEveryRow());
    this.fullWindow = button("Full window", "Full window", () => plot.fillWindow(!plot.node.popover));
    this.zooming = element(
      "span",
      "",
      this.names,
      button("Zoom in", "+", () => plot.magnify(2)),
      button("Zoom out", "−", () => plot.magnify(0.5)),
      button("Fit the whole figure", "Fit", () => plot.setZoom(null)),
      this.fullWindow,
    );
    const saving = ["SVG", "PNG"].map((format) =>
      button(`Save as ${format}`, format, () => plot.save(format.toLowerCase())),
    );
    const buttons = element("span", "rg-buttons", this.zooming, ...saving);
    this.node = element("div", "rg-tools", this.caption, buttons);
  }

  showFullWindow(isFull) {
    const name = isFull ? "Close" : "Full window";
    Object.assign(this.fullWindow, { textContent: name, title: name, ariaLabel: name });
  }

  // Brings the caption and the buttons in line with what the plot has drawn.
  update(plot) {
    const { meta } = plot;
    const isBareOutline = Boolean(meta.note) && !plot.asksForDetail;
    this.zooming.hidden = !meta.zoom;
    this.names.hidden = !meta.rows || plot.rowsAreLegible || isBareOutline;
    this.caption.textContent = [meta.title, whatIsShown(plot)].filter(Boolean).join(". ");
  }
}

// Which part of a long list or of an outline is in view.
function whatIsShown({ meta, seen, hiddenPixels, zoom, detail, asksForDetail }) {
  if (hiddenPixels) {
    // Row 1 lies at y = 0, and the others below it.
    const row = (number) => clamp(Math.round(number), 1, meta.rows.count).toLocaleString("en");
    const [bottom, top] = seen.y;
    return `Rows ${row(1.5 - top)} to ${row(0.5 - bottom)} of ${row(Infinity)}. Scroll for more.`;
  }
  if (zoom && detail?.note) return detail.note;
  if (meta.note && asksForDetail) return `${meta.note} Zoom in for the rest.`;
  return meta.note;
}
