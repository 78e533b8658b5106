// Keeping the screen on. Playing an instrument does not count as using the device, so it would go dark.

/**
 * Safari grants the first lock only just after a touch, so this is called before anything is awaited.
 * @param {AbortSignal} signal Ends it.
 */
export function keepAwake(signal) {
  const request = async () => {
    if (document.hidden) return;
    const lock = await navigator.wakeLock?.request("screen").catch(() => null);
    if (signal.aborted) lock?.release();
    else signal.addEventListener("abort", () => lock?.release());
  };
  // A page loses its lock whenever it is hidden.
  document.addEventListener("visibilitychange", request, { signal });
  request();
}
