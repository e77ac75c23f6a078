// Plays a scene (see scene.py). It needs only Plotly, so it runs in the app and in a plain HTML file.

const PLAY_MS = 2600;

function mostInView() {
  const seen = (node) => {
    const { top, bottom } = node.getBoundingClientRect();
    return Math.min(bottom, innerHeight) - Math.max(top, 0);
  };
  const players = [...document.querySelectorAll(".rg-player:has(.rg-controls:not([hidden]))")];
  return players.reduce((best, next) => (seen(next) > seen(best) ? next : best), players[0]);
}

const openingStep = (scene) => (scene?.opens_last ? scene.steps.length - 1 : 0);

class Player {
  constructor(host, Plotly, { onStep = () => {}, onClick = () => {}, onWindows = null } = {}) {
    Object.assign(this, { Plotly, onStep, onClick, onWindows, step: 0, plots: [], timer: null, turn: 0 });
    this.buttons = {
      first: button("First step", icon("first"), () => this.jump(0)),
      back: button("Previous step", icon("back"), () => this.jump(this.step - 1)),
      play: button("Play", icon("play"), () => this.setPlaying(!this.timer)),
      next: button("Next step", icon("next"), () => this.jump(this.step + 1)),
      last: button("Last step", icon("last"), () => this.jump(Infinity)),
    };
    this.buttons.play.className = "rg-play";
    this.slider = Object.assign(element("input"), { type: "range", min: 0, ariaLabel: "Step" });
    this.slider.oninput = () => this.jump(Number(this.slider.value));
    this.counter = element("span", "rg-caption");
    this.controls = element("div", "rg-controls",
      element("div", "", ...Object.values(this.buttons)), element("div", "", this.slider, this.counter));
    this.sentence = element("p", "rg-sentence");
    this.sentence.setAttribute("aria-live", "polite");
    this.head = element("div", "rg-head", this.controls, this.sentence);
    [this.main, this.sidePlots, this.tables, this.folded] = [0, 1, 2, 3].map(() => element("div"));
    this.facts = element("dl", "rg-facts");
    this.code = element("ol", "rg-code");
    this.code.ariaLabel = "The algorithm";
    this.menu = new Menu((option) => this.choose(option));
    this.side = element("div", "rg-side", this.facts, this.code, this.tables, this.sidePlots, this.menu.node);
    this.node = element("div", "rg-player", this.head, element("div", "rg-body", this.main, this.side), this.folded);
    host.append(this.node);
    this.onKey = (event) => this.press(event);
    document.addEventListener("keydown", this.onKey);
  }

  // Shows a scene at a step. By default that is the present one, unless the last scene was still as it opened;
  // null asks for the opening step. `dark` defaults to the browser's preference.
  load(scene, step, dark = matchMedia("(prefers-color-scheme: dark)").matches) {
    if (step === undefined && this.step !== openingStep(this.scene)) step = this.step;
    Object.assign(this, { scene, dark });
    this.node.dataset.scene = scene.name;
    this.node.dataset.theme = dark ? "dark" : "light";
    const size = (Object.values(scene.figures)[0]?.layout.font?.size ?? 14) / 14;
    this.node.style.setProperty("--rg-size", size);
    this.node.style.setProperty("--rg-side", `${scene.side_width * size}px`);
    this.controls.hidden = scene.steps.length < 2;
    this.slider.max = scene.steps.length - 1;
    this.code.replaceChildren(...scene.code.map((line) => element("li", "", line)));
    return this.show(step ?? openingStep(scene));
  }

  async show(wanted) {
    const last = this.scene.steps.length - 1;
    const [turn, step] = [++this.turn, (this.step = Math.max(0, Math.min(last, wanted)))];
    const { frames, sentence, lines, facts, tables, menu } = this.scene.steps[step];
    this.node.ariaBusy = "true";
    this.slider.value = step;
    this.slider.ariaValueText = this.counter.textContent = `${step + 1} of ${last + 1}`;
    for (const name of ["first", "back"]) this.buttons[name].ariaDisabled = step === 0;
    for (const name of ["next", "last"]) this.buttons[name].ariaDisabled = step === last;
    if (this.sentence.textContent !== sentence) this.sentence.textContent = sentence;
    this.head.hidden = !sentence && !last;
    [...this.code.children].forEach((line, i) => (line.ariaCurrent = lines.includes(i) ? "step" : null));
    this.facts.replaceChildren(...facts.map(factNode));
    this.showTables(tables);
    this.showMenu(menu);
    this.side.hidden = !(facts.length || this.scene.code.length || this.tables.children.length
      || frames.some((frame) => frame.side));
    await this.showFrames(this.menu.patch(frames));
    if (turn !== this.turn) return;
    this.node.dataset.step = step;
    this.node.ariaBusy = "false";
  }

