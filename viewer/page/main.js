// Starts the page, and wires its buttons and keys to the current run.

import { readAddress, writeAddress } from "./address.js";
import { camera } from "./camera.js";
import { byId, counted, figure, find } from "./dom.js";
import { Editor } from "./editor.js";
import { followKeys } from "./keys.js";
import { note, remarks, report, say } from "./messages.js";
import { switches } from "./overlays.js";
import { Palette } from "./palette.js";
import { Player } from "./player.js";
import { clickEnded, followPointer } from "./pointer.js";
import { Refusal, Run } from "./run.js";
import { copyCommand, offerFormats, saveMap, savePins } from "./saving.js";
import { Settings } from "./settings.js";
import { Source } from "./source.js";
import { World } from "./world.js";

/** @import { Drag } from "./pointer.js" */
/** @import { Catalog, Opened, Pin } from "./protocol.js" */

const speed = find("speed", HTMLInputElement);
const layer = find("layer", HTMLInputElement);
const smooth = find("smooth", HTMLInputElement);
const TOOLS = ["box", "paint", "pick", "hand"];
const stepsPerSecond = () => 2 ** speed.valueAsNumber;

/** @type {Run | undefined} */
let run;
/** @type {Player | undefined} */
let player;
/** @type {((player: Player) => unknown)[] | undefined} While a run opens, what was asked of it meanwhile. */
let waiting;
/** @type {World | undefined} */
let world;
/** @type {Palette | undefined} */
let palette;
/** @type {Editor | undefined} There is one once the map is solved. */
let editor;
let tool = "box";
/** @type {Pin[]} */
let pins = [];
let playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;
/** The steps that are due at the chosen speed, and when that was worked out. */
let [due, dueAt] = [0, 0];
let addressTimer = 0;

/** @type {Catalog} */
const catalog = await (await fetch("catalog")).json();
const settings = new Settings(catalog, mayRestart, (hasOtherPatterns) => {
  if (hasOtherPatterns) pins = [];
  start();
});
const source = new Source(catalog, mayRestart, changeInput, (error) => say(error.message, true));

/** Asks before anything of the user's is lost. Pins are of no use among other patterns. */
function mayRestart(hasOtherPatterns = false) {
  const losses = [
    editor?.hasUnsavedWork && "the edits that you have not saved",
    hasOtherPatterns && pins.length && `your ${counted(pins.length, "pin")}`,
  ].filter(Boolean);
  return !losses.length || confirm(`This starts a new map. Discard ${losses.join(", and ")}?`);
}

/** @param {boolean} isAnother */
function changeInput(isAnother) {
  if (isAnother) {
    pins = [];
    settings.reset();
  }
  start();
}

const remember = () => writeAddress({ ...source.address(), flags: settings.flags, pins });

/** @param {Error} error */
function fail(error) {
  // The page holds the map, and can hand it to the server again.
  if (editor) return editor.run.isLost ? showControls() : note("That did not work.", { cause: error.message });
  player = world = waiting = undefined;
  run?.stop();
  document.body.classList.add("stale");
  const facts = error instanceof Refusal ? error.facts : null;
  const message = facts ? remarks(facts, error.message) : error.message;
  source.missing = facts?.missing ?? source.missing;
  if (facts) settings.showRefused(facts, message);
  report("error", message);
  showControls();
}

/** Stops the current solve and starts one from what the page now says. */
function start() {
  run?.stop();
  player = world = editor = undefined;
  byId("picture").style.translate = "";
  byId("under").textContent = "";
  note("");
  remember();
  if (source.awaited) {
    waiting = undefined;
    report("waiting", `Drop ${source.awaited} again. The page has kept the seed and the settings.`);
    settings.showRefused({ settings: {}, maps: [], map: null }, "");
  } else {
    run = new Run(showControls);
    waiting ??= [];
    report("loading");
    open(run).catch(fail);
  }
  showControls();
}

