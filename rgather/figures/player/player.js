// Plays a scene (see scene.py). It needs only Plotly, so it runs in the app and in a plain HTML file.

const PLAY_MS = 2600;
// In a given height, the side's type takes the first of these sizes at which it fits. At the last it may scroll.
const SIDE_SCALES = [1, 0.9, 0.8, 0.72, 0.65];

const openingStep = (scene) => (scene?.opens_last ? scene.steps.length - 1 : 0);

// The page hears of a new step (onStep), a click on a point (onClick) and a zoom into an outline (onWindows).
// If it sets onLeave, that is called with 1 or -1 when a key asks for a step after the last or before the first.
class Player {
  step = 0;
  plots = [];
  timer = null;
  latestShow = 0;
  height = null;

  constructor(host, Plotly, { onStep = () => {}, onClick = () => {}, onWindows = null, onLeave = null } = {}) {
    Object.assign(this, { Plotly, onStep, onClick, onWindows, onLeave });
    this.controls = new Controls(this);
    this.sentence = element("p", "rg-sentence");
    this.sentence.setAttribute("aria-live", "polite");
    this.head = element("div", "rg-head", this.controls.node, this.sentence);

    this.facts = element("dl", "rg-facts");
    this.code = element("ol", "rg-code");
    this.code.ariaLabel = "The algorithm";
    this.tables = element("div");
    this.sidePlots = element("div", "rg-side-plots");
    this.menu = new Menu((option) => this.choose(option));
    this.side = element("div", "rg-side", this.facts, this.code, this.tables, this.sidePlots, this.menu.node);

    this.main = element("div", "rg-main");
    this.foldedTables = element("div", "rg-folded-tables");
    const body = element("div", "rg-body", this.main, this.side);
    this.node = element("div", "rg-player", this.head, body, this.foldedTables);
    host.append(this.node);

    // In the capture phase, so that a tab or a radio button that has the focus does not take the key first.
    this.onKey = (event) => this.press(event);
    document.addEventListener("keydown", this.onKey, true);
  }

  get lastStep() {
    return this.scene.steps.length - 1;
  }

  get isPlaying() {
    return this.timer !== null;
  }

  // Shows a scene at a step. By default that is the present one, unless the last scene was still as it opened;
  // null asks for the opening step. `dark` defaults to the browser's preference.
  load(scene, step, dark = matchMedia("(prefers-color-scheme: dark)").matches) {
    if (step === undefined && this.step !== openingStep(this.scene)) step = this.step;
    Object.assign(this, { scene, dark });
    this.node.dataset.scene = scene.name;
    this.node.dataset.theme = dark ? "dark" : "light";
    const size = typeScale(Object.values(scene.figures)[0]?.layout);
    this.node.style.setProperty("--rg-size", size);
    this.node.style.setProperty("--rg-side", `${scene.side_width * size}px`);
    this.code.replaceChildren(...scene.code.map((line) => element("li", "", line)));
    return this.show(step ?? openingStep(scene));
  }

  // Lays the whole player out in so many pixels of height, or with null in the height that its figures ask for.
  fit(height) {
    if (height === this.height) return;
    this.height = height;
    this.node.classList.toggle("rg-fitted", height !== null);
    this.node.style.height = height === null ? "" : `${height}px`;
    this.fitSide();
  }

  fitSide() {
    const { side } = this;
    side.style.fontSize = "";
    side.removeAttribute("tabindex");
    if (this.height === null) return;
    for (const scale of SIDE_SCALES) {
      side.style.fontSize = `${scale}em`;
      if (side.scrollHeight <= side.clientHeight) return;
    }
    side.tabIndex = 0;
  }

  async show(wanted) {
    const turn = ++this.latestShow;
    this.step = clamp(wanted, 0, this.lastStep);
    const { frames, sentence, lines, facts, tables, menu } = this.scene.steps[this.step];
    this.node.ariaBusy = "true";
    this.controls.showStep(this.step, this.lastStep);
    // Setting the same text again would have a screen reader repeat it.
    if (this.sentence.textContent !== sentence) this.sentence.textContent = sentence;
    this.head.hidden = !sentence && this.lastStep === 0;
    [...this.code.children].forEach((line, i) => {
      line.ariaCurrent = lines.includes(i) ? "step" : null;
    });
    this.facts.replaceChildren(...facts.map(factNode));
    this.showTables(tables);
    this.showMenu(menu);
    const hasSideText = facts.length || this.scene.code.length || this.tables.children.length;
    this.side.hidden = !hasSideText && !frames.some((frame) => frame.side);
    const drawing = this.showFrames(this.menu.patch(frames));
    this.fitSide();
    await drawing;
    if (turn !== this.latestShow) return;
    this.node.dataset.step = this.step;
    this.node.ariaBusy = "false";
  }

