// Sets the page's modes, writes the share link into the address bar, and draws the Share panel.

const PHONE_WIDTH = 640;

function addressWith(base, parameters) {
  const url = new URL(base);
  for (const name of Object.keys(parameters)) url.searchParams.delete(name);
  for (const [name, value] of Object.entries(parameters)) if (value) url.searchParams.set(name, value);
  return url.href;
}

// On a phone the menu is in the sidebar, which would go on covering the page that was chosen in it.
function uncover(page) {
  const arrived = window.rgatherPage !== page;
  window.rgatherPage = page;
  if (!arrived || innerWidth > PHONE_WIDTH || document.querySelector("[data-testid=stExpandSidebarButton]")) return;
  document.querySelector("[data-testid=stSidebarCollapseButton] button")?.click();
}

// Streamlit's own query_params would add an entry to the history at every change, and trap the Back button.
function address(host, { link, isOpening, copy, own, modes, page, visit }, reply) {
  uncover(page);
  const { classList } = document.documentElement;
  for (const [mode, on] of Object.entries(modes)) classList.toggle(`rg-${mode}`, on);
  // After a long sleep or a restart the server has forgotten this visit, but the address has not.
  const remembers = ["s", "kept"].some((name) => new URL(location).searchParams.has(name));
  window.rgatherVisit ??= visit;
  if (window.rgatherVisit !== visit && remembers) return location.reload();
  window.rgatherVisit = visit;
  if (copy) copies.noteView(copy).catch(console.warn);
  const wanted = addressWith(location, { present: modes.presenting, s: isOpening ? null : link, kept: copy?.key });
  if (wanted !== location.href) history.replaceState(history.state, "", wanted);
  lookAfterOwnTree(own, link, copy, reply).catch(console.warn);
}

// To the server, the visitor's own tree is "current", "set aside" or "unknown".
async function lookAfterOwnTree(own, link, copy, reply) {
  if (own === "current") copies.rememberOwnTree(link, copy);
  if (own !== "unknown" || window.rgatherRecalled) return;
  window.rgatherRecalled = true;
  const text = await copies.recallOwnTree();
  if (text) reply(text);
}

function keep(host, copy, reply) {
  copies.whenDropped(copy.key, () => host.isConnected && reply("forgotten"));
  copies.keep(copy).catch(() => reply(copy.key));
}

async function toClipboard(field) {
  field.select();
  // A class server on plain http, or a frame, has no clipboard API.
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    return document.execCommand("copy");
  }
}

function copyRow(title, note, action, value) {
  const field = Object.assign(element("input"), { value, readOnly: true, ariaLabel: title });
  field.onfocus = () => field.select();
  const status = Object.assign(element("p", "", note), { role: "status" });
  const press = button(action, action, async () => {
    status.textContent = (await toClipboard(field)) ? "✓ Copied" : "Selected. Press Ctrl+C or ⌘C to copy it.";
    setTimeout(() => (status.textContent = note), 4000);
  });
  return element("div", "", element("strong", "", title), element("div", "", field, press), status);
}

function copyRows(link, presenting) {
  const here = location.origin + location.pathname;
  const embedded = addressWith(here, { embed: true, present: presenting, s: link }).replaceAll("&", "&amp;");
  const frame = `<iframe src="${embedded}" title="r-gathering on a tree" width="100%" height="760"></iframe>`;
  const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  return [
    copyRow("Link to this view", "It holds the tree, the settings and the step.", "Copy link",
      addressWith(here, { present: presenting, s: link })),
    copyRow("For a course page", "The same view, with the settings folded away.", "Copy HTML", frame),
    local ? element("p", "", "This address is your own computer's. Others need rgather running on theirs.") : "",
  ];
}

function keptRow({ key, name, size, time }) {
  const open = Object.assign(element("a", "", String(name)), { href: `?kept=${key}`, target: "_blank" });
  const when = new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const about = element("span", "", open, element("p", "", `${size} · ${when}`));
  const row = element("div", "", about, button(`Forget ${name}`, "Forget", async () => {
    await copies.forget(key);
    row.replaceChildren(element("p", "", `${name}: forgotten.`));
  }));
  Object.assign(about.style, { flex: 1, overflowWrap: "anywhere" });
  open.style.color = "var(--st-primary-color)";
  row.style.alignItems = "center";
  return row;
}

async function share(host, { link, presenting, kept }) {
  const panel = element("div", "rg-share", ...(link ? copyRows(link, presenting) : []));
  host.querySelector(".rg-share")?.remove();
  host.append(panel);
  const others = (await copies.list()).filter(({ key }) => key !== kept);
  if (!others.length) return;
  panel.append(element("div", "", element("strong", "", "Other trees kept in this browser"), ...others.map(keptRow)));
}

const JOBS = {
  address,
  share,
  keep,
  forget: () => copies.forgetOwn().catch(console.warn),
  fetch: (host, { key }, reply) => copies.fetch(key).then(reply),
};

export default function ({ parentElement, data: [job, data], setTriggerValue }) {
  // Streamlit calls this again at some reruns, and a large tree should be stored or sent only once.
  if (["keep", "fetch"].includes(job) && parentElement.rgatherDone === data.key) return;
  parentElement.rgatherDone = data.key;
  JOBS[job](parentElement, data, (reply) => setTriggerValue("reply", reply));
}
