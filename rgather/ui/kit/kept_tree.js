// Keeps trees that are too large for a link in IndexedDB, each under a hash of its content.
// "trees" has the packed trees. "notes" has for each its name, size, latest view, time and owning tab.
// A tab's next copy replaces the one that it owns. One that a second tab has opened is owned by neither.

const MOST_COPIES = 20;
const PATIENCE_MS = 15000;

function settled(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });
}

async function withStores(work) {
  const opening = indexedDB.open("rgather");
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("trees");
    opening.result.createObjectStore("notes", { keyPath: "key" });
  };
  const database = await settled(opening);
  try {
    const transaction = database.transaction(["trees", "notes"], "readwrite");
    const stores = { trees: transaction.objectStore("trees"), notes: transaction.objectStore("notes") };
    const [outcome] = await Promise.all([work(stores), settled(transaction)]);
    return outcome;
  } finally {
    database.close();
  }
}

// A duplicated tab inherits sessionStorage, so only a reload goes on as the same tab.
function thisTab() {
  const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
  window.rgatherTab ??= (reloaded && sessionStorage.rgatherTab) || String(Math.random());
  sessionStorage.rgatherTab = window.rgatherTab;
  return window.rgatherTab;
}

// Two tabs may look at one tree in two ways, so each remembers its own view.
function ownView(key) {
  const [viewed, head] = (sessionStorage.rgatherView ?? "").split(" ");
  return viewed === key ? head : undefined;
}

async function newestFirst(notes) {
  return (await settled(notes.getAll())).sort((one, other) => other.time - one.time);
}

// Tells the other tabs the key of each copy that is dropped.
const droppedCopies = new BroadcastChannel("rgather-dropped");

function dropCopy({ trees, notes }, key) {
  droppedCopies.postMessage(key);
  trees.delete(key);
  notes.delete(key);
}

function usedNow(note) {
  const owner = note.owner === thisTab() ? note.owner : null;
  return { ...note, owner, head: ownView(note.key) ?? note.head, time: Date.now() };
}

const copies = {
  keep: ({ key, tree, name, size }) => withStores(async (stores) => {
    const all = await newestFirst(stores.notes);
    const others = all.filter((note) => note.key !== key);
    const staying = others.filter((note) => note.owner !== thisTab()).slice(0, MOST_COPIES - 1);
    for (const note of others) if (!staying.includes(note)) dropCopy(stores, note.key);
    stores.trees.put(tree, key);
    const earlier = all.find((note) => note.key === key);
    stores.notes.put(usedNow({ owner: thisTab(), ...earlier, key, name, size }));
  }),

  async noteView({ key, head }) {
    sessionStorage.rgatherView = `${key} ${head}`;
    await withStores(async ({ notes }) => {
      const note = await settled(notes.get(key));
      if (note) notes.put(usedNow(note));
    });
  },

  // The text of a link, or false. Some browsers never answer when storage is blocked.
  fetch: (key) => Promise.race([
    withStores(async ({ trees, notes }) => {
      const [tree, note] = await Promise.all([settled(trees.get(key)), settled(notes.get(key))]);
      return tree !== undefined && `${ownView(key) ?? note?.head}${tree}`;
    }).catch(() => false),
    new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, false)),
  ]),

  list: () => withStores(({ notes }) => newestFirst(notes)).catch(() => []),

  forget: (key) => withStores((stores) => dropCopy(stores, key)),

  forgetOwn: () => withStores(async (stores) => {
    for (const { key, owner } of await newestFirst(stores.notes)) {
      if (owner === thisTab() || ownView(key)) dropCopy(stores, key);
    }
    sessionStorage.removeItem("rgatherView");
  }),

  // Only the latest call counts, for a tab shows one tree.
  whenDropped(key, act) {
    droppedCopies.onmessage = ({ data: dropped }) => dropped === key && act();
  },

  // The tab remembers the visitor's own tree, as its link or its copy's key, so that it outlives a reload even
  // while a sample is in the address.
  rememberOwnTree(link, copy) {
    if (link || copy) sessionStorage.rgatherOwn = JSON.stringify({ link, key: copy?.key });
    else sessionStorage.removeItem("rgatherOwn");
  },

  // The text of a link, or false.
  async recallOwnTree() {
    const { link, key } = JSON.parse(sessionStorage.rgatherOwn ?? "{}");
    return link ?? (key ? copies.fetch(key) : false);
  },
};
