// A player's buttons and slider.

class Controls {
  constructor(player) {
    this.first = button("First step", icon("first"), () => player.jump(0));
    this.back = button("Previous step", icon("back"), () => player.jump(player.step - 1));
    this.play = button("Play", icon("play"), () => player.setPlaying(!player.isPlaying));
    this.next = button("Next step", icon("next"), () => player.jump(player.step + 1));
    this.last = button("Last step", icon("last"), () => player.jump(Infinity));
    this.play.className = "rg-play";
    this.slider = Object.assign(element("input"), { type: "range", min: 0, ariaLabel: "Step" });
    this.slider.oninput = () => player.jump(Number(this.slider.value));
    this.counter = element("span", "rg-caption");
    const buttons = element("div", "", this.first, this.back, this.play, this.next, this.last);
    this.node = element("div", "rg-controls", buttons, element("div", "", this.slider, this.counter));
  }

  showStep(step, lastStep) {
    const position = `${step + 1} of ${lastStep + 1}`;
    this.node.hidden = lastStep === 0;
    Object.assign(this.slider, { max: lastStep, value: step, ariaValueText: position });
    this.counter.textContent = position;
    for (const control of [this.first, this.back]) control.ariaDisabled = step === 0;
    for (const control of [this.next, this.last]) control.ariaDisabled = step === lastStep;
  }

  showPlaying(playing) {
    const name = playing ? "Pause" : "Play";
    Object.assign(this.play, { title: name, ariaLabel: name });
    this.play.replaceChildren(icon(playing ? "pause" : "play"));
  }
}
