// What is drawn over the picture: propagation, repairs, threads, pins and the chosen cell.

import { byId, canvasOf, figure, make } from "./dom.js";

/** @import { Frame, Opened } from "./protocol.js" */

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
  pinned = [];
  /** @type {number[]} */
  selected = [];
  mostRevisions = 0;
  /** @type {Set<number>} */
  threadsSeen = new Set();
  /** The first cell of the layer being drawn, and a cell's size on the canvas. */
  #first = 0;
  #across = 1;
  #down = 1;

  /**
   * @param {Opened} model
   * @param {CanvasRenderingContext2D} pen
   */
  constructor(model, pen) {
    this.model = model;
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
    const { width, height } = this.pen.canvas;
    this.#first = layer * this.width * this.height;
    const [across, down] = this.model.boxes[0]?.slice(2) ?? this.model.pitch;
    this.#across = (width / this.model.picture[0]) * across;
    this.#down = (height / this.model.picture[1]) * down;
    this.pen.clearRect(0, 0, width, height);
    byId("heat-key").hidden = !isOn("heat");
    byId("thread-key").hidden = !isOn("threads");
    if (isOn("heat")) this.#drawHeat();
    if (isOn("threads")) this.#drawRegions();
    if (isOn("repairs")) {
      this.#fill(this.#where((cell) => this.trouble[cell] & REOPENED), "#ffa03c80");
      this.#outline(this.#where((cell) => this.trouble[cell] & CONTRADICTED), "#ff3b4e");
    }
    if (isOn("touched")) this.#fill(this.touched, "#4ff0ff90");
    this.#outline(this.pinned, "#ffc857");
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
      this.pen.drawImage(canvasOf(image), 0, 0, this.width * this.#across, this.height * this.#down);
    }
    for (const cell of this.model.boxes.keys()) {
      this.#fill([cell], `rgb(${image.data.subarray(4 * cell, 4 * cell + 3)})`);
    }
    byId("heat-most").textContent = figure(this.mostRevisions);
  }

  #drawRegions() {
    const { region, width } = this;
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
      const [x, y] = this.#corner(cell);
      if (x && region[cell - 1] !== region[cell]) this.pen.fillRect(x, y, 1, this.#down);
      if (y && region[cell - width] !== region[cell]) this.pen.fillRect(x, y, this.#across, 1);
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

  /** @param {number} cell */
  #corner(cell) {
    const [at, box] = [cell - this.#first, this.model.boxes[cell]];
    if (box) return [(box[0] / box[2]) * this.#across, (box[1] / box[3]) * this.#down];
    return [(at % this.width) * this.#across, Math.floor(at / this.width) * this.#down];
  }

  /** @param {number[]} cells Those of other layers are left out. */
  #squares(cells) {
    const path = new Path2D();
    for (const cell of cells) {
      if (cell < this.#first || cell >= this.#first + this.width * this.height) continue;
      const [x, y] = this.#corner(cell);
      if (this.model.boxes.length) path.roundRect(x, y, this.#across, this.#down, this.#across);
      else path.rect(x, y, this.#across, this.#down);
    }
    return path;
  }

  /**
   * @param {number[]} cells
   * @param {string} colour
   */
  #fill(cells, colour) {
    this.pen.fillStyle = colour;
    this.pen.fill(this.#squares(cells));
  }

  /**
   * @param {number[]} cells
   * @param {string} colour
   */
  #outline(cells, colour) {
    const path = this.#squares(cells);
    Object.assign(this.pen, { strokeStyle: "#000a", lineWidth: 4 * devicePixelRatio }).stroke(path);
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: 2 * devicePixelRatio }).stroke(path);
  }
}
