// The page's address holds the input, the flags that were set and the pins, so that a reload or a
// bookmark starts the same solve.

/** @import { Pin } from "./protocol.js" */

/**
 * @typedef {object} Address
 * @property {string | null} sample Its group and its name.
 * @property {string[]} dropped Without a sample, the names of some of what was dropped.
 * @property {Map<string, string>} flags
 * @property {Pin[]} pins
 */

/** @returns {Address} */
export function readAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  const pins = parts.getAll("pin").filter((text) => /^\d{1,9}(,\d{1,9}){3}$/.test(text));
  return {
    sample: parts.get("sample"),
    dropped: parts.getAll("dropped"),
    flags: new Map([...parts].filter(([name]) => !["sample", "dropped", "pin"].includes(name))),
    pins: pins.map((text) => text.split(",").map(Number)).map(([x, y, z, pattern]) => [[x, y, z], pattern]),
  };
}

/** @param {Address} address */
export function writeAddress({ sample, dropped, flags, pins }) {
  const input = sample ? [["sample", sample]] : dropped.map((name) => ["dropped", name]);
  const parts = new URLSearchParams([...input, ...flags, ...pins.map((pin) => ["pin", String(pin)])]);
  history.replaceState(null, "", `#${String(parts).replace(/%2[CF]/g, decodeURIComponent)}`);
}

// Another address was typed in, or gone back to.
addEventListener("hashchange", () => location.reload());
