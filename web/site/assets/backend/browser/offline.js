// The page's side of the service worker: installing it, updating, and the files that it was given.

const SHARED = "notegrade shared";

/** A service worker that does not answer must not keep the app from starting. */
const PATIENCE_MILLISECONDS = 5000;

/**
 * Tells a service worker that this page is starting, and gives whether no other is open.
 * @param {ServiceWorker} worker
 * @returns {Promise<boolean>}
 */
function announce(worker) {
  const { port1, port2 } = new MessageChannel();
  worker.postMessage(import.meta.url, [port2]);
  return new Promise((resolve) => {
    port1.onmessage = ({ data }) => resolve(data === true);
  });
}

/** @param {ServiceWorker} waiting Gives whether it has taken over. */
async function letTakeOver(waiting) {
  /** @type {Promise<boolean>} */
  const activated = new Promise((resolve) => {
    waiting.onstatechange = () => waiting.state === "activated" && resolve(true);
  });
  return (await announce(waiting)) && activated;
}

/** Comes before anything is shown. If a newer version is ready, the page starts again as that. */
export async function startOffline() {
  // A browser inside another app may have none, and the app then needs the network.
  const workers = /** @type {ServiceWorkerContainer | undefined} */ (navigator.serviceWorker);
  const found = await workers?.getRegistration().catch(() => null);
  // Until this one is installed, the one that is found may be that of a site in a folder above.
  const { active, waiting } = found?.scope === new URL(".", location.href).href ? found : {};
  const tooLate = new Promise((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS, false));
  if (active && waiting && (await Promise.race([letTakeOver(waiting), tooLate]))) {
    location.reload();
    await new Promise(() => {});
  }
  if (active && !waiting) announce(active);
  workers?.register("service-worker.js").catch(() => {});
}

export async function sharedFiles() {
  if (!window.caches) return [];
  const cache = await caches.open(SHARED);
  const files = (await cache.keys()).map(async (request) => {
    const about = new URL(request.url).searchParams;
    const content = (await (await cache.match(request))?.blob()) ?? "";
    const file = new File([content], about.get("name") ?? "", { lastModified: Number(about.get("time")) });
    return { file, forget: () => cache.delete(request) };
  });
  return Promise.all(files);
}