  showTables(tables) {
    const wasOpen = [...this.foldedTables.children].map((details) => details.open);
    const folded = tables.filter((table) => table.folded);
    const unfolded = tables.filter((table) => !table.folded);
    this.tables.replaceChildren(...unfolded.map((table) => tableNode(table)));
    this.foldedTables.replaceChildren(...folded.map((table, i) => tableNode(table, wasOpen[i])));
  }

  // A menu takes the side, so the facts move under the picture.
  showMenu(menu) {
    const losesFocus = !menu && this.menu.node.contains(document.activeElement);
    if (losesFocus) this.controls.slider.focus({ preventScroll: true });
    this.menu.show(menu);
    const home = menu ? this.main : this.side;
    home.prepend(this.facts);
  }

  choose(option) {
    this.setPlaying(false);
    this.menu.check(option);
    return this.showFrames(this.menu.patch(this.scene.steps[this.step].frames));
  }

  click([kind, id]) {
    const jump = kind === "vertex" && this.scene.jumps.find(([vertex]) => vertex === id);
    if (kind === "option") this.choose(id);
    else if (jump) this.jump(jump[1]);
    else this.onClick([kind, id]);
  }

  showFrames(frames) {
    for (const plot of this.plots.splice(frames.length)) plot.destroy();
    const mainFrames = frames.filter((frame) => !frame.side);
    this.main.style.setProperty("--rg-rows", gridRows(mainFrames));
    return Promise.all(frames.map((frame, i) => this.showFrame(frame, i, mainFrames.length > 1)));
  }

  showFrame(frame, place, isOneOfSeveral) {
    this.plots[place] ??= new Plot(
      this.Plotly,
      (target) => this.click(target),
      () => this.reportWindows(),
    );
    const plot = this.plots[place];
    const home = frame.side ? this.sidePlots : this.main;
    plot.node.classList.toggle("rg-half", frame.half);
    plot.node.style.setProperty("--rg-frame", frame.height);
    if (plot.node.parentNode !== home) home.append(plot.node);
    const { figures, outlines, dark } = this.scene;
    // Patches go by position, and would not fit the traces of a closer view.
    const isPatched = Object.keys(frame.traces).length > 0;
    return plot.show(figures[frame.figure], frame, {
      colours: this.dark ? dark : {},
      alone: this.lastStep === 0,
      stacked: isOneOfSeveral || frame.side,
      asksForDetail: Boolean(this.onWindows) && outlines.includes(frame.figure) && !isPatched,
    });
  }

  // Reports the parts of outlines that are zoomed in on, by figure.
  reportWindows() {
    const zoomed = this.plots.filter((plot) => plot.window);
    this.onWindows?.(Object.fromEntries(zoomed.map((plot) => [plot.name, plot.window])));
  }

  showDetails(details) {
    return Promise.all(this.plots.map((plot) => plot.showDetail(details[plot.name])));
  }

  go(step) {
    if (clamp(step, 0, this.lastStep) === this.step) return;
    this.show(step);
    this.onStep(this.step);
  }

  // A step that the visitor chose, which ends any playing.
  jump(step) {
    this.setPlaying(false);
    this.go(step);
  }

  setPlaying(playing) {
    const advance = () => {
      this.go(this.step + 1);
      if (this.step === this.lastStep) this.setPlaying(false);
    };
    clearInterval(this.timer);
    this.timer = playing ? setInterval(advance, PLAY_MS) : null;
    this.controls.showPlaying(playing);
    if (!playing) return;
    if (this.step === this.lastStep) this.go(0);
    else advance();
  }

  press(event) {
    if (!this.scene || (this.lastStep === 0 && !this.onLeave)) return;
    const steps = stepsAsked(event, this.node, Boolean(this.onLeave));
    if (steps === undefined) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const wanted = this.step + steps;
    const leaves = wanted === -1 || wanted === this.lastStep + 1;
    this.jump(wanted);
    // A key that is held down stops at the end, or it would race through every part.
    if (leaves && !event.repeat) this.onLeave?.(steps);
  }

  destroy() {
    this.latestShow++;
    clearInterval(this.timer);
    document.removeEventListener("keydown", this.onKey, true);
    for (const plot of this.plots) plot.destroy();
    this.node.remove();
  }
}
