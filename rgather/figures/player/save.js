// Saves a figure as a file that looks as the screen does.

const MOST_PIXELS_ALONG = 16_000; // what every browser's canvas allows

function dataAddress(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = reject;
    reader.readAsDataURL(blob);
  });
}

function rulesOf(sheet) {
  try {
    return [...sheet.cssRules];
  } catch {
    return []; // Another site's sheet cannot be read.
  }
}

// An @font-face rule with the font's file inside it.
async function selfContained({ cssText, parentStyleSheet }) {
  const [reference, path] = cssText.match(/url\("?([^")]+)"?\)/);
  const response = await fetch(new URL(path, parentStyleSheet.href ?? document.baseURI));
  if (!response.ok) return "";
  const address = await dataAddress(await response.blob());
  return cssText.replace(reference, `url(${address})`);
}

// A picture cannot use the page's fonts, so it gets a copy of the one that it is set in.
async function fontFaces(family) {
  const faces = [...document.styleSheets]
    .flatMap(rulesOf)
    .filter((rule) => rule instanceof CSSFontFaceRule)
    .filter(({ style }) => style.fontFamily.replaceAll('"', "") === family && style.fontStyle !== "italic");
  const results = await Promise.allSettled(faces.map(selfContained));
  return results.map(({ value }) => value ?? "").join("");
}

async function svgOf(Plotly, figure) {
  const { width, height, font } = figure.layout;
  const text = await Plotly.toImage(figure, { format: "svg", width, height, imageDataOnly: true });
  const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  const style = document.createElementNS(svg.namespaceURI, "style");
  style.textContent = await fontFaces(font.family.split(",")[0]);
  svg.prepend(style);
  // A program that ignores the copy uses a wider font, and the legend must not be cut for that.
  for (const part of svg.querySelectorAll(".legend [clip-path]")) part.removeAttribute("clip-path");
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
}

async function pngOf(svg, { width, height }) {
  const image = Object.assign(new Image(), { src: await dataAddress(svg) });
  await image.decode();
  const scale = Math.min(3, MOST_PIXELS_ALONG / Math.max(width, height));
  const canvas = Object.assign(element("canvas"), { width: width * scale, height: height * scale });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

async function saveFigure(Plotly, figure, format, name) {
  const svg = await svgOf(Plotly, figure);
  const href = URL.createObjectURL(format === "png" ? await pngOf(svg, figure.layout) : svg);
  Object.assign(element("a"), { href, download: `${name}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
