// Starts the page, and wires its buttons and keys to the current run.

import { byId, counted, figure, find } from "./dom.js";
import { switches } from "./overlays.js";
import { Player, report } from "./player.js";
import { Run } from "./run.js";
import { Settings } from "./settings.js";
import { Source } from "./source.js";
import { World } from "./world.js";

/** @import { Catalog, Pin } from "./protocol.js" */

const speed = find("speed", HTMLInputElement);
const layer = find("layer", HTMLInputElement);
const smooth = find("smooth", HTMLInputElement);
const stepsPerSecond = () => 2 ** speed.valueAsNumber;

/** @type {Run | undefined} */
let run;
/** @type {Player | undefined} */
let player;
/** @type {World | undefined} */
let world;
/** @type {Map<number, number>} The pattern pinned at each cell. */
const pins = new Map();
let playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;
/** The steps that are due at the chosen speed, and when that was worked out. */
let [due, dueAt] = [0, 0];

/** @type {Catalog} */
const catalog = await (await fetch("catalog")).json();
const settings = new Settings(catalog, (reshaped) => {
  if (reshaped) pins.clear();
  start();
});
const source = new Source(catalog, startAfresh, (error) => {
  Object.assign(byId("message"), { textContent: error.message, hidden: false });
});

/** @param {Error} error */
function fail(error) {
  player = world = undefined;
  run?.stop();
  document.body.classList.add("stale");
  report("error", error.message);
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
  player = world = undefined;
  byId("picture").style.translate = "";
  report("loading");
  showControls();
  open(run).catch(fail);
}

/** @param {Run} run */
async function open(run) {
  const { source: from, bytes } = source.request();
  const request = { source: from, flags: Object.fromEntries(settings.flags), pins: [...pins] };
  const { head: model, body } = await run.ask({ open: request }, bytes);
  document.body.classList.remove("stale");
  settings.show(model);
  report("loading", model.warnings.join("\n"));
  const opened = new Player(run, model, body, pin);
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
  if (player && !player.ended) report(playing ? "solving" : "paused");
  const label = player?.ended ? "Replay" : playing ? "Pause" : "Play";
  if (byId("play-label").textContent !== label) byId("play-label").textContent = label;
  for (const id of ["play", "save-pins", "copy", "browse"]) {
    byId(id).toggleAttribute("disabled", !player);
  }
  byId("save").toggleAttribute("disabled", !player || player.failed);
  byId("step").toggleAttribute("disabled", !player || player.ended);
  byId("rate").textContent = `${figure(stepsPerSecond())}/s`;
  byId("unpin").hidden = !pins.size;
  byId("unpin").textContent = `Clear ${counted(pins.size, "pin")}`;
}

function showLayer() {
  byId("level").textContent = layer.value;
  player?.stage.show(layer.valueAsNumber);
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
  restart: start,
  world() {
    if (!settings.flags.delete("at")) settings.flags.set("at", "0,0");
    settings.flags.delete("periodic");
    pins.clear();
    start();
  },
  reseed() {
    settings.flags.set("seed", String(Math.floor(Math.random() * 1e6)));
    start();
  },
  unpin() {
    pins.clear();
    start();
  },
  browse: () => player?.patterns.browse(0),
  save: () => player?.save("picture").then(showControls, fail),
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
  " ": buttons.play,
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
  return key === " " && target.matches("button, input");
}

addEventListener("keydown", (event) => {
  const way = WAYS[event.key];
  const action = world && way ? () => world?.step(way) : keys[event.key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey || isTaken(event)) return;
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
byId("overlay").addEventListener("click", (event) => {
  if (!world) player?.select(player.stage.cellAt(event)).catch(fail);
});
byId("overlay").addEventListener("pointerdown", (event) => {
  if (world) byId("overlay").setPointerCapture(event.pointerId);
});
byId("overlay").addEventListener("pointermove", (event) => {
  if (byId("overlay").hasPointerCapture(event.pointerId)) world?.drag([event.movementX, event.movementY]);
});
new ResizeObserver(() => player?.stage.fit()).observe(byId("stage"));

start();
requestAnimationFrame(tick);
