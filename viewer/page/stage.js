// The picture of the wave, a layer at a time, and the canvas of overlays on top of it.

import { camera } from "./camera.js";
import { find, pen } from "./dom.js";
import { Overlays } from "./overlays.js";
import { Sites } from "./sites.js";

/** @import { Opened, Patch } from "./protocol.js" */

const picture = find("picture", HTMLCanvasElement);
const overlay = find("overlay", HTMLCanvasElement);

export class Stage {
  layer = 0;

  /** @param {Opened} model */
  constructor(model) {
    this.model = model;
    const [width, height] = model.picture;
    this.layers = Array.from({ length: model.grid[2] }, () => new ImageData(width, height));
    this.sites = new Sites(model);
    this.overlays = new Overlays(model, this.sites, pen(overlay));
    Object.assign(picture, { width, height });
  }

  fit() {
    camera.frame(this.model.picture, this.model.pitch);
  }

  /** @param {number} layer */
  show(layer) {
    this.layer = layer;
    pen(picture).putImageData(this.layers[layer], 0, 0);
    this.drawOverlays();
  }

  /**
   * Redraws the cells that have changed.
   * @param {Patch[]} patches
   * @param {Uint8ClampedArray} pixels
   */
  apply(patches, pixels) {
    const perLayer = this.model.grid[0] * this.model.grid[1];
    let [left, top, right, bottom, from] = [Infinity, Infinity, 0, 0, 0];
    for (const [cell, x, y, width, height] of patches) {
      if (!width) continue;
      const layer = this.layers[Math.floor(cell / perLayer)];
      for (let row = y; row < y + height; row++, from += 4 * width) {
        layer.data.set(pixels.subarray(from, from + 4 * width), 4 * (row * layer.width + x));
      }
      [left, top] = [Math.min(left, x), Math.min(top, y)];
      [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
    }
    if (right > left) {
      const shown = this.layers[this.layer];
      pen(picture).putImageData(shown, 0, 0, left, top, right - left, bottom - top);
    }
    this.drawOverlays();
  }

  drawOverlays() {
    camera.clear(overlay);
    this.overlays.draw(this.layer);
  }

  /** @param {number[]} point Of the picture. */
  siteAt(point) {
    return this.sites.at(point, this.layer);
  }

  /** @param {MouseEvent} event */
  siteNearest(event) {
    return this.sites.nearest(camera.pointAt(event), this.layer);
  }
}
