// Starts the page, and wires its buttons and keys to the current run.

import { camera } from "./camera.js";
import { byId, counted, figure, find, make } from "./dom.js";
import { Editor, note } from "./editor.js";
import { switches } from "./overlays.js";
import { Palette } from "./palette.js";
import { Player, report } from "./player.js";
import { followPointer } from "./pointer.js";
import { Refusal, Run } from "./run.js";
import { Settings } from "./settings.js";
import { Source } from "./source.js";
import { World } from "./world.js";

/** @import { Drag } from "./pointer.js" */
/** @import { Catalog, Opened, Pin } from "./protocol.js" */

const speed = find("speed", HTMLInputElement);
const layer = find("layer", HTMLInputElement);
const smooth = find("smooth", HTMLInputElement);
const format = find("format", HTMLSelectElement);
const TOOLS = ["box", "paint", "pick", "hand"];
const stepsPerSecond = () => 2 ** speed.valueAsNumber;

/** @type {Run | undefined} */
let run;
/** @type {Player | undefined} */
let player;
/** @type {World | undefined} */
let world;
/** @type {Palette | undefined} */
let palette;
/** @type {Editor | undefined} There is one once the map is solved. */
let editor;
let tool = "box";
/** @type {Map<number, number>} The pattern pinned at each cell. */
const pins = new Map();
let playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;
/** The steps that are due at the chosen speed, and when that was worked out. */
let [due, dueAt] = [0, 0];

/** @type {Catalog} */
const catalog = await (await fetch("catalog")).json();
const settings = new Settings(catalog, mayRestart, (reshaped) => {
  if (reshaped) pins.clear();
  start();
});
const source = new Source(catalog, mayRestart, startAfresh, (error) => {
  Object.assign(byId("message"), { textContent: error.message, hidden: false });
});

function mayRestart() {
  return !editor?.hasUnsavedWork || confirm("This starts a new map. Discard the edits that you have not saved?");
}

/**
 * What is to be said of the input, after a line for any files that it lacks.
 * @type {(lines: string[], missing: string[]) => string}
 */
function withMissing(lines, missing) {
  source.missing = missing;
  const advice = `Missing: ${missing.join(", ")}. Drop or choose ${missing.length > 1 ? "them" : "it"} too.`;
  return [...(missing.length ? [advice] : []), ...lines].join("\n");
}

/** @param {Error} error */
function fail(error) {
  player = world = editor = undefined;
  run?.stop();
  document.body.classList.add("stale");
  report("error", withMissing([error.message], error instanceof Refusal ? error.missing : []));
  showControls();
}

function startAfresh() {
  pins.clear();
  settings.reset();
  start();
}

/** Stops the current solve and starts one from what the page now says. */
function start() {
  run?.stop();
  run = new Run();
  player = world = editor = undefined;
  byId("picture").style.translate = "";
  byId("under").textContent = "";
  note("");
  report("loading");
  showControls();
  open(run).catch(fail);
}

/** @param {Run} run */
async function open(run) {
  const { source: from, bytes } = source.request();
  const request = { source: from, flags: Object.fromEntries(settings.flags), pins: [...pins] };
  /** @type {import("./run.js").Reply<Opened>} */
  const { head: model, body } = await run.ask({ open: request }, bytes);
  document.body.classList.remove("stale");
  settings.show(model);
  report("loading", withMissing(model.warnings, model.missing));
  const opened = new Player(run, model, body, pin);
  palette = new Palette(model, body, () => take("paint"));
  const formats = model.formats.filter((it) => it !== "png");
  format.replaceChildren(...formats.map((it) => make("option", { value: it, selected: it === model.ownFormat }, `.${it}`)));
  byId("save").classList.toggle("own", model.ownFormat === "png");
  byId("save-map").classList.toggle("own", model.ownFormat !== "png");
  opened.stage.overlays.pinned = [...pins.keys()];
  byId("layers").hidden = model.grid[2] === 1;
  layer.max = String(model.grid[2] - 1);
  opened.stage.fit();
  document.body.classList.toggle("world", Boolean(model.endless));
  if (model.endless) {
    opened.ended = true;
    world = new World(opened, (corner) => settings.put("at", corner), fail);
    await world.show();
    player = opened;
  } else {
    // This shows the propagation before any choice.
    await opened.advance(0);
    player = opened;
    showLayer();
  }
  showControls();
}

/** @param {Pin} pin */
function pin([cell, pattern]) {
  pins.set(cell, pattern);
  start();
}

