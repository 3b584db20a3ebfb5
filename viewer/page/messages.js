// The three places where the page speaks: the status, the message above the picture, and the note
// that lies over it.

import { byId, make } from "./dom.js";

/** @import { InputFacts } from "./protocol.js" */

/** @type {Record<string, string>} */
const LABELS = { solved: "solved and checked", unsatisfiable: "no map fits" };
const FAULTS = ["unsatisfiable", "gave-up", "error", "out-of-reach"];
/** How long a note stays up, in milliseconds. */
const NOTE_TIME = 4000;

/**
 * @param {string} status
 * @param {string | null} message Without one, what is there stays.
 */
export function report(status, message = null) {
  byId("status").dataset.status = status;
  byId("status").textContent = LABELS[status] ?? status.replaceAll("-", " ");
  if (message !== null) say(message, FAULTS.includes(status));
}

/** @type {(message: string, isFault: boolean) => void} */
export function say(message, isFault) {
  Object.assign(byId("message"), { textContent: message, hidden: !message, className: isFault ? "fault" : "" });
}

/**
 * All that is to be said of an input, with the `latest` about it.
 * @type {(facts: InputFacts, latest?: string | null) => string}
 */
export function remarks({ reading, missing, warnings }, latest) {
  const lack = `Missing: ${missing.join(", ")}. Drop or choose ${missing.length > 1 ? "them" : "it"} too.`;
  const lines = [missing.length && lack, latest, ...warnings].filter(Boolean);
  return (lines.length && reading ? [reading, ...lines] : lines).join("\n");
}

let noteTimer = 0;

/**
 * Says something over the picture, so that the picture stays where it is. A fault has a cause.
 * @param {string} text
 */
export function note(text, { cause = "", stays = false } = {}) {
  byId("note").replaceChildren(text, cause && make("small", {}, cause));
  byId("note").hidden = !text;
  clearTimeout(noteTimer);
  if (text && !stays && !cause) noteTimer = setTimeout(() => note(""), NOTE_TIME);
}
