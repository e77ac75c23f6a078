// The editor's form. Each entry stays here until it is whole, and then goes to the server as a numbered order
// (see orders.py). While orders are under way, what the server sends is out of date and is not shown.

// Where Enter leads.
const FIELD_AFTER = { name: "next", users: "length", length: "next", open_cost: "capacity", capacity: "next" };
const TEXT_FIELDS = "textarea, [contenteditable], input:not([type=checkbox], [type=radio], [type=range], [type=file])";
const forms = new WeakMap();

class Field {
  // The text as it was last shown or sent.
  settled = "";

  constructor(label, attributes = {}) {
    this.input = Object.assign(element("input"), { autocomplete: "off", ...attributes });
    this.caption = element("span", "", label);
    this.node = element("label", "", this.caption, this.input);
  }

  get isBeingTyped() {
    return this.input.value !== this.settled;
  }

  show(text) {
    if (this.isBeingTyped || text === this.settled) return;
    this.settled = text;
    this.input.value = text;
    if (document.activeElement === this.input) this.input.select();
  }

  focus() {
    this.input.focus();
    this.input.select();
  }
}

class Form {
  orders = [];
  lastNumber = 0;

  constructor(host) {
    const number = { inputMode: "decimal" };
    this.fields = {
      name: new Field("Name"),
      next: new Field("Next vertex", { placeholder: "Type its name" }),
      users: new Field("Users", number),
      length: new Field("Length to parent", number),
      open_cost: new Field("Opening cost", number),
      capacity: new Field("Capacity", { ...number, title: "The most users that this facility may serve." }),
    };
    for (const [name, { input }] of Object.entries(this.fields)) {
      input.onkeydown = ({ key, isComposing, shiftKey }) => {
        if (key === "Enter" && !isComposing) this.enter(name, shiftKey);
      };
      if (name !== "next") input.onblur = () => this.sendField(name);
    }
    this.candidate = Object.assign(element("input"), { type: "checkbox" });
    this.candidate.onchange = () => {
      this.order("facility", this.candidate.checked ? "yes" : "no");
      this.enableSiteFields();
    };
    this.buttons = {
      child: this.button("Add child", "rg-primary", () => this.addAndName("child")),
      sibling: this.button("Add sibling", "", () => this.addAndName("sibling")),
      split: this.button("Split in the middle", "rg-primary", () => this.addAndName("split")),
      make_root: this.singleClickButton("Make root", "make_root"),
      delete: this.singleClickButton("Delete", "delete"),
      delete_branch: this.singleClickButton("Delete branch", "delete_branch"),
      remove_edge: this.singleClickButton("Remove the edge", "remove_edge"),
    };
    this.node = this.layOut();
    host.append(this.node);
    this.onKey = (event) => this.undoKey(event);
    addEventListener("keydown", this.onKey, true);
  }

  button(label, className, onclick) {
    return Object.assign(element("button", className, label), { type: "button", onclick });
  }

  // The second click of a double click would go to the parent, which is selected by then.
  singleClickButton(label, action) {
    return this.button(label, "", ({ detail: clicks }) => {
      if (clicks < 2) this.order(action);
    });
  }

  layOut() {
    const { fields, buttons } = this;
    const row = (className, ...parts) => element("div", className, ...parts);
    fields.users.node.className = "rg-vertex";
    return element("div", "rg-form",
      row("rg-vertex", buttons.child, buttons.sibling),
      row("rg-vertex", fields.name.node),
      row("rg-vertex", fields.next.node),
      element("p", "rg-vertex", "Enter adds a sibling, Shift+Enter a child."),
      row("", fields.users.node, fields.length.node),
      element("label", "rg-vertex rg-tick", this.candidate, "Candidate facility"),
      row("rg-vertex", fields.open_cost.node, fields.capacity.node),
      row("rg-vertex", buttons.make_root, buttons.delete, buttons.delete_branch),
      row("rg-edge", buttons.split, buttons.remove_edge),
      element("p", "rg-edge", "Splitting adds a vertex without users. No distance changes."));
  }