/** @param {number} steps */
function advance(steps) {
  if (player && !player.ended) player.advance(steps).then(showControls, fail);
}

/** @param {number} now */
function tick(now) {
  const rate = stepsPerSecond();
  // A solver that cannot keep up is not owed a backlog.
  due = playing ? Math.min(due + (rate * (now - dueAt)) / 1000, 1 + rate / 10) : 0;
  dueAt = now;
  if (due >= 1 && !player?.busy) {
    advance(Math.floor(due));
    due %= 1;
  }
  requestAnimationFrame(tick);
}

function showControls() {
  if (player?.ended && player.values && palette) editor ??= new Editor(player, palette, player.values, showControls);
  const [undoable, redoable] = editor?.history ?? [0, 0];
  if (player && !player.ended) report(playing ? "solving" : "paused");
  const label = player?.ended ? "Replay" : playing ? "Pause" : "Play";
  if (byId("play-label").textContent !== label) byId("play-label").textContent = label;
  for (const id of ["play", "save-pins", "copy", "browse"]) {
    byId(id).toggleAttribute("disabled", !player);
  }
  for (const id of ["save", "save-map"]) byId(id).toggleAttribute("disabled", !player || player.failed);
  // Space is too easily pressed to have it replay over edits.
  if (undoable + redoable) byId("play").toggleAttribute("disabled", true);
  byId("undo").toggleAttribute("disabled", !undoable);
  byId("redo").toggleAttribute("disabled", !redoable);
  byId("roll").toggleAttribute("disabled", !editor?.box);
  for (const id of TOOLS) byId(id).ariaPressed = String(id === tool);
  byId("stage").dataset.tool = editor ? tool : "";
  byId("command").classList.toggle("edited", undoable > 0);
  byId("step").toggleAttribute("disabled", !player || player.ended);
  byId("rate").textContent = `${figure(stepsPerSecond())}/s`;
  byId("unpin").hidden = !pins.size;
  byId("unpin").textContent = `Clear ${counted(pins.size, "pin")}`;
}

function showLayer() {
  byId("level").textContent = layer.value;
  player?.stage.show(layer.valueAsNumber);
  editor?.draw();
}

/**
 * Tools work on a solved map, so taking one runs the solve to its end.
 * @param {string} name
 */
function take(name) {
  tool = name;
  showControls();
  if (name !== "hand") player?.finish().then(showControls, fail);
}

/**
 * What is saved is always the finished map.
 * @param {string} extension
 */
async function save(extension) {
  const saved = player;
  await saved?.finish().then(showControls, fail);
  await editor?.idle;
  if (!player || player !== saved || player.failed) return;
  await player.save({ map: extension }).then(
    // A picture of a level does not keep the level.
    () => (extension !== "png" || saved.model.ownFormat === "png") && editor?.saved(),
    (error) => note("The map is not saved.", { cause: error.message }),
  );
}

/**
 * What a press on the stage does. The right button picks or pans, and the middle one pans.
 * @param {MouseEvent} event
 * @returns {Drag}
 */
function pressed(event) {
  /** @type {Drag["move"]} */
  const pan = (_, by) => camera.pan(by);
  if (world && !event.button) {
    const [held, drag] = [world, world.grab()];
    return { move: (_, by) => world === held && drag(by) };
  }
  if (!player || world || event.button === 1) return { move: pan };
  const site = player.stage.siteAt(camera.pointAt(event));
  const inspect = () => site !== undefined && player?.select(player.stage.sites.cellOf(site)).catch(fail);
  const pick = () => {
    if (!editor || site === undefined) return;
    editor.pick(site);
    take("paint");
  };
  if (event.button || event.altKey || (editor && tool === "pick")) return { move: pan, click: pick };
  if (editor && tool === "box") return { ...editor.dragBox(event), click: inspect };
  if (editor && tool === "paint") return editor.dragBrush(event);
  return { move: pan, click: inspect };
}

/** @param {MouseEvent} [event] */
function hovered(event) {
  editor?.hover(event && player?.stage.siteAt(camera.pointAt(event)), tool === "paint");
}

