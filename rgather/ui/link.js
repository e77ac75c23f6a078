// Sets the page's modes, writes the share link into the address bar, and draws the Share panel.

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
  if (!arrived || innerWidth > 640 || document.querySelector("[data-testid=stExpandSidebarButton]")) return;
  document.querySelector("[data-testid=stSidebarCollapseButton] button")?.click();
}

// Streamlit's own query_params would add an entry to the history at every change, and trap the Back button.
function address(host, { link, modes, page, visit }) {
  uncover(page);
  for (const [mode, on] of Object.entries(modes)) document.documentElement.classList.toggle(`rg-${mode}`, on);
  // After a long sleep or a restart the server has forgotten this visit, but the address has not.
  if ((window.rgatherVisit ??= visit) !== visit && new URL(location).searchParams.has("s")) return location.reload();
  window.rgatherVisit = visit;
  const wanted = addressWith(location, { present: modes.presenting, s: link });
  if (wanted !== location.href) history.replaceState(history.state, "", wanted);
}

async function copy(field) {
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
    status.textContent = (await copy(field)) ? "✓ Copied" : "Selected. Press Ctrl+C or ⌘C to copy it.";
    setTimeout(() => (status.textContent = note), 4000);
  });
  return element("div", "", element("strong", "", title), element("div", "", field, press), status);
}

function share(host, { link, presenting }) {
  const here = location.origin + location.pathname;
  const embedded = addressWith(here, { embed: true, present: presenting, s: link }).replaceAll("&", "&amp;");
  const frame = `<iframe src="${embedded}" title="r-gathering on a tree" width="100%" height="760"></iframe>`;
  const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  host.querySelector(".rg-share")?.remove();
  host.append(element("div", "rg-share",
    copyRow("Link to this view", "It holds the tree, the settings and the step.", "Copy link",
      addressWith(here, { present: presenting, s: link })),
    copyRow("For a course page", "The same view, with the settings folded away.", "Copy HTML", frame),
    local ? element("p", "", "This address is your own computer's. Others need rgather running on theirs.") : ""));
}

export default function ({ parentElement, data: [job, data] }) {
  ({ address, share })[job](parentElement, data);
}
