// Joins the player to Streamlit. This runs again whenever the data or the page's theme changes.

const REPORT_MS = 300;
const mounts = new WeakMap();

// Each source sets window.Plotly when it runs.
async function loadPlotly([bundled, packaged]) {
  const address = (path) => new URL(path, document.baseURI).href;
  if (!window.Plotly && bundled) await import(address(bundled)).catch(console.warn);
  if (!window.Plotly) {
    await new Promise((onload, onerror) =>
      document.head.append(Object.assign(element("script"), { src: address(packaged), onload, onerror })));
  }
  return window.Plotly;
}

function isDark(host) {
  ruler.fillStyle = getComputedStyle(host).getPropertyValue("--st-background-color");
  // A canvas gives any colour back as #rrggbb.
  const green = parseInt(ruler.fillStyle.slice(3, 5), 16);
  return green < 128;
}

// A key that asks for a step past either end presses the page's Next or Back button, if it has one.
function leave(direction) {
  document.querySelector(`.st-key-go-${direction > 0 ? "next" : "back"} button:enabled`)?.click();
}

// While presenting, shell.css gives the player's place the height that the rest of the page leaves.
function fitToPlace(place, player) {
  const isSized = getComputedStyle(place).getPropertyValue("--rg-sized") !== "";
  player.fit(isSized ? place.clientHeight : null);
}

async function update(host, mount) {
  const Plotly = await loadPlotly(mount.data.plotly);
  if (mounts.get(host) !== mount) return;
  const { scene, order, details } = mount.data;
  mount.player ??= new Player(host, Plotly, {
    onClick: (target) => mount.data.clicks && mount.component.setTriggerValue("click", target),
    onStep: (step) => {
      clearTimeout(mount.timer);
      const report = () => mount.component.setTriggerValue("step", step);
      mount.timer = setTimeout(report, REPORT_MS);
    },
    onWindows: (windows) => {
      const text = JSON.stringify(windows);
      if (text === (mount.windows ?? "{}")) return;
      mount.windows = text;
      clearTimeout(mount.zoomTimer);
      mount.zoomTimer = setTimeout(() => mount.component.setTriggerValue("windows", windows), REPORT_MS);
    },
  });
  const place = host.closest("[data-testid=stElementContainer]");
  if (!mount.observer) {
    mount.observer = new ResizeObserver(() => fitToPlace(place, mount.player));
    mount.observer.observe(place);
    fitToPlace(place, mount.player);
  }
  mount.player.onLeave = mount.data.presenting ? leave : null;
  const dark = isDark(host);
  const ordered = order.serial !== mount.serial;
  const changed = scene !== mount.scene;
  Object.assign(mount, { scene, serial: order.serial });
  if (ordered) clearTimeout(mount.timer);
  if (changed || ordered || dark !== mount.player.dark) {
    const shown = changed ? JSON.parse(scene) : mount.player.scene;
    mount.player.load(shown, ordered ? order.step : undefined, dark);
  }
  mount.player.showDetails(details);
}

function unmount(host, mount) {
  if (!mounts.delete(host)) return;
  clearTimeout(mount.timer);
  clearTimeout(mount.zoomTimer);
  mount.observer?.disconnect();
  mount.player?.destroy();
}

export default function (component) {
  const host = component.parentElement;
  if (!mounts.has(host)) mounts.set(host, {});
  const mount = Object.assign(mounts.get(host), { component, data: component.data[0] });
  update(host, mount);
  // Streamlit also calls this when new data overtakes the last, and the player stays.
  return () => setTimeout(() => host.isConnected || unmount(host, mount));
}
