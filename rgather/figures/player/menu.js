// A step's options, as radio buttons. The chosen one's patches are drawn over the step's frames.

class Menu {
  static made = 0;

  constructor(onChoose) {
    this.onChoose = onChoose;
    // Radio buttons of one name exclude each other all over the page.
    this.name = `rg-menu-${Menu.made++}`;
    this.inputs = [];
    this.title = element("legend", "rg-caption");
    this.list = element("div");
    this.node = element("fieldset", "rg-menu", this.title, this.list);
  }

  show(menu) {
    const focused = this.node.contains(document.activeElement);
    this.node.hidden = !menu;
    this.options = menu?.options ?? [];
    this.title.textContent = menu?.title ?? "";
    this.inputs = this.options.map((_, i) =>
      Object.assign(element("input"), { type: "radio", name: this.name, onchange: () => this.onChoose(i) }),
    );
    this.list.replaceChildren(...this.options.map((option, i) => optionNode(option, this.inputs[i])));
    this.check(menu?.chosen ?? 0);
    if (focused) this.inputs[this.chosen]?.focus({ preventScroll: true });
  }

  check(chosen) {
    this.chosen = chosen;
    const input = this.inputs[chosen];
    if (!input) return;
    input.checked = true;
    // Scrolls the list alone, where scrollIntoView would move the page too.
    const { offsetTop: top, offsetHeight: height } = input.parentNode;
    const showsItsEnd = top + height - this.list.clientHeight;
    this.list.scrollTop = clamp(this.list.scrollTop, showsItsEnd, top);
  }

  patch(frames) {
    const patches = this.options[this.chosen]?.patches ?? [];
    return frames.map((frame, i) => ({ ...frame, traces: merged(frame.traces, patches[i]) }));
  }
}

function optionNode({ title, text, notes, badge, tone }, input) {
  const head = element("span", "rg-option-head", element("b", "", title), element("span", `rg-${tone}`, badge));
  const small = notes.filter(Boolean).map((note) => element("span", "rg-caption", note));
  return element("label", "", input, element("span", "", head, element("span", "", text), ...small));
}
