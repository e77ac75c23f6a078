// How tall a figure is, and what its axes show. Lengths are in pixels, and `size` is the theme's.

const MOST_GROWN = 1100; // a taller list of rows scrolls
const AROUND_ROWS = 100; // the legend and the axis
const SMALL_CHART = 260;
const LARGE_PICTURE = 380;
const AROUND_PICTURE = 330; // the page's heading and the player's controls
// The shares of the width that names may take.
const NAMES_BESIDE_ROWS = 0.55;
const NAMES_ELSEWHERE = 1 / 3;

// In large type a picture grows only as far as the window lets it. A small chart needs its room for the text.
function heightOf(height, size, stacked) {
  const grown = height * size;
  if (size <= 1 || height <= SMALL_CHART) return `${Math.round(grown)}px`;
  let least = height;
  if (height < LARGE_PICTURE) least = stacked ? height * 0.85 : Math.min(400, grown);
  // A picture of 500 pixels takes all that the window has left.
  return `clamp(${least}px, ${height / 500} * (100vh - ${AROUND_PICTURE}px), ${grown}px)`;
}

// A large tree that has the page to itself grows until its rows fit, or else with the window.
function heightAlone(height, size, { rows }, grows) {
  const needed = rows ? (rows.count + 1) * rows.pitch + AROUND_ROWS * size : Infinity;
  if (grows && needed <= MOST_GROWN * size) return `max(${heightOf(height, size)}, ${needed}px)`;
  const restOfPage = rows ? 300 : 200;
  return `clamp(${height}px, 100vh - ${restOfPage}px, 900px)`;
}

// A CSS grid's rows for frames that share a given height. Two halves have one row. A small chart is mostly
// text, which does not shrink, so it gets more than its share.
function gridRows(frames) {
  const rows = [];
  let halfIsFree = false;
  for (const { height, half } of frames) {
    const joinsRow = half && halfIsFree;
    if (!joinsRow) rows.push(`minmax(0, ${height <= SMALL_CHART ? 1.3 * height : height}fr)`);
    halfIsFree = half && !joinsRow;
  }
  return rows.join(" ");
}

// Widens the axis until the last names fit, giving them a part of the figure at most.
function rangeWithRoom({ meta, xaxis }, width, pitch) {
  const room = pitch < UNNAMED_PITCH ? meta.margin : meta?.room;
  if (!room) return xaxis?.range;
  const [low, high] = xaxis.range;
  const pixels = [room.pixels].flat();
  const mostShare = meta.rows ? NAMES_BESIDE_ROWS : NAMES_ELSEWHERE;
  const wanted = [room.x].flat().map((x, i) => {
    const share = Math.min(mostShare, pixels[i] / width);
    return low + (x - low) / (1 - share);
  });
  return [low, Math.max(high, ...wanted)];
}

// The zoom that shows a vertex's routes, which lie in the box x, y of a radial drawing or a map.
function zoomAround({ x, y }, { xaxis, yaxis, meta }) {
  const whole = Math.max(span(xaxis.range), span(yaxis.range));
  const isOutline = Boolean(meta.note);
  const mostMagnified = isOutline ? 20 : 3;
  const side = Math.max(1.6 * span(x), 1.6 * span(y), whole / mostMagnified);
  return side < whole ? { x: around(middle(x), side), y: around(middle(y), side) } : null;
}