/** What each button does, by id. */
const buttons = {
  play() {
    playing = player?.ended || !playing;
    if (player?.ended) start();
    showControls();
  },
  step() {
    playing = false;
    advance(1);
  },
  restart: () => mayRestart() && start(),
  world() {
    if (!mayRestart()) return;
    if (!settings.flags.delete("at")) settings.flags.set("at", "0,0");
    settings.flags.delete("periodic");
    pins.clear();
    start();
  },
  reseed() {
    if (!mayRestart()) return;
    settings.flags.set("seed", String(Math.floor(Math.random() * 1e6)));
    start();
  },
  unpin() {
    if (!mayRestart()) return;
    pins.clear();
    start();
  },
  browse: () => player?.patterns.browse(0),
  ...Object.fromEntries(TOOLS.map((name) => [name, () => take(name)])),
  roll: () => editor?.isBusy || editor?.roll(),
  undo: () => editor?.go("undo"),
  redo: () => editor?.go("redo"),
  "zoom-in": () => camera.zoom(Math.SQRT2),
  "zoom-out": () => camera.zoom(Math.SQRT1_2),
  fit: () => camera.fit(),
  save: () => save("png"),
  "save-map": () => save(format.value),
  "save-pins": () => player?.save("pins").catch(fail),
  async copy() {
    if (!player) return;
    const { command, pinsFile } = player.model;
    if (pinsFile) buttons["save-pins"]();
    // Where the clipboard is refused, the command is left selected, to be copied by key.
    getSelection()?.selectAllChildren(byId("command"));
    const copied = await navigator.clipboard.writeText(command).then(() => true, () => false);
    byId("copy").textContent = copied ? "Copied" : "Press Ctrl+C";
    setTimeout(() => (byId("copy").textContent = "Copy command"), 1500);
  },
};

/** @type {(slider: HTMLInputElement, by: number) => () => void} */
const nudge = (slider, by) => () => {
  slider.valueAsNumber += by;
  slider.dispatchEvent(new Event("input"));
};

/** @type {Record<string, () => void>} */
const keys = {
  " ": () => byId("play").click(),
  arrowright: buttons.step,
  r: buttons.restart,
  n: buttons.reseed,
  p: buttons.browse,
  s: () => smooth.click(),
  "+": nudge(speed, 1),
  "=": nudge(speed, 1),
  "-": nudge(speed, -1),
  arrowup: nudge(layer, 1),
  arrowdown: nudge(layer, -1),
  w: buttons.world,
  b: () => take("box"),
  v: () => take("paint"),
  i: () => take("pick"),
  h: () => take("hand"),
  enter: buttons.roll,
  escape: () => editor?.cancel(),
  z: buttons["zoom-in"],
  x: buttons["zoom-out"],
  f: buttons.fit,
  "ctrl z": buttons.undo,
  "ctrl shift z": buttons.redo,
  "ctrl y": buttons.redo,
  "ctrl s": () => player && save(player.model.ownFormat === "png" ? "png" : format.value),
  ...Object.fromEntries(switches.map((input, index) => [index + 1, () => input.click()])),
};

/** @type {Record<string, number[]>} Where the keys lead in a world. */
const WAYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * Whether the focused control has its own use for a key.
 * @param {KeyboardEvent} event
 */
function isTaken({ target, key }) {
  if (!(target instanceof Element)) return false;
  if (target.matches("dialog *, select, textarea, input:not([type]), [type=number]")) return true;
  if (target.matches("[type=range]")) return key.startsWith("Arrow");
  return [" ", "Enter"].includes(key) && target.matches("button, input");
}

addEventListener("keydown", (event) => {
  const way = WAYS[event.key];
  const held = event.ctrlKey || event.metaKey ? (event.shiftKey ? "ctrl shift " : "ctrl ") : "";
  const action = world && way && !held ? () => world?.step(way) : keys[held + event.key.toLowerCase()];
  if (!action || event.altKey || (isTaken(event) && action !== keys["ctrl s"])) return;
  event.preventDefault();
  action();
});
// A control that was clicked gives the keys back; one that was reached by Tab keeps them.
addEventListener("click", ({ target, detail }) => {
  const control = target instanceof Element && target.closest("button, [type=checkbox], [type=range]");
  if (detail && control instanceof HTMLElement && !control.matches("dialog *")) control.blur();
});
for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener("click", action);
speed.addEventListener("input", showControls);
layer.addEventListener("input", showLayer);
smooth.addEventListener("change", () => byId("picture").classList.toggle("smooth", smooth.checked));
byId("overlays").addEventListener("change", () => player?.stage.drawOverlays());
followPointer(pressed, hovered);
camera.addEventListener("move", () => {
  player?.stage.drawOverlays();
  editor?.draw();
});
addEventListener("beforeunload", (event) => editor?.hasUnsavedWork && event.preventDefault());

start();
requestAnimationFrame(tick);
