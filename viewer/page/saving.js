// The foot of the page: saves the map and its pins, and copies the command.

import { byId, download, find, make } from "./dom.js";
import { note } from "./messages.js";

/** @import { Editor } from "./editor.js" */
/** @import { Player } from "./player.js" */
/** @import { Opened } from "./protocol.js" */

const format = find("format", HTMLSelectElement);
const TILED = ["tmx", "tmj"];

/**
 * Offers a model's formats. While they stay the same, so does the one that was chosen.
 * @param {Opened} model
 */
export function offerFormats({ formats, ownFormat, command, pinsFile }) {
  const offer = String([ownFormat, formats]);
  if (format.dataset.offer !== offer) {
    const others = formats.filter((it) => it !== "png");
    format.replaceChildren(...others.map((it) => make("option", { value: it, selected: it === ownFormat }, `.${it}`)));
    format.dataset.offer = offer;
  }
  byId("save").classList.toggle("own", ownFormat === "png");
  byId("save-map").classList.toggle("own", ownFormat !== "png");
  byId("command").textContent = command;
  byId("save-pins").hidden = !pinsFile;
}

/** @type {(player: Player, what: { map: string } | "pins") => Promise<void>} */
async function fetchFile(player, what) {
  const { head, body } = await player.run.ask({ save: what });
  download(head.name, body);
}

/**
 * Saves the map as it is once the edits under way have ended. They count as saved only in a format
 * that keeps all that the input's does.
 * @type {(player: Player, editor: Editor | undefined, extension?: string) => Promise<void>}
 */
export async function saveMap(player, editor, extension = format.value) {
  const { ownFormat } = player.model;
  await editor?.idle;
  const version = editor?.version;
  try {
    await fetchFile(player, { map: extension });
  } catch (error) {
    return note("The map is not saved.", { cause: /** @type {Error} */ (error).message });
  }
  const isWhole = TILED.includes(ownFormat) ? TILED.includes(extension) : extension !== "png" || ownFormat === "png";
  if (isWhole) editor?.saved(version);
  else if (editor?.hasUnsavedWork) note(`A .${extension} is not the whole map. Save it as .${ownFormat} to keep your edits.`);
}

/** @param {Player} player */
export function savePins(player) {
  return fetchFile(player, "pins").catch((error) => note("The pins are not saved.", { cause: error.message }));
}

/**
 * @param {Player} player
 * @param {string} folder Where the command is to be run.
 */
export async function copyCommand(player, folder) {
  const { command, pinsFile } = player.model;
  if (pinsFile) savePins(player);
  // Where the clipboard is refused, the command is left selected, to be copied by key.
  getSelection()?.selectAllChildren(byId("command"));
  const copied = await navigator.clipboard.writeText(command).then(() => true, () => false);
  note(`Run it in ${folder}${pinsFile ? `, with ${pinsFile} there` : ""}.`);
  byId("copy").textContent = copied ? "Copied" : "Press Ctrl+C";
  setTimeout(() => (byId("copy").textContent = "Copy command"), 1500);
}
