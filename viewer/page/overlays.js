// What is drawn over the picture: propagation, repairs, threads, pins and the chosen cell.

import { camera } from "./camera.js";
import { byId, canvasOf, figure, make } from "./dom.js";
import { stroke } from "./sites.js";

/** @import { Frame, Opened } from "./protocol.js" */
/** @import { Sites } from "./sites.js" */

const HEAT = [[18, 12, 52], [106, 28, 122], [206, 62, 88], [250, 146, 40], [252, 246, 170]];
const THREADS = ["#56b4e9", "#e69f00", "#00c08b", "#e07ab8", "#f0e442", "#7d7dff", "#ee6633", "#ccc"];
/** The bits of a cell's `trouble`. */
const [REOPENED, CONTRADICTED] = [1, 2];

export const switches = [...byId("overlays").querySelectorAll("input")];

/** @param {string} name */
const isOn = (name) => switches.some((input) => input.name === name && input.checked);

/** @param {number} share From 0 to 1. */
function heatColour(share) {
  const at = share * (HEAT.length - 1);
  const low = Math.min(Math.floor(at), HEAT.length - 2);
  return HEAT[low].map((level, channel) => level + (HEAT[low + 1][channel] - level) * (at - low));
}

for (const bar of byId("heat-key").querySelectorAll("i")) {
  bar.style.background = `linear-gradient(90deg, ${HEAT.map((stop) => `rgb(${stop})`)})`;
}

export class Overlays {
  /** @type {number[]} */
  touched = [];
  /** @type {number[]} */
  selected = [];
  mostRevisions = 0;
  /** @type {Set<number>} */
  threadsSeen = new Set();
  /** The layer being drawn, and its first cell. */
  #layer = 0;
  #first = 0;

  /**
   * @param {Opened} model
   * @param {Sites} sites
   * @param {CanvasRenderingContext2D} pen It draws in the picture's pixels.
   */
  constructor(model, sites, pen) {
    this.model = model;
    this.sites = sites;
    this.pen = pen;
    this.width = model.grid[0];
    this.height = model.grid[1];
    const cells = this.width * this.height * model.grid[2];
    this.revisions = new Uint32Array(cells);
    this.trouble = new Uint8Array(cells);
    this.region = new Uint32Array(cells);
    this.thread = new Uint16Array(cells);
  }

  /** @param {Frame} frame */
  apply(frame) {
    for (const [cell, revisions, trouble, region, thread] of frame.marks) {
      this.revisions[cell] = revisions;
      this.trouble[cell] = trouble;
      this.region[cell] = region;
      this.thread[cell] = thread;
      this.mostRevisions = Math.max(this.mostRevisions, revisions);
      if (region) this.threadsSeen.add(thread);
    }
    this.touched = frame.touched;
  }

  /** @param {number} layer */
  draw(layer) {
    this.#layer = layer;
    this.#first = layer * this.width * this.height;
    if (isOn("heat")) this.#drawHeat();
    if (isOn("threads")) this.#drawRegions();
    if (isOn("repairs")) {
      this.#fill(this.#where((cell) => this.trouble[cell] & REOPENED), "#ffa03c80");
      this.#outline(this.#where((cell) => this.trouble[cell] & CONTRADICTED), "#ff3b4e");
    }
    if (isOn("touched")) this.#fill(this.touched, "#4ff0ff90");
    this.#outline(this.model.pinned, "#ffc857");
    this.#outline(this.selected, "#fff");
  }

  #drawHeat() {
    const image = new ImageData(this.width, this.height);
    // A few cells are revised far more often than the rest, so the scale is by square root.
    const shades = Array.from({ length: 64 }, (_, shade) => [...heatColour(shade / 63), 225]);
    for (let at = 0; at < this.width * this.height; at++) {
      const share = this.revisions[this.#first + at] / (this.mostRevisions || 1);
      image.data.set(shades[Math.round(63 * Math.sqrt(share))], 4 * at);
    }
    this.pen.imageSmoothingEnabled = false;
    if (!this.model.boxes.length) {
      const [across, down] = this.model.pitch;
      this.pen.drawImage(canvasOf(image), 0, 0, this.width * across, this.height * down);
    }
    for (const cell of this.#where(() => this.model.boxes.length)) {
      this.#fill([cell], `rgb(${image.data.subarray(4 * cell, 4 * cell + 3)})`);
    }
    byId("heat-most").textContent = figure(this.mostRevisions);
  }

  #drawRegions() {
    const { region, width } = this;
    const [across, down] = this.model.pitch;
    const key = [...this.threadsSeen].sort((a, b) => a - b).map((thread) => {
      const colour = THREADS[thread % THREADS.length];
      this.pen.globalAlpha = 0.55;
      this.#fill(this.#where((cell) => region[cell] && this.thread[cell] === thread), colour);
      this.pen.globalAlpha = 1;
      const label = make("span", {}, `■ thread ${thread}`);
      label.style.color = colour;
      return label;
    });
    this.pen.fillStyle = "#fff";
    for (const cell of this.#where(() => this.threadsSeen.size && !this.model.boxes.length)) {
      const [x, y] = [(cell % width) * across, Math.floor((cell - this.#first) / width) * down];
      if (x && region[cell - 1] !== region[cell]) this.pen.fillRect(x, y, 1 / camera.scale, down);
      if (y && region[cell - width] !== region[cell]) this.pen.fillRect(x, y, across, 1 / camera.scale);
    }
    const none = "No regions yet. Set Regions to a side, such as 16.";
    byId("thread-key").replaceChildren(...(key.length ? key : [none]));
  }

  /** @param {(cell: number) => unknown} test */
  #where(test) {
    const cells = [];
    for (let cell = this.#first; cell < this.#first + this.width * this.height; cell++) {
      if (test(cell)) cells.push(cell);
    }
    return cells;
  }

  /**
   * @param {number[]} cells
   * @param {string} colour
   */
  #fill(cells, colour) {
    this.pen.fillStyle = colour;
    this.pen.fill(this.sites.area(cells.map((cell) => this.sites.ofCell(cell)), this.#layer));
  }

  /**
   * @param {number[]} cells
   * @param {string} colour
   */
  #outline(cells, colour) {
    stroke(this.pen, this.sites.rim(cells.map((cell) => this.sites.ofCell(cell)), this.#layer), colour);
  }
}
