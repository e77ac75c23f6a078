// How tall a figure is, and what its axes show.

const MOST_GROWN = 1100; // pixels; a taller list of rows scrolls
const AROUND_ROWS = 100; // the legend and the axis

// In large type a picture grows only as far as the window lets it. A small chart needs its room for the text.
function heightOf(height, size, stacked) {
  if (size <= 1 || height <= 260) return `${Math.round(height * size)}px`;
  const least = height >= 380 ? height : stacked ? height * 0.85 : Math.min(400, height * size);
  return `clamp(${least}px, ${height / 500} * (100vh - 330px), ${height * size}px)`;
}

// A large tree that has the page to itself grows until its rows fit, or else with the window.
function heightAlone(height, size, { rows }, grows) {
  const needed = rows ? (rows.count + 1) * rows.pitch + AROUND_ROWS * size : Infinity;
  if (grows && needed <= MOST_GROWN * size) return `max(${heightOf(height, size)}, ${needed}px)`;
  return `clamp(${height}px, 100vh - ${rows ? 300 : 200}px, 900px)`;
}

// Widens the axis until the last names fit, giving them a part of the figure at most.
function rangeWithRoom({ meta, xaxis }, width, pitch) {
  const room = pitch < UNNAMED_PITCH ? meta.margin : meta?.room;
  if (!room) return xaxis?.range;
  const [[low, high], pixels, most] = [xaxis.range, [room.pixels].flat(), meta.rows ? 0.55 : 1 / 3];
  const wanted = [room.x].flat().map((x, i) => low + (x - low) / (1 - Math.min(most, pixels[i] / width)));
  return [low, Math.max(high, ...wanted)];
}

const span = ([low, high]) => high - low;
const around = (middle, length) => [middle - length / 2, middle + length / 2];
const middle = ([low, high]) => (low + high) / 2;

// Moves a range until it lies within another, and is no longer than that.
function within(range, whole) {
  const length = Math.min(span(range), span(whole));
  const high = Math.min(whole[1], Math.max(whole[0] + length, range[1]));
  return [high - length, high];
}
