// How safe the library is in this browser, and how much room it has left.

const NOT_PERSISTENT = "This browser has not promised to keep your library, so back up now and then.";
/** An iPhone gives an installed app a store of its own. */
const INSTALL = " It is safer on your home screen; if it opens empty there, restore a backup.";

const NEARLY_FULL_SHARE = 0.8;
/** A film or two. */
const NEARLY_FULL_BYTES = 200e6;

/** It is missing from a page that did not come by HTTPS. */
const storage = () => /** @type {Partial<StorageManager> | undefined} */ (navigator.storage);

/** @type {Promise<unknown> | undefined} */
let asked;

/** Once a visit, and only when there is something to keep, as Firefox asks the user. */
export function askToPersist() {
  asked ??= storage()
    ?.persist?.()
    .catch(() => {});
}

/** @param {boolean} hasAnything */
export async function roomNotices(hasAnything) {
  const { usage = 0, quota = Infinity } =
    (await storage()
      ?.estimate?.()
      .catch(() => null)) ?? {};
  const free = Math.max(quota - usage, 0);
  const isNearlyFull = free < NEARLY_FULL_BYTES || usage > NEARLY_FULL_SHARE * quota;
  const isAtRisk =
    hasAnything &&
    !(await storage()
      ?.persisted?.()
      .catch(() => false));
  return [
    ...(isNearlyFull
      ? [
          `This browser's room for notegrade is nearly full: ${Math.floor(free / 1e6)} MB is left. Back up, and then delete some takes or films.`,
        ]
      : []),
    ...(isAtRisk ? [NOT_PERSISTENT + (matchMedia("(display-mode: browser)").matches ? INSTALL : "")] : []),
  ];
}
