/** Calls `changed` whenever `stamp` gives something new. Polling sees a file that is replaced or not there yet, on any file system. */
export function pollForChange(stamp: () => string, changed: () => void): void {
  let last = stamp();
  setInterval(() => {
    const [before, now] = [last, stamp()];
    last = now;
    if (now !== before) changed();
  }, 250).unref();
}
