// Zooms and pans the picture within the stage.

import { byId, find, pen } from "./dom.js";

/** A cell can be enlarged to about this many pixels of the screen. */
const LARGEST_CELL = 160;

const stage = byId("stage");
/** The canvases over the picture. They cover only the part of it that is in view. */
const panes = ["overlay", "marks"].map((id) => find(id, HTMLCanvasElement));

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

/** Sends "move" when what is in view has changed, and the panes are to be drawn again. */
class Camera extends EventTarget {
  /** Pixels of the screen to one of the picture. */
  scale = 1;
  #size = [1, 1];
  #cell = 1;
  #fitted = 1;
  #isZoomed = false;
  /** The point of the picture that is at the middle of the stage. */
  #middle = [0, 0];
  /** The pixels of the screen that are cut off the picture's left and top. */
  #cut = [0, 0];

  /**
   * Shows a picture. One of the same size as the last is seen from the same place.
   * @param {number[]} size
   * @param {number[]} pitch
   */
  frame(size, pitch) {
    this.#isZoomed &&= String(size) === String(this.#size);
    this.#size = size;
    this.#cell = Math.max(...pitch);
    this.place();
  }

  /** Makes the picture as large as the room allows. */
  fit() {
    this.#isZoomed = false;
    this.place();
  }

  /**
   * @param {number} factor
   * @param {MouseEvent} [about] What is under it stays there.
   */
  zoom(factor, about) {
    const still = about ? this.pointAt(about) : this.#middle;
    const scale = clamp(this.scale * factor, this.#fitted, Math.max(2 * this.#fitted, LARGEST_CELL / this.#cell));
    this.#middle = still.map((at, axis) => at + ((this.#middle[axis] - at) * this.scale) / scale);
    this.#isZoomed = scale > 1.001 * this.#fitted;
    this.scale = scale;
    this.place();
  }

  /** @param {number[]} pixels Of the screen. */
  pan(pixels) {
    this.#middle = this.#middle.map((at, axis) => at - pixels[axis] / this.scale);
    this.place();
  }

  /** @param {MouseEvent} event */
  pointAt({ clientX, clientY }) {
    const { left, top } = byId("frame").getBoundingClientRect();
    return [(clientX - left) / this.scale, (clientY - top) / this.scale];
  }

  /**
   * Clears a pane, and returns a pen that draws on it in the picture's pixels.
   * @param {HTMLCanvasElement} pane
   */
  clear(pane) {
    const context = pen(pane);
    context.reset();
    context.scale(devicePixelRatio, devicePixelRatio);
    context.translate(-this.#cut[0], -this.#cut[1]);
    context.scale(this.scale, this.scale);
    return context;
  }

  /** Lays the picture and the panes out in the room that the stage now has. */
  place() {
    const room = [stage.clientWidth, stage.clientHeight].map((side) => Math.max(1, side));
    const most = Math.min(room[0] / this.#size[0], room[1] / this.#size[1]);
    // Whole multiples keep the pixels even, and are worth a margin unless it is wide.
    this.#fitted = Math.floor(most) > 0.8 * most ? Math.floor(most) : most;
    if (!this.#isZoomed) this.scale = this.#fitted;
    this.#middle = this.#size.map((side, axis) => (this.#isZoomed ? clamp(this.#middle[axis], 0, side) : side / 2));

    const size = this.#size.map((side) => side * this.scale);
    const corner = room.map((side, axis) => Math.round(side / 2 - this.#middle[axis] * this.scale));
    this.#cut = corner.map((at) => Math.max(0, -at));
    const seen = size.map((side, axis) => Math.min(side, room[axis] - corner[axis]) - this.#cut[axis]);
    lay(byId("frame"), corner, size);
    for (const pane of panes) {
      lay(pane, this.#cut, seen);
      [pane.width, pane.height] = seen.map((side) => Math.max(1, side * devicePixelRatio));
    }
    byId("picture").classList.toggle("shrunk", this.scale * devicePixelRatio < 1);
    byId("fit").textContent = `${Math.round(100 * this.scale)}%`;
    this.dispatchEvent(new Event("move"));
  }
}

/** @type {(element: HTMLElement, corner: number[], size: number[]) => void} */
function lay(element, [left, top], [width, height]) {
  Object.assign(element.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
}

export const camera = new Camera();

new ResizeObserver(() => camera.place()).observe(stage);
stage.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    // A pinch comes as small turns with Ctrl, and some wheels count lines.
    const pixels = event.deltaY * (event.deltaMode ? 32 : event.ctrlKey ? 4 : 1);
    camera.zoom(2 ** (-clamp(pixels, -200, 200) / 300), event);
  },
  { passive: false },
);
