// Which player a key is meant for, and what it asks of it.

// These have their own use for the arrow keys. A canvas is one of the app's data grids.
const FIELDS = `input:not([type=radio], [type=checkbox], [type=button]), textarea, select, canvas, [contenteditable=true],
  [role=combobox], [role=listbox], [role=menu], [role=slider], [role=grid], [role=dialog], .rg-table`;
const ARROWS = { ArrowLeft: -1, ArrowRight: 1 };
// What a presenter's clicker sends.
const PAGE_KEYS = { PageUp: -1, PageDown: 1 };

function pixelsInView(node) {
  const { top, bottom } = node.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0);
}

// The player that has the focus, or else the one most in view. Those with steps come before the others.
function playerFor(target) {
  const all = [...document.querySelectorAll(".rg-player")];
  const withSteps = all.filter((node) => node.querySelector(".rg-controls:not([hidden])"));
  const players = withSteps.length ? withSteps : all;
  const focused = players.find((node) => node.contains(target));
  return focused ?? players.toSorted((one, other) => pixelsInView(other) - pixelsInView(one))[0];
}

// How many steps a key asks this player to go: -1, 1, infinitely many for Home and End, or undefined for none.
function stepsAsked(event, playerNode, takesPageKeys) {
  const { target, key } = event;
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return undefined;
  if (playerFor(target) !== playerNode) return undefined;
  const inField = target.closest?.(FIELDS) && !target.closest(".rg-controls");
  if (inField) return undefined;
  if (key in ARROWS) return ARROWS[key];
  if (key in PAGE_KEYS && takesPageKeys) return PAGE_KEYS[key];
  if (playerNode.contains(target)) return { Home: -Infinity, End: Infinity }[key];
  return undefined;
}
