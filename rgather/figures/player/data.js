// Helpers for figures as plain data, and for ranges, which are pairs [low, high]. None changes its arguments.

const isRecord = (value) => value?.constructor === Object;

// The base with the patch's values. Records are merged at every depth, and lists are replaced.
function merged(base, patch = {}) {
  const result = { ...base };
  for (const [key, value] of Object.entries(patch)) {
    result[key] = isRecord(value) && isRecord(base[key]) ? merged(base[key], value) : value;
  }
  return result;
}

// A copy for Plotly to keep, with colours swapped by the map. Only keys that name a colour are touched.
function recoloured(value, map, isColour = false) {
  if (Array.isArray(value)) return value.map((item) => recoloured(item, map, isColour));
  if (isRecord(value)) {
    const entries = Object.entries(value).map(([key, item]) => [key, recoloured(item, map, /color/.test(key))]);
    return Object.fromEntries(entries);
  }
  if (isColour) return map[value] ?? value;
  return value;
}

// A trace with only some of its points. Any list that is as long as `x` has a value for each point.
function picked(value, kept, length = value.x.length) {
  if (Array.isArray(value)) return value.length === length ? kept.map((i) => value[i]) : value;
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, picked(item, kept, length)]));
}

// The traces `to`, with their points this share of the way there from those of `from`.
function between(from, to, share) {
  const mix = (old, now) => {
    if (!old || old.length !== now?.length) return now;
    return now.map((value, i) => (value === null || old[i] === null ? value : old[i] + (value - old[i]) * share));
  };
  return to.map((trace, i) => ({ ...trace, x: mix(from[i]?.x, trace.x), y: mix(from[i]?.y, trace.y) }));
}

// The theme's size: 1 as a rule, and more on a projector.
function typeScale(layout) {
  const usualType = 14;
  return (layout?.font?.size ?? usualType) / usualType;
}

const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
const span = ([low, high]) => high - low;
const middle = ([low, high]) => (low + high) / 2;
const around = (centre, length) => [centre - length / 2, centre + length / 2];

// Moves a range until it lies within another, and is no longer than that.
function within(range, whole) {
  const length = Math.min(span(range), span(whole));
  const high = clamp(range[1], whole[0] + length, whole[1]);
  return [high - length, high];
}