  showTables(tables) {
    const open = [...this.folded.children].map((details) => details.open);
    this.tables.replaceChildren(...tables.filter((table) => !table.folded).map((table) => tableNode(table)));
    this.folded.replaceChildren(...tables.filter((table) => table.folded).map((t, i) => tableNode(t, open[i])));
  }

  // A menu takes the side, so the facts move under the picture.
  showMenu(menu) {
    if (!menu && this.menu.node.contains(document.activeElement)) this.slider.focus({ preventScroll: true });
    this.menu.show(menu);
    (menu ? this.main : this.side).prepend(this.facts);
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
    this.plots.splice(frames.length).forEach((plot) => plot.destroy());
    const several = frames.filter((frame) => !frame.side).length > 1;
    return Promise.all(frames.map((frame, i) => {
      const plot = (this.plots[i] ??= new Plot(this.Plotly, (target) => this.click(target), () => this.viewed()));
      const home = frame.side ? this.sidePlots : this.main;
      plot.node.classList.toggle("rg-half", frame.half);
      if (plot.node.parentNode !== home) home.append(plot.node);
      const { figures, steps, outlines, dark } = this.scene;
      // Patches go by position, and would not fit the traces of a closer view.
      const asks = Boolean(this.onWindows) && outlines.includes(frame.figure) && !Object.keys(frame.traces).length;
      const [colours, alone, stacked] = [this.dark ? dark : {}, steps.length === 1, several || frame.side];
      return plot.show(figures[frame.figure], frame, { colours, alone, stacked, asks });
    }));
  }

  // Reports the parts of outlines that are zoomed in on, by figure.
  viewed() {
    this.onWindows?.(Object.fromEntries(this.plots.filter((plot) => plot.window).map((plot) => [plot.name, plot.window])));
  }

  showDetails(details) {
    return Promise.all(this.plots.map((plot) => plot.showDetail(details[plot.name])));
  }

  go(step) {
    const before = this.step;
    if (Math.max(0, Math.min(this.scene.steps.length - 1, step)) === before) return;
    this.show(step);
    this.onStep(this.step);
  }

  jump(step) {
    this.setPlaying(false);
    this.go(step);
  }

  setPlaying(playing) {
    const atEnd = () => this.step === this.scene.steps.length - 1;
    const advance = () => {
      this.go(this.step + 1);
      if (atEnd()) this.setPlaying(false);
    };
    clearInterval(this.timer);
    this.timer = playing ? setInterval(advance, PLAY_MS) : null;
    const { play } = this.buttons;
    play.title = play.ariaLabel = playing ? "Pause" : "Play";
    play.replaceChildren(icon(playing ? "pause" : "play"));
    if (playing && atEnd()) this.go(0);
    else if (playing) advance();
  }

  // Keys work inside the player. The player most in view also takes the arrows when no control has the focus.
  press(event) {
    if (this.controls.hidden || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const { target, key } = event;
    const inside = this.node.contains(target);
    const idle = !target.closest("input, textarea, select, canvas, [role]")
      && mostInView() === this.node
      && !target.closest(".rg-player");
    if (target.closest(".rg-table") || !(inside || (idle && key.startsWith("Arrow")))) return;
    const step = { ArrowLeft: this.step - 1, ArrowRight: this.step + 1, Home: 0, End: Infinity }[key];
    if (step === undefined) return;
    event.preventDefault();
    this.jump(step);
  }

  destroy() {
    this.turn++;
    clearInterval(this.timer);
    document.removeEventListener("keydown", this.onKey);
    this.plots.forEach((plot) => plot.destroy());
    this.node.remove();
  }
}
