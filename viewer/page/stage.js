// The picture of the wave, a layer at a time, and the canvas of overlays on top of it.

import { byId, find, pen } from "./dom.js";
import { Overlays } from "./overlays.js";

/** @import { Frame, Opened } from "./protocol.js" */

const picture = find("picture", HTMLCanvasElement);
const overlay = find("overlay", HTMLCanvasElement);

export class Stage {
  #layer = 0;

  /** @param {Opened} model */
  constructor(model) {
    this.model = model;
    const [width, height] = model.picture;
    this.layers = Array.from({ length: model.grid[2] }, () => new ImageData(width, height));
    this.overlays = new Overlays(model, pen(overlay));
    Object.assign(picture, { width, height });
  }

  /** Makes the picture as large as the room allows. */
  fit() {
    const { clientWidth, clientHeight } = byId("stage");
    const [width, height] = this.model.picture;
    const most = Math.min(clientWidth / width, clientHeight / height);
    // Whole multiples keep the pixels even, and are worth a margin unless it is wide.
    const scale = Math.floor(most) > 0.8 * most ? Math.floor(most) : most;
    const size = { width: `${width * scale}px`, height: `${height * scale}px` };
    Object.assign(byId("frame").style, size);
    overlay.width = Math.max(1, width * scale * devicePixelRatio);
    overlay.height = Math.max(1, height * scale * devicePixelRatio);
    this.drawOverlays();
  }

  /** @param {number} layer */
  show(layer) {
    this.#layer = layer;
    pen(picture).putImageData(this.layers[layer], 0, 0);
    this.drawOverlays();
  }

  /**
   * Redraws the cells that a frame has changed.
   * @param {Frame} frame
   * @param {Uint8ClampedArray} pixels
   */
  apply(frame, pixels) {
    const perLayer = this.model.grid[0] * this.model.grid[1];
    let [left, top, right, bottom, from] = [Infinity, Infinity, 0, 0, 0];
    for (const [cell, x, y, width, height] of frame.patches) {
      const layer = this.layers[Math.floor(cell / perLayer)];
      for (let row = y; row < y + height; row++, from += 4 * width) {
        layer.data.set(pixels.subarray(from, from + 4 * width), 4 * (row * layer.width + x));
      }
      [left, top] = [Math.min(left, x), Math.min(top, y)];
      [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
    }
    if (right > left) {
      const shown = this.layers[this.#layer];
      pen(picture).putImageData(shown, 0, 0, left, top, right - left, bottom - top);
    }
    this.overlays.apply(frame);
    this.drawOverlays();
  }

  drawOverlays() {
    this.overlays.draw(this.#layer);
  }

  /** @param {MouseEvent} event */
  cellAt(event) {
    const { grid, pitch, boxes } = this.model;
    const pixels = this.model.picture[0] / overlay.clientWidth;
    if (boxes.length) {
      const distances = boxes.map(([x, y, width, height]) =>
        Math.hypot((event.offsetX * pixels - x) / width - 0.5, (event.offsetY * pixels - y) / height - 0.5),
      );
      return distances.indexOf(distances.reduce((a, b) => Math.min(a, b)));
    }
    const [x, y] = [event.offsetX, event.offsetY].map((offset, axis) =>
      Math.max(0, Math.min(grid[axis] - 1, Math.floor((offset * pixels) / pitch[axis]))),
    );
    return (this.#layer * grid[1] + y) * grid[0] + x;
  }

  /** @param {number} cell */
  describe(cell) {
    const [width, height, layers] = this.model.grid;
    const row = Math.floor(cell / width);
    const position = [cell % width, row % height, Math.floor(row / height)];
    return `(${position.slice(0, layers > 1 ? 3 : 2).join(", ")})`;
  }
}
