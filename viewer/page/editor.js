// Works on the solved map: rolls a box again, paints values, and undoes either.

import { camera, clamp } from "./camera.js";
import { byId, counted, find } from "./dom.js";
import { note, report } from "./messages.js";
import { Refusal } from "./run.js";
import { stroke } from "./sites.js";

/** @import { Palette } from "./palette.js" */
/** @import { Player } from "./player.js" */
/** @import { Drag } from "./pointer.js" */
/** @import { Change, Edit, Edited, SolvedMap } from "./protocol.js" */
/** @import { Reply, Run } from "./run.js" */
/** @import { Box } from "./sites.js" */

const marks = find("marks", HTMLCanvasElement);
const brushSide = find("brush-side", HTMLInputElement);
const holds = find("holds", HTMLInputElement);
/** How long the cells that an edit changed stay marked, and those that were in its way, in milliseconds. */
const [MARK_TIME, FAULT_TIME] = [1200, 6000];
/** An edit that takes longer than this says how to stop it. */
const PATIENCE = 300;

/** So many places are named, of the paint that is in an edit's way. */
const MOST_NAMED = 4;

const side = () => clamp(Math.floor(brushSide.valueAsNumber || 1), 1, Number(brushSide.max));

/** @type {(edit: Edit, error: Error) => string} */
function adviceOn(edit, error) {
  if (typeof edit === "string" || !(error instanceof Refusal)) return "The map is as it was.";
  return "roll" in edit.begin.change
    ? "The box is as it was."
    : "That paint does not fit. Try a shorter stroke or another place.";
}

export class Editor {
  /** @type {Box | undefined} */
  box;
  /** Settles when all the edits that were asked for have ended. */
  idle = Promise.resolve();
  /** Counts the changes to the map. */
  version = 0;
  /** @type {number | undefined} */
  #savedVersion = 0;
  /** @type {Set<{ edit: Edit }>} Those that were asked for, and have not ended or been given up. */
  #wanted = new Set();
  /** @type {Set<Set<number>>} The sites of each stroke that is being drawn or solved. */
  #strokes = new Set();
  /** @type {Box | undefined} What the tool would touch. */
  #aim;
  /** @type {{ sites: number[], colour: string } | undefined} What the last edit changed, or was stopped by. */
  #marked;
  #markTimer = 0;

  /**
   * @param {Player} player
   * @param {Palette} palette
   * @param {SolvedMap} map
   * @param {() => void} updated
   */
  constructor(player, palette, map, updated) {
    this.player = player;
    this.sites = player.stage.sites;
    this.palette = palette;
    this.map = map;
    this.updated = updated;
  }

  get run() {
    return this.player.run;
  }

  get isBusy() {
    return this.#wanted.size > 0;
  }

  get hasUnsavedWork() {
    return this.version !== this.#savedVersion && this.map.state.edits > 0;
  }

  /** @param {number | undefined} version */
  saved(version) {
    this.#savedVersion = version;
  }

  /**
   * Has another run of the same solve come to this map, as one edit, and goes on with that run.
   * @param {Run} run
   */
  async moveTo(run) {
    while (!(await run.ask({ advance: 2 ** 20 })).head.end);
    const change = { restore: { values: this.map.values, held: this.map.state.held } };
    /** @type {Reply<Edited>} */
    let reply = await run.ask({ edit: { begin: { change, widen: null, holds: false } } });
    while (reply.head.progress === "underWay") reply = await run.ask({ edit: "continue" });
    this.map.state = reply.head.state;
    this.player.run = run;
  }

  /** @param {"undo" | "redo"} way */
  go(way) {
    if (this.isBusy || this.map.state.history[way === "undo" ? 0 : 1]) this.#ask(way);
  }

  roll() {
    if (this.box) this.#change({ roll: this.box }, "box-widen");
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
    this.palette.choose(this.map.values[site]);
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
      drop: () => {
        this.box = undefined;
        note("");
        this.#show();
      },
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
    const drop = () => {
      this.#strokes.delete(painted);
      this.draw();
    };
    const end = async () => {
      if (painted.size) await this.#change({ paint: { sites: [...painted], value } }, "paint-widen");
      drop();
    };
    return { move, end, click: end, drop };
  }