/** @type {(run: Run) => Promise<import("./run.js").Reply<Opened>>} */
function askToOpen(run) {
  const { source: from, bytes } = source.request();
  return run.ask({ open: { source: from, flags: Object.fromEntries(settings.flags), pins } }, bytes);
}

/** @param {Run} run */
async function open(run) {
  const { head: model, body } = await askToOpen(run);
  // A press that ended the typing in a field must find its button there when it is let go.
  await clickEnded();
  if (run.isStopped) return;
  document.body.classList.remove("stale");
  source.missing = model.facts.missing;
  const opened = new Player(run, model, body, pin, browse);
  palette = new Palette(model, body, () => take("paint"));
  settings.show(model.facts, palette.examples);
  remember();
  report("loading", remarks(model.facts));
  offerFormats(model);
  byId("layers").hidden = model.grid[2] === 1;
  layer.max = String(model.grid[2] - 1);
  opened.stage.fit();
  document.body.classList.toggle("world", Boolean(model.endless));
  if (model.endless) {
    opened.ended = true;
    world = new World(opened, moveWorld, fail);
    await world.show();
    player = opened;
  } else {
    // With no steps, this shows the propagation before any choice.
    await (model.isSudden ? opened.finish() : opened.advance(0));
    player = opened;
    showLayer();
  }
  const asked = waiting ?? [];
  waiting = undefined;
  showControls();
  for (const action of asked) action(opened);
}

/** @param {(player: Player) => unknown} action */
function whenOpen(action) {
  if (player) action(player);
  else waiting?.push(action);
}

/** Has a server that was started again take up the map, with its edits. */
async function reconnect() {
  const [kept, fresh] = [editor, new Run(showControls)];
  byId("reconnect").hidden = true;
  try {
    const { head } = await askToOpen(fresh);
    if (head.command !== player?.model.command) throw new Error("It was started with another input.");
    await kept?.moveTo(fresh);
    if (editor !== kept) return fresh.stop();
    run = fresh;
    report("solved", remarks(head.facts));
    note("Reconnected. The map is as you left it.");
  } catch (error) {
    fresh.stop();
    note("Not reconnected.", { cause: /** @type {Error} */ (error).message });
  }
  showControls();
}

/** @param {string} corner */
function moveWorld(corner) {
  settings.put("at", corner);
  // Browsers refuse many changes of the address in a row.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(remember, 300);
}

/** @param {Pin} pin */
function pin(pin) {
  pins = [...pins.filter(([position]) => String(position) !== String(pin[0])), pin];
  start();
}

/** @param {number} pattern */
function browse(pattern) {
  whenOpen(({ patterns }) => patterns.browse(pattern));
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
  if (player?.ended && player.map && palette) editor ??= new Editor(player, palette, player.map, showControls);
  const [undoable, redoable] = editor?.map.state.history ?? [0, 0];
  if (player && !player.ended) report(playing ? "solving" : "paused");
  byId("reconnect").hidden = !editor?.run.isLost;
  if (editor?.run.isLost) {
    const remedy = `Start it as before, on port ${location.port}, and press Reconnect.`;
    report("out-of-reach", `wfclab view has stopped, and this page still holds your map. ${remedy}`);
  }
  const label = player?.ended ? "Replay" : playing ? "Pause" : "Play";
  if (player && byId("play-label").textContent !== label) byId("play-label").textContent = label;
  // What is clicked while a run opens is done once it has.
  const enabled = {
    // Space is too easily pressed to have it replay over edits.
    play: !(undoable + redoable),
    step: !player?.ended,
    browse: true,
    copy: true,
    "save-pins": true,
    save: !player?.failed,
    "save-map": !player?.failed,
    undo: undoable,
    redo: redoable,
    roll: editor?.box,
  };
  for (const [id, is] of Object.entries(enabled)) byId(id).toggleAttribute("disabled", !(is && (player || waiting)));
  for (const id of TOOLS) byId(id).ariaPressed = String(id === tool);
  byId("stage").dataset.tool = editor ? tool : "";
  byId("status").classList.toggle("by-pairs", Boolean(editor?.map.state.byPairs));
  byId("command").classList.toggle("edited", Boolean(editor?.map.state.edits));
  byId("rate").textContent = `${figure(stepsPerSecond())}/s`;
  byId("unpin").hidden = !pins.length;
  byId("unpin").textContent = `Clear ${counted(pins.length, "pin")}`;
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
  if (name !== "hand") whenOpen((player) => player.finish().then(showControls, fail));
}

