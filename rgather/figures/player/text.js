// Measures and shortens text in Plotly's markup.

const FEWEST_LETTERS = 3;
const ruler = document.createElement("canvas").getContext("2d");

// Bold marks a name that the page's text speaks of.
const isBold = (text) => text.includes("<b>");
const withoutBold = (text) => text.replace(/<\/?b>/g, "");

// A text shadow that keeps a label legible across lines.
const haloIn = (view) => Array(4).fill(`0 0 3px ${view.paper}`).join();

function textWidth(text, { size, family }) {
  ruler.font = `${isBold(text) ? "bold " : ""}${size}px ${family}`;
  const entitiesAsLetters = withoutBold(text).replace(/&\w+;/g, "&");
  return ruler.measureText(entitiesAsLetters).width;
}

// Drops letters from the end of a name, and never its count (as in "Pinus · 12") or a part of an entity or a tag.
function cutToFit(text, font, pixels) {
  const fits = (candidate) => textWidth(candidate, font) <= pixels;
  if (fits(text)) return text;
  const { name, count } = withoutBold(text).match(/^(?<name>.+?)(?: group| fork)?(?<count>(?: · [\d,]+)?)$/su).groups;
  const letters = name.match(/&\w+;|./gsu);
  const joined = (dots) => {
    const short = letters.join("") + dots + count;
    return text.startsWith("<b>") ? `<b>${short}</b>` : short;
  };
  if (fits(joined(""))) return joined("");
  while (letters.length > FEWEST_LETTERS && !fits(joined("…"))) letters.pop();
  return joined("…");
}
