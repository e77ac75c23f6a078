// Starts a player in each section of the hand-out, and readies the page for paper.

const darkScreen = matchMedia("(prefers-color-scheme: dark)");
let printing = false;

function startSection(section) {
  const [sources, select] = [section.querySelectorAll("script"), section.querySelector("select")];
  const player = new Player(section, Plotly);
  // Paper cannot step, so it gets every step's sentence.
  const transcript = section.appendChild(element("ol", "transcript"));
  let left;
  const show = () => {
    const scene = JSON.parse(sources[select?.selectedIndex ?? 0].textContent);
    const told = scene.steps.length > 1 ? scene.steps : [];
    transcript.replaceChildren(...told.map((step) => element("li", "", step.sentence)));
    // The last step's picture holds the whole story.
    if (printing) left = player.step;
    player.load(scene, printing ? Infinity : left, darkScreen.matches && !printing);
    // Paper cannot scroll either.
    if (printing) player.plots.filter((plot) => plot.beyond).forEach((plot) => plot.setZoom(null));
    else left = undefined;
  };
  select?.addEventListener("change", show);
  show();
  return show;
}

const redraws = [...document.querySelectorAll("section:has(> script)")].map(startSection);

function redraw(forPaper) {
  if (printing && forPaper) return;
  printing = forPaper;
  document.body.classList.toggle("paper", forPaper);
  redraws.forEach((show) => show());
  for (const table of document.querySelectorAll("#clusters details")) table.open = forPaper;
}

darkScreen.addEventListener("change", () => printing || redraws.forEach((show) => show()));
addEventListener("beforeprint", () => redraw(true));
addEventListener("afterprint", () => redraw(false));
document.getElementById("print").onclick = () => print();
