// Starts a player in each section of the hand-out, and readies the page for paper.

const darkScreen = matchMedia("(prefers-color-scheme: dark)");
let printing = false;

function startSection(section) {
  const sources = section.querySelectorAll("script");
  const select = section.querySelector("select");
  const player = new Player(section, Plotly);
  // Paper cannot step, so it gets every step's sentence.
  const transcript = section.appendChild(element("ol", "transcript"));
  let stepBeforePrinting;
  const show = () => {
    const scene = JSON.parse(sources[select?.selectedIndex ?? 0].textContent);
    const told = scene.steps.length > 1 ? scene.steps : [];
    transcript.replaceChildren(...told.map((step) => element("li", "", step.sentence)));
    if (printing) {
      stepBeforePrinting = player.step;
      // The last step's picture holds the whole story, and paper cannot scroll.
      player.load(scene, Infinity, false);
      // Also a figure that has not changed must take the paper's width.
      for (const plot of player.plots) plot.setZoom(plot.hiddenPixels ? null : plot.zoom);
    } else {
      player.load(scene, stepBeforePrinting, darkScreen.matches);
      stepBeforePrinting = undefined;
    }
  };
  select?.addEventListener("change", show);
  show();
  return show;
}

const redraws = [...document.querySelectorAll("section:has(> script)")].map(startSection);

function redraw(forPaper) {
  if (printing && forPaper) return;
  printing = forPaper;
  Plot.drawsAtOnce = forPaper;
  document.body.classList.toggle("paper", forPaper);
  redraws.forEach((show) => show());
  for (const table of document.querySelectorAll("#clusters details")) table.open = forPaper;
}

darkScreen.addEventListener("change", () => {
  if (!printing) redraws.forEach((show) => show());
});
addEventListener("beforeprint", () => redraw(true));
addEventListener("afterprint", () => redraw(false));
document.getElementById("print").onclick = () => print();
