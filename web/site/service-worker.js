// Keeps one whole version of the site for use offline, and receives files that are shared to it.
//
// A new version is fetched beside the old, and waits. It takes over when no page is open, or when the one
// page that is asks it to as it starts. So no take is interrupted, and no two tabs differ over the store.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

// `web/build` fills in these two.
const VERSION = "";
/** @type {Record<string, string>} The hash of each file, by its path. */
const FILES = {};

const { scope } = worker.registration;
/** Other copies of the site may lie in other folders of the same host. */
const CACHE_PREFIX = `notegrade ${scope} `;
const CACHE = CACHE_PREFIX + VERSION;
const OPTIONAL = "optional/";
/** As `backend/browser/offline.js` has it. */
const SHARED = "notegrade shared";

/**
 * A host may be halfway through an upload, or answer with another version's page.
 * @param {Cache} cache
 * @param {[string, string]} file
 */
async function keep(cache, [path, hash]) {
  // Some hosts add to a page, so only the other files can be held to their hashes.
  const isPage = path.endsWith(".html");
  const answer = await fetch(path, isPage ? { cache: "no-cache" } : { integrity: hash }).catch(() =>
    fetch(path, { cache: "reload", integrity: hash }),
  );
  const content = await answer.blob();
  if (!answer.ok || (path === "index.html" && !(await content.text()).includes(VERSION)))
    throw new Error(`${path} is not that of ${VERSION}`);
  // An answer that came by a redirect could not be given to a page that is being opened.
  await cache.put(path, new Response(content, { headers: { "Content-Type": content.type } }));
}

async function install() {
  const cache = await caches.open(CACHE);
  const needed = Object.entries(FILES).filter(([path]) => !path.startsWith(OPTIONAL));
  await Promise.all(needed.map((file) => keep(cache, file)));
}

async function pages() {
  const all = await worker.clients.matchAll({ includeUncontrolled: true });
  return all.filter((page) => page.url.startsWith(scope) && page.frameType !== "nested");
}

/** Only when no page can need them. Caches are listed in the order of their making, so any after this one's is an update on its way. */
async function dropOlderVersions() {
  const names = (await caches.keys()).filter((name) => name.startsWith(CACHE_PREFIX));
  for (const name of names.slice(0, Math.max(names.indexOf(CACHE), 0))) await caches.delete(name);
}

/** @param {Request} request Any site can send one, so its files are only offered to the user. */
async function receive(request) {
  const [form, cache] = await Promise.all([request.formData(), caches.open(SHARED)]);
  for (const file of form.getAll("files")) {
    if (typeof file === "string") continue;
    const about = new URLSearchParams({ id: crypto.randomUUID(), name: file.name, time: String(file.lastModified) });
    await cache.put(`share?${about}`, new Response(file));
  }
  return Response.redirect(`${scope}#/shared/files`, 303);
}

/**
 * @param {Request} request
 * @param {string} path
 */
async function kept(request, path) {
  // A version's folder is in its cache alone, while the files at the top are in every version's.
  const where = path.startsWith("app-") ? {} : { cacheName: CACHE };
  if (path.startsWith(OPTIONAL) && !(await caches.match(path, where)))
    await keep(await caches.open(CACHE), [path, FILES[path]]).catch(() => {});
  return (await caches.match(path, where)) ?? fetch(request);
}

/** @param {ExtendableMessageEvent} event A page says so as it starts, with the address of one of its scripts. */
async function onPageStarting({ data, ports }) {
  const isAlone = (await pages()).length === 1;
  ports[0].postMessage(isAlone);
  if (!isAlone) return;
  // For the one that is active already, this does nothing.
  worker.skipWaiting();
  if (String(data).includes(VERSION)) await dropOlderVersions();
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("message", (event) => event.waitUntil(onPageStarting(event)));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (!request.url.startsWith(scope)) return;
  const path = request.url.slice(scope.length).split(/[?#]/)[0] || "index.html";
  if (request.method === "POST" && path === "share") event.respondWith(receive(request));
  else if (request.method === "GET" && (Object.hasOwn(FILES, path) || path.startsWith("app-")))
    event.respondWith(kept(request, path));
});