  get isWaiting() {
    return this.lastNumber > this.data.done;
  }

  order(action, text = "") {
    const vertex = this.isWaiting ? null : this.data.vertex;
    this.lastNumber = Math.max(Date.now(), this.data.done + 1, this.lastNumber + 1);
    this.orders = this.orders.filter(([number]) => number > this.data.done);
    this.orders.push([this.lastNumber, action, vertex, text]);
    this.send([...this.orders]);
  }

  sendField(name) {
    const field = this.fields[name];
    if (!field.isBeingTyped) return;
    field.settled = field.input.value;
    this.order(name, field.settled);
  }

  enter(name, isChild) {
    if (name === "next") {
      const { input } = this.fields.next;
      const text = input.value.trim();
      input.value = "";
      if (text) this.add(isChild ? "child" : "sibling", text);
      return;
    }
    this.sendField(name);
    if (this.node.dataset.kind === "edge") return;
    const after = this.fields[FIELD_AFTER[name]];
    (after.input.disabled ? this.fields.next : after).focus();
  }

  // The form turns to the new vertex at once, so that what is typed next is for it.
  add(action, name) {
    this.order(action, name);
    const values = { name, users: "", length: "", open_cost: "", capacity: "" };
    this.show({ ...this.data, isEdge: false, isRoot: false, isCandidate: true, isAlone: false, branch: 1, values });
  }

  addAndName(action) {
    // Safari leaves the focus in a field when a button is clicked.
    document.activeElement?.blur();
    this.add(action, "");
    this.fields.name.focus();
  }

  undoKey(event) {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
    if (this.hasOwnUndo(event.target) || event.target.closest("[role=dialog]")) return;
    event.preventDefault();
    this.order(key === "z" && !event.shiftKey ? "undo" : "redo");
  }

  // The panel's fields keep the focus after an edit, so there only unsent typing has an undo of its own.
  hasOwnUndo(target) {
    const field = Object.values(this.fields).find(({ input }) => input === target);
    if (field) return field.isBeingTyped;
    return target.matches(TEXT_FIELDS) && !target.closest(".st-key-edit-panel");
  }

  enableSiteFields() {
    this.fields.open_cost.input.disabled = !this.candidate.checked;
    this.fields.capacity.input.disabled = !this.candidate.checked;
  }

  show({ isNetwork, isEdge, isRoot, isCandidate, isAlone, branch, values, usualCapacity }) {
    const { fields, buttons } = this;
    this.node.dataset.kind = isEdge ? "edge" : "vertex";
    for (const [name, text] of Object.entries(values)) fields[name]?.show(text);
    fields.length.caption.textContent = isEdge ? "Length" : "Length to parent";
    fields.length.input.disabled = isRoot;
    fields.capacity.input.placeholder = usualCapacity;
    this.candidate.checked = isCandidate;
    this.enableSiteFields();
    buttons.sibling.disabled = isRoot;
    buttons.make_root.disabled = isRoot;
    buttons.make_root.hidden = isNetwork;
    buttons.remove_edge.hidden = !isNetwork;
    buttons.delete.disabled = isAlone;
    buttons.delete_branch.hidden = branch < 2;
    buttons.delete_branch.textContent = `Delete branch (${branch.toLocaleString("en")} vertices)`;
  }

  update(data) {
    const isNews = data.done !== this.data?.done;
    this.data = data;
    if (this.isWaiting) return;
    this.show(data);
    if (isNews) this.fields.next.input.value ||= data.refusedName;
  }

  destroy() {
    removeEventListener("keydown", this.onKey, true);
    this.node.remove();
  }
}

export default function ({ parentElement: host, data: [data], setStateValue }) {
  if (!forms.has(host)) forms.set(host, new Form(host));
  const form = forms.get(host);
  form.send = (orders) => setStateValue("orders", orders);
  form.update(data);
  // Streamlit also calls this when new data overtakes the last, and the form stays.
  return () => setTimeout(() => host.isConnected || form.destroy());
}
