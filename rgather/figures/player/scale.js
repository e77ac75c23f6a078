// Keeps a map's scale bar in the corner of the view, at a round length. scale_bar.py makes the bar.

const LONGEST_SCALE_BAR = 160; // pixels
const SCALE_BAR_INSET = 12; // pixels
const METRES_IN_KILOMETRE = 1000;

function scaleText(length, unit) {
  if (unit === "m" && length >= METRES_IN_KILOMETRE) return scaleText(length / METRES_IN_KILOMETRE, "km");
  return `${length.toLocaleString("en", { maximumSignificantDigits: 1 })} ${unit}`.trim();
}

function inCorner(bar, view) {
  const { x, y } = view.ranges;
  const perPixel = span(x) / view.width;
  const most = Math.min(LONGEST_SCALE_BAR, view.width / 3) * perPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * ([5, 2].find((digit) => digit * power <= most) ?? 1);
  const left = x[0] + SCALE_BAR_INSET * perPixel;
  const bottom = y[0] + SCALE_BAR_INSET * perPixel;
  const text = ["", scaleText(length, bar.meta.scale)];
  const textfont = { ...bar.textfont, shadow: haloIn(view) };
  return { ...bar, x: [left, left + length], y: [bottom, bottom], text, textfont };
}

function withScaleBar(data, view) {
  return data.map((trace) => (trace.meta?.scale === undefined ? trace : inCorner(trace, view)));
}
