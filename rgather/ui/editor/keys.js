// The editor's keys. The box for the next vertex is ours and not Streamlit's, because a rerun that emptied it
// would wipe out the name being typed after it.

const FIELD_AFTER = { name: "next", users: "length", length: "next", open_cost: "capacity", capacity: "next" };
const TEXT_FIELDS = "textarea, [contenteditable], input:not([type=checkbox], [type=radio], [type=range], [type=file])";
const keyboards = new WeakMap();

class Keyboard {
  orders = [];
  listening = new AbortController();

  constructor(host, data) {
    this.data = data;
    this.box = Object.assign(element("input"), { placeholder: "Type its name", autocomplete: "off" });
    const hint = element("p", "", "Enter adds a sibling, Shift+Enter a child.");
    this.root = element("div", "rg-next", element("label", "", "Next vertex", this.box), hint);
    host.append(this.root);
    const on = (type, listener) => addEventListener(type, listener, { capture: true, signal: this.listening.signal });
    on("input", ({ target }) => (this.typedIn = target));
    on("focusout", ({ target }) => {
      this.typedIn = null;
      if (target === this.box) this.standingIn = false;
    });
    on("click", ({ target }) => target.closest?.("[class*=st-key-grow-] button:enabled") && this.standIn());
    on("keydown", (event) => event.isComposing || this.press(event));
  }

  field(name) {
    return name === "next" ? this.box : document.querySelector(`[class*=st-key-edit-${name}] input:enabled`);
  }

  order(action, text = "") {
    this.last = Math.max(Date.now(), this.data.done + 1, (this.last ?? 0) + 1);
    this.orders = [...this.orders.filter(([number]) => number > this.data.done), [this.last, action, text]];
    this.send(this.orders);
  }

  // Until the Name field shows the new vertex, the box catches what is typed for it.
  standIn() {
    this.box.value = "";
    this.box.focus();
    this.standingIn = document.activeElement === this.box;
    this.named = false;
  }

  focusName(tries = 120) {
    const name = this.field("name");
    if (this.named || this.listening.signal.aborted || !tries) return;
    if (name?.value !== this.data.name) return requestAnimationFrame(() => this.focusName(tries - 1));
    if (!this.standingIn && document.activeElement.matches(TEXT_FIELDS)) return;
    const early = this.box.value;
    this.box.value = "";
    name.focus();
    name.select();
    if (early) document.execCommand("insertText", false, early);
  }

  press(event) {
    const key = event.key?.toLowerCase();
    if (key === "enter") return this.enter(event);
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
    if (this.isTyping(event.target) || event.target.closest("[role=dialog]")) return;
    event.preventDefault();
    this.order(key === "z" && !event.shiftKey ? "undo" : "redo");
  }

  // The panel's fields keep the focus after an edit, so there only unsent typing has an undo of its own.
  isTyping(target) {
    if (!target.matches(TEXT_FIELDS)) return false;
    return target === this.typedIn || !target.closest(".st-key-edit-panel");
  }

  enter({ target, shiftKey }) {
    this.typedIn = null;
    if (target === this.box) {
      const text = this.box.value.trim();
      if (text) this.order(this.standingIn ? "name" : shiftKey ? "child" : "sibling", text);
      this.named = this.standingIn || this.named;
      this.standingIn = false;
      this.box.value = "";
      return;
    }
    const from = Object.keys(FIELD_AFTER).find((name) => this.field(name) === target);
    // Later, so that Streamlit sees this Enter first.
    if (from && !this.root.hidden) {
      setTimeout(() => {
        const next = this.field(FIELD_AFTER[from]) ?? this.box;
        next.focus();
        next.select();
      });
    }
  }

  update(data) {
    const before = this.data;
    this.data = data;
    this.root.hidden = data.name === null;
    if (data.namings !== before.namings) this.focusName();
    if (data.refused && data.done !== before.done) this.box.value ||= data.refused;
  }
}

export default function ({ parentElement: host, data: [data], setStateValue }) {
  if (!keyboards.has(host)) keyboards.set(host, new Keyboard(host, data));
  const keyboard = keyboards.get(host);
  keyboard.send = (orders) => setStateValue("orders", orders);
  keyboard.update(data);
  return () => {
    keyboard.listening.abort();
    keyboard.root.remove();
    keyboards.delete(host);
  };
}