/**
 * What is saved is always the finished map.
 * @param {(model: Opened) => string | undefined} extension Without one, it is the menu's.
 */
function save(extension) {
  whenOpen(async (saved) => {
    await saved.finish().then(showControls, fail);
    if (player === saved && !saved.failed) await saveMap(saved, editor, extension(saved.model));
  });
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

/** @type {(change: () => unknown) => () => void} Makes a button that starts again after some change. */
const restartAfter = (change) => () => {
  if (!mayRestart()) return;
  change();
  start();
};

/** What each button does, by id. */
const buttons = {
  play() {
    playing = byId("play-label").textContent !== "Pause";
    if (player?.ended) buttons.restart();
    showControls();
  },
  step() {
    playing = false;
    whenOpen(() => advance(1));
  },
  restart: restartAfter(() => {}),
  world: restartAfter(() => settings.toggleWorld()),
  reseed: restartAfter(() => settings.flags.set("seed", String(Math.floor(Math.random() * 1e6)))),
  unpin: restartAfter(() => (pins = [])),
  reconnect,
  browse: () => browse(0),
  ...Object.fromEntries(TOOLS.map((name) => [name, () => take(name)])),
  roll: () => editor?.isBusy || editor?.roll(),
  undo: () => editor?.go("undo"),
  redo: () => editor?.go("redo"),
  "zoom-in": () => camera.zoom(Math.SQRT2),
  "zoom-out": () => camera.zoom(Math.SQRT1_2),
  fit: () => camera.fit(),
  save: () => save(() => "png"),
  "save-map": () => save(() => undefined),
  "save-pins": () => whenOpen(savePins),
  copy: () => whenOpen((player) => copyCommand(player, source.folder)),
};

/** @type {(slider: HTMLInputElement, by: number) => () => void} */
const nudge = (slider, by) => () => {
  slider.valueAsNumber += by;
  slider.dispatchEvent(new Event("input"));
};

const dropDrag = followPointer(pressed, hovered);

/** @type {Record<string, () => unknown>} */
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
  escape: () => dropDrag() || editor?.cancel(),
  z: buttons["zoom-in"],
  x: buttons["zoom-out"],
  f: buttons.fit,
  "ctrl z": buttons.undo,
  "ctrl shift z": buttons.redo,
  "ctrl y": buttons.redo,
  "ctrl s": () => save(({ ownFormat }) => (ownFormat === "png" ? "png" : undefined)),
  ...Object.fromEntries(switches.map((input, index) => [index + 1, () => input.click()])),
};

/** @type {Record<string, number[]>} Where the keys lead in a world. */
const WAYS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] };

followKeys((key) => (world && WAYS[key] ? () => world?.step(WAYS[key]) : keys[key]));
for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener("click", action);
speed.addEventListener("input", showControls);
layer.addEventListener("input", showLayer);
smooth.addEventListener("change", () => byId("picture").classList.toggle("smooth", smooth.checked));
byId("overlays").addEventListener("change", () => player?.stage.drawOverlays());
byId("holds").addEventListener("change", () => editor?.draw());
camera.addEventListener("move", () => {
  player?.stage.drawOverlays();
  editor?.draw();
});
addEventListener("beforeunload", (event) => editor?.hasUnsavedWork && event.preventDefault());

const address = readAddress();
if (source.goTo(address)) [settings.flags, pins] = [address.flags, address.pins];
start();
requestAnimationFrame(tick);
