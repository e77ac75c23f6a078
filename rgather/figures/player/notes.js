// Keeps a figure's annotations and title inside it. Plotly would cut them at the edge, even within a number.

const EDGE_GAP = 3; // pixels
// How much of a text lies left of its anchor.
const SHARE_TO_THE_LEFT = { left: 0, center: 0.5, right: 1 };

const widestLine = (text, font) => Math.max(...text.split("<br>").map((line) => textWidth(line, font)));

// The font, or a smaller one in which the text is no wider than this.
function fontToFit(text, font, pixels) {
  const width = widestLine(text, font);
  return width > pixels ? { ...font, size: (font.size * pixels) / width } : font;
}

// A note that runs over the edge takes its shorter form, if `meta.shorter` has one, and then moves inside.
function fittedNote(note, layout, view) {
  if (!note.text || note.showarrow !== false || note.textangle) return note;
  const baseFont = { ...layout.font, ...note.font };
  const x = note.xref === "paper" ? note.x * view.width : view.x(note.x);
  // Plotly hides a note whose point is out of view.
  if (!(x >= 0 && x <= view.width)) return note;
  const anchor = view.left + x + (note.xshift ?? 0);
  const share = SHARE_TO_THE_LEFT[note.xanchor] ?? SHARE_TO_THE_LEFT.center;
  const shiftToFit = (text, font) => {
    const width = widestLine(text, font);
    const left = anchor - share * width;
    return clamp(left, EDGE_GAP, layout.width - EDGE_GAP - width) - left;
  };
  // A note that reaches into the left margin would lie on the axis's own labels.
  const coversAxis = anchor - share * widestLine(note.text, baseFont) < view.left;
  const isCramped = coversAxis || Math.abs(shiftToFit(note.text, baseFont)) > 1;
  const text = (isCramped && layout.meta?.shorter?.[note.text]) || note.text;
  const font = fontToFit(text, baseFont, layout.width - 2 * EDGE_GAP);
  return { ...note, text, font, xshift: (note.xshift ?? 0) + shiftToFit(text, font) };
}

function withNotesInside(layout, view) {
  const fitted = { ...layout };
  if (layout.annotations && view?.x) {
    fitted.annotations = layout.annotations.map((note) => fittedNote(note, layout, view));
  }
  if (layout.title?.text) {
    const font = { ...layout.font, ...layout.title.font };
    fitted.title = { ...layout.title, font: fontToFit(layout.title.text, font, layout.width - 4 * EDGE_GAP) };
  }
  return fitted;
}