  /**
   * @param {number | undefined} site What the pointer is over.
   * @param {boolean} hasBrush
   */
  hover(site, hasBrush) {
    this.#aim = site === undefined ? site : this.sites.around(site, hasBrush ? side() : 1);
    byId("under").textContent =
      site === undefined ? "" : `${this.sites.describe(site)} ${this.palette.names[this.map.values[site]]}`;
    this.draw();
  }

  draw() {
    const [pen, { layer }] = [camera.clear(marks), this.player.stage];
    if (holds.checked) stroke(pen, this.sites.rim(this.map.state.held, layer), "#fff8");
    if (this.#marked) stroke(pen, this.sites.rim(this.#marked.sites, layer), this.#marked.colour);
    for (const painted of this.#strokes) {
      Object.assign(pen, { fillStyle: "#5fd4b880" }).fill(this.sites.area(painted, layer));
      stroke(pen, this.sites.rim(painted, layer), "#5fd4b8");
    }
    if (this.box) stroke(pen, this.sites.rimOf(this.box), "#5fd4b8");
    if (this.#aim) stroke(pen, this.sites.rimOf(this.#aim), "#fffc");
  }

  /**
   * @param {Change} change
   * @param {string} field The id of the one that says how far it may widen.
   */
  async #change(change, field) {
    const text = find(field, HTMLInputElement).value.trim();
    if (!/^(auto|\d*)$/i.test(text)) {
      return note("The map is as it was.", { cause: `“Widen” ${text}: write auto, or a number of rings` });
    }
    const widen = /\d/.test(text) ? Math.min(Number(text), Math.max(...this.sites.size)) : null;
    return this.#ask({ begin: { change, widen, holds: holds.checked } });
  }

  /**
   * Edits are made in turn, so a quick hand loses none.
   * @param {Edit} edit
   */
  #ask(edit) {
    if (this.run.isStopped) return this.idle;
    const ticket = { edit };
    const isSlow = () => this.#wanted.has(ticket) && !this.run.isStopped;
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
      /** @type {Reply<Edited>} */
      const { head, body } = await this.run.ask({ edit });
      if (head.progress === "underWay") continue;
      this.#wanted.delete(ticket);
      if ("blocked" in head.progress) return this.#tellOfBlock(head.progress.blocked);
      this.#take(ticket.edit, head, head.progress.done);
      await this.player.redraw(head.patches, body);
    }
  }

  /** @type {(edit: Edit, edited: Edited, done: { rings: number, gaveWay: number }) => void} */
  #take(edit, { changed, state }, { rings, gaveWay }) {
    const isLoosened = state.byPairs && !this.map.state.byPairs;
    for (const [site, value] of changed) this.map.values[site] = value;
    this.map.state = state;
    if (changed.length) this.version++;
    this.#mark(changed.map(([site]) => site), "#ffc857", MARK_TIME);
    const parts = [
      changed.length ? `${counted(changed.length, "cell")} ${edit === "undo" ? "put back" : "changed"}` : "Nothing changed",
      rings && `, within ${counted(rings, "ring")} around`,
      gaveWay && `; ${counted(gaveWay, "painted cell")} gave way`,
      isLoosened && "; the map now keeps only to the example's pairs",
    ];
    note(parts.filter(Boolean).join(""));
  }

  /** @param {number[]} sites */
  #tellOfBlock(sites) {
    this.#mark(sites, "#ff3b4e", FAULT_TIME);
    const places = sites.slice(0, MOST_NAMED).map((site) => this.sites.describe(site));
    const more = sites.length > MOST_NAMED ? ` and ${sites.length - MOST_NAMED} more` : "";
    const cause = "The map is as it was. Paint or roll over those cells, or untick “Hold earlier paint”.";
    note(`The paint at ${places.join(", ")}${more} must give way for that.`, { cause });
  }

  /** @type {(sites: number[], colour: string, time: number) => void} */
  #mark(sites, colour, time) {
    this.#marked = { sites, colour };
    clearTimeout(this.#markTimer);
    this.#markTimer = setTimeout(() => {
      this.#marked = undefined;
      if (!this.run.isStopped) this.draw();
    }, time);
  }

  #show() {
    if (this.run.isStopped) return;
    report(this.isBusy ? "editing" : "solved");
    this.draw();
    this.updated();
  }
}
