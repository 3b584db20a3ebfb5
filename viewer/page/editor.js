// Works on the solved map: rolls a box again, paints values, and undoes either.

import { camera, clamp } from "./camera.js";
import { byId, counted, find, make } from "./dom.js";
import { report } from "./player.js";
import { Refusal } from "./run.js";
import { stroke } from "./sites.js";

/** @import { Palette } from "./palette.js" */
/** @import { Player } from "./player.js" */
/** @import { Drag } from "./pointer.js" */
/** @import { Change, Edit, Edited } from "./protocol.js" */
/** @import { Box } from "./sites.js" */

const marks = find("marks", HTMLCanvasElement);
const brushSide = find("brush-side", HTMLInputElement);
/** How long the cells that an edit changed stay marked, and its note stays up, in milliseconds. */
const [MARK_TIME, NOTE_TIME] = [1200, 4000];
/** An edit that takes longer than this says how to stop it. */
const PATIENCE = 300;

/** @param {string} id Of a field for a count. */
const countIn = (id) => Math.max(0, Math.floor(find(id, HTMLInputElement).valueAsNumber || 0));
const side = () => clamp(countIn(brushSide.id), 1, Number(brushSide.max));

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

/** @type {(edit: Edit, error: Error) => string} */
function adviceOn(edit, error) {
  if (typeof edit === "string" || !(error instanceof Refusal)) return "The map is as it was.";
  return "roll" in edit.begin.change
    ? "The box is as it was. Try a larger one, or widen around it."
    : "That paint does not fit. Try a shorter stroke or another place, or widen more.";
}

export class Editor {
  /** How many edits can be undone, and how many redone. */
  history = [0, 0];
  /** @type {Box | undefined} */
  box;
  /** Settles when all the edits that were asked for have ended. */
  idle = Promise.resolve();
  #isSaved = true;
  /** @type {Set<{ edit: Edit }>} Those that were asked for, and have not ended or been given up. */
  #wanted = new Set();
  /** @type {Set<Set<number>>} The sites of each stroke that is being drawn or solved. */
  #strokes = new Set();
  /** @type {Box | undefined} What the tool would touch. */
  #aim;
  /** @type {Path2D | undefined} */
  #changed;
  #markTimer = 0;

  /**
   * @param {Player} player
   * @param {Palette} palette
   * @param {number[]} values The value at each site.
   * @param {() => void} updated
   */
  constructor(player, palette, values, updated) {
    this.player = player;
    this.sites = player.stage.sites;
    this.palette = palette;
    this.values = values;
    this.updated = updated;
  }

  get isBusy() {
    return this.#wanted.size > 0;
  }

  get hasUnsavedWork() {
    return !this.#isSaved && this.history[0] > 0;
  }

  saved() {
    this.#isSaved = true;
  }

  /** @param {"undo" | "redo"} way */
  go(way) {
    if (this.isBusy || this.history[way === "undo" ? 0 : 1]) this.#ask(way);
  }

  roll() {
    if (this.box) this.#change({ roll: this.box }, countIn("box-widen"));
  }

  /** Gives up the edits under way, or else drops the box. */
  cancel() {
    if (!this.isBusy) this.box = undefined;
    note(this.isBusy ? "Stopped. The map is as it was." : "");
    this.#wanted.clear();
    this.#show();
  }

  /** @param {number} site */
  pick(site) {
    this.palette.choose(this.values[site]);
  }

  /**
   * @param {MouseEvent} start
   * @returns {Drag}
   */
  dragBox(start) {
    const from = this.player.stage.siteNearest(start);
    return {
      move: (event) => {
        this.box = this.sites.between(from, this.player.stage.siteNearest(event));
        note(this.box.map(([start, end]) => end - start).join(" × "), { stays: true });
        this.draw();
      },
      end: () => this.roll(),
    };
  }

