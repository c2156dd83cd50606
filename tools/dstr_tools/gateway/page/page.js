// The newest picture of each sender, or at #ID the history of one. Names are only ever set as text.

const POLL = 250; // milliseconds
const MOST_PREVIEWS = 3;
const element = (id) => document.getElementById(id);
const cards = new Map(), previews = new Set();
let view = "", seen = "", pages = 1, clockOffset = 0;

// A card loads its picture only while it is on the screen.
const watcher = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    target.isInView = isIntersecting;
    load(target);
  }
}, { rootMargin: "300px" });

async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(10000) });
  if (!response.ok) throw new Error(response.statusText);
  return response.status === 204 ? null : response.json();
}

async function historyOf(sender) {
  const pictures = [];
  let more = true;
  for (let page = 0; page < pages && more; page++) {
    const before = pictures.length ? `?before=${pictures.at(-1).id}` : "";
    const listing = await get(`senders/${sender}${before}`);
    pictures.push(...listing.pictures);
    more = listing.more;
  }
  return { pictures, more };
}

async function update() {
  const sender = /^#\d{1,18}$/.test(location.hash) ? location.hash.slice(1) : "";
  if (sender !== view) [view, seen, pages] = [sender, "", 1];
  const newest = await get(`senders?seen=${seen}`);
  if (!newest) return;
  clockOffset = newest.now - Date.now() / 1000;
  const byName = (a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }) || a.sender - b.sender;
  const { pictures, more } = sender ? await historyOf(sender) : { pictures: newest.pictures.sort(byName) };
  seen = newest.revision;
  element("title").textContent = sender ? pictures[0]?.name ?? "" : "";
  element("older").hidden = !more;
  show(new Map(pictures.map((each) => [sender ? `picture ${each.id}` : each.sender, each])));
}

function show(pictures) {
  for (const [key, card] of cards) {
    if (pictures.has(key)) continue;
    watcher.unobserve(card);
    previews.delete(card);
    card.remove();
    cards.delete(key);
  }
  let next = element("cards").firstElementChild;
  for (const [key, picture] of pictures) {
    if (!cards.has(key)) {
      cards.set(key, element("card").content.firstElementChild.cloneNode(true));
      watcher.observe(cards.get(key));
    }
    const card = cards.get(key);
    if (card === next) next = next.nextElementSibling;
    else element("cards").insertBefore(card, next);
    fill(card, picture);
  }
}

function fill(card, picture) {
  const part = (selector) => card.querySelector(selector);
  const heard = new Date(1000 * picture.last);
  card.picture = picture;
  card.classList.toggle("whole", picture.share === 1);
  part("h2").textContent = part("h2").title = view ? heard.toLocaleString() : picture.name;
  part("progress").value = picture.share;
  part(".share").textContent = `${Math.floor(100 * picture.share)}% received`;
  part(".size").textContent = `${picture.bytes.toLocaleString("en")} bytes`;
  part("time").dateTime = heard.toISOString();
  part("img").alt = `${picture.width}×${picture.height}, from ${picture.name}`;
  part(".history").href = `#${picture.sender}`;
  part(".history").hidden = Boolean(view);
  part(".download").href = `pictures/${picture.id}/download`;
}

// The old picture stays until the new one is here. One that is incomplete takes the gateway work,
// so only a few are asked for at a time, and a complete one never waits for them.
function load(card) {
  const image = card.querySelector("img"), { id, version, share, problem } = card.picture;
  const address = `pictures/${id}.png?v=${encodeURIComponent(version)}`;
  if (!card.isInView || card.address === address) return;
  if (share < 1 && (card.isLoading || previews.size >= MOST_PREVIEWS)) return;
  [card.isLoading, card.address, card.loadedAt] = [true, address, Date.now()];
  if (share < 1) previews.add(card);
  else previews.delete(card);
  image.onload = image.onerror = async ({ type }) => {
    card.isLoading = false;
    previews.delete(card);
    image.hidden = type === "error";
    let reason = "";
    if (image.hidden) {
      reason = problem ?? await fetch(address).then((r) => (r.ok ? "" : r.text()), () => "");
      if (!reason) card.address = ""; // the gateway was away
    }
    card.querySelector(".problem").textContent = reason && `Not shown: ${reason}`;
  };
  image.src = address;
}

function age(seconds) {
  for (const [unit, length] of [["d", 86400], ["h", 3600], ["min", 60]]) {
    if (seconds >= length) return `${Math.floor(seconds / length)} ${unit} ago`;
  }
  return `${Math.max(Math.floor(seconds), 0)} s ago`;
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

element("older").onclick = () => { [pages, seen] = [pages + 1, ""]; };

for (;;) {
  const isLost = await update().then(() => false, () => true);
  const count = `${cards.size} ${view ? "picture" : "sender"}${cards.size === 1 ? "" : "s"}`;
  const status = cards.size ? count : "Waiting for the first picture";
  setText(element("status"), isLost ? "The gateway does not answer; trying again" : status);
  element("status").classList.toggle("lost", isLost);
  for (const card of [...cards.values()].sort((a, b) => (a.loadedAt ?? 0) - (b.loadedAt ?? 0))) {
    if (!isLost) load(card);
    setText(card.querySelector("time"), age(Date.now() / 1000 + clockOffset - card.picture.last));
  }
  await new Promise((resume) => setTimeout(resume, isLost || document.hidden ? 2000 : POLL));
}