  /**
   * @param {MouseEvent} start
   * @returns {Drag}
   */
  dragBrush(start) {
    const { stage } = this.player;
    const [painted, { value }] = [new Set(), this.palette];
    let last = camera.pointAt(start);
    /** @param {MouseEvent} event */
    const move = (event) => {
      // A quick hand skips cells.
      const [from, to] = [last, camera.pointAt(event)];
      const steps = Math.ceil(Math.hypot(...to.map((at, axis) => (4 * (at - from[axis])) / this.sites.pitch[axis])));
      for (let step = 0; step <= steps; step++) {
        const site = stage.siteAt(from.map((at, axis) => at + ((to[axis] - at) * step) / (steps || 1)));
        if (site === undefined) continue;
        for (const under of this.sites.within(this.sites.around(site, side()), stage.layer)) painted.add(under);
      }
      last = to;
      this.draw();
    };
    this.box = undefined;
    this.#strokes.add(painted);
    move(start);
    const end = async () => {
      if (painted.size) await this.#change({ paint: { sites: [...painted], value } }, countIn("paint-widen"));
      this.#strokes.delete(painted);
      this.draw();
    };
    return { move, end, click: end };
  }

  /**
   * @param {number | undefined} site What the pointer is over.
   * @param {boolean} hasBrush
   */
  hover(site, hasBrush) {
    this.#aim = site === undefined ? site : this.sites.around(site, hasBrush ? side() : 1);
    byId("under").textContent =
      site === undefined ? "" : `${this.sites.describe(site)} ${this.palette.names[this.values[site]]}`;
    this.draw();
  }

  draw() {
    const [pen, { layer }] = [camera.clear(marks), this.player.stage];
    if (this.#changed) stroke(pen, this.#changed, "#ffc857");
    for (const painted of this.#strokes) {
      Object.assign(pen, { fillStyle: "#5fd4b880" }).fill(this.sites.area(painted, layer));
      stroke(pen, this.sites.rim(painted, layer), "#5fd4b8");
    }
    if (this.box) stroke(pen, this.sites.rimOf(this.box), "#5fd4b8");
    if (this.#aim) stroke(pen, this.sites.rimOf(this.#aim), "#fffc");
  }

  /** @type {(change: Change, widen: number) => Promise<void>} */
  #change(change, widen) {
    return this.#ask({ begin: { change, widen: Math.min(widen, Math.max(...this.sites.size)) } });
  }

  /**
   * Edits are made in turn, so a quick hand loses none.
   * @param {Edit} edit
   */
  #ask(edit) {
    if (this.player.run.isStopped) return this.idle;
    const ticket = { edit };
    const isSlow = () => this.#wanted.has(ticket) && !this.player.run.isStopped;
    this.#wanted.add(ticket);
    this.#show();
    this.idle = this.idle.then(async () => {
      setTimeout(() => isSlow() && note("Solving… Esc stops it.", { stays: true }), PATIENCE);
      await this.#make(ticket).catch((error) => note(adviceOn(edit, error), { cause: error.message }));
      this.#wanted.delete(ticket);
      this.#show();
    });
    return this.idle;
  }

  /** @param {{ edit: Edit }} ticket */
  async #make(ticket) {
    for (let { edit } = ticket; this.#wanted.has(ticket); edit = "continue") {
      /** @type {import("./run.js").Reply<Edited>} */
      const { head, body } = await this.player.run.ask({ edit });
      if (head.rings === null) continue;
      this.#wanted.delete(ticket);
      await this.#take(ticket.edit, head, body);
    }
  }

  /** @type {(edit: Edit, edited: Edited, pixels: Uint8ClampedArray) => Promise<void>} */
  async #take(edit, { rings, patches, changed, history }, pixels) {
    for (const [site, value] of changed) this.values[site] = value;
    this.history = history;
    this.#isSaved &&= !changed.length;
    this.#changed = this.sites.rim(changed.map(([site]) => site), this.player.stage.layer);
    clearTimeout(this.#markTimer);
    this.#markTimer = setTimeout(() => {
      this.#changed = undefined;
      if (!this.player.run.isStopped) this.draw();
    }, MARK_TIME);
    const verb = edit === "undo" ? "put back" : "changed";
    const reach = rings ? `, within ${counted(rings, "ring")} around` : "";
    note(changed.length ? `${counted(changed.length, "cell")} ${verb}${reach}` : "Nothing changed");
    return this.player.redraw(patches, pixels);
  }

  #show() {
    report(this.isBusy ? "editing" : "solved");
    this.draw();
    this.updated();
  }
}
