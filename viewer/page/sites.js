// Where the map's values lie in the picture: as squares, diamonds or hexagons. A site is the place
// of a value. A grid that does not wrap has a few more of them than it has cells.

import { camera, clamp } from "./camera.js";

/** @import { Opened } from "./protocol.js" */
/** @typedef {number[][]} Box The start and the end of some sites, along x and along y. */

/**
 * Draws a line that shows on any picture, and is as thick at any zoom.
 * @type {(pen: CanvasRenderingContext2D, path: Path2D, colour: string) => void}
 */
export function stroke(pen, path, colour) {
  Object.assign(pen, { lineCap: "round", lineJoin: "round" });
  Object.assign(pen, { strokeStyle: "#000a", lineWidth: 4 / camera.scale }).stroke(path);
  Object.assign(pen, { strokeStyle: colour, lineWidth: 2 / camera.scale }).stroke(path);
}

export class Sites {
  /** @param {Opened} model */
  constructor({ sites, grid, picture, pitch, boxes, outline }) {
    this.picture = picture;
    this.size = sites;
    this.grid = grid;
    this.pitch = pitch;
    this.boxes = boxes;
    this.corners = boxes.length ? outline : [[0, 0], [pitch[0], 0], pitch, [0, pitch[1]]];
  }

  /** @param {number[]} position */
  site([x, y, layer]) {
    return (layer * this.size[1] + y) * this.size[0] + x;
  }

  /** @param {number} site */
  position(site) {
    const [width, height] = this.size;
    return [site % width, Math.floor(site / width) % height, Math.floor(site / width / height)];
  }

  /** @param {number} site */
  describe(site) {
    return `(${this.position(site).slice(0, this.size[2] > 1 ? 3 : 2).join(", ")})`;
  }

  /** @param {number} cell */
  ofCell(cell) {
    const [width, height] = this.grid;
    return this.site([cell % width, Math.floor(cell / width) % height, Math.floor(cell / width / height)]);
  }

  /**
   * The cell that shows a site.
   * @param {number} site
   */
  cellOf(site) {
    const [x, y, layer] = this.position(site).map((at, axis) => Math.min(at, this.grid[axis] - 1));
    return (layer * this.grid[1] + y) * this.grid[0] + x;
  }

  /**
   * The site at a point of the picture, unless that is off the map.
   * @type {(point: number[], layer: number) => number | undefined}
   */
  at(point, layer) {
    const site = this.nearest(point, layer);
    const box = this.boxes[site] ?? [0, 0, ...this.picture];
    return point.every((at, axis) => at >= box[axis] && at <= box[axis] + box[2 + axis]) ? site : undefined;
  }

  /**
   * The site nearest to a point of the picture.
   * @param {number[]} point
   * @param {number} layer
   */
  nearest(point, layer) {
    if (!this.boxes.length) {
      const [x, y] = point.map((at, axis) => clamp(Math.floor(at / this.pitch[axis]), 0, this.size[axis] - 1));
      return this.site([x, y, layer]);
    }
    let [nearest, least] = [0, Infinity];
    this.boxes.forEach(([x, y, width, height], site) => {
      const distance = ((point[0] - x) / width - 0.5) ** 2 + ((point[1] - y) / height - 0.5) ** 2;
      if (distance < least) [nearest, least] = [site, distance];
    });
    return nearest;
  }

  /**
   * The box that has two sites at its corners.
   * @type {(from: number, to: number) => Box}
   */
  between(from, to) {
    const [a, b] = [this.position(from), this.position(to)];
    return [0, 1].map((axis) => [Math.min(a[axis], b[axis]), Math.max(a[axis], b[axis]) + 1]);
  }

  /** @type {(site: number, side: number) => Box} */
  around(site, side) {
    const starts = this.position(site).slice(0, 2).map((at) => at - Math.floor((side - 1) / 2));
    return starts.map((start, axis) => [Math.max(0, start), Math.min(this.size[axis], start + side)]);
  }

  /** @type {(box: Box, layer: number) => number[]} */
  within([[left, right], [top, bottom]], layer) {
    const width = right - left;
    return Array.from({ length: width * (bottom - top) }, (_, at) =>
      this.site([left + (at % width), top + Math.floor(at / width), layer]),
    );
  }

  /** @type {(sites: Iterable<number>, layer: number) => Path2D} */
  area(sites, layer) {
    const path = new Path2D();
    for (const corners of this.#shapes(sites, layer)) {
      path.moveTo(corners[0][0], corners[0][1]);
      for (const [x, y] of corners) path.lineTo(x, y);
    }
    return path;
  }

  /**
   * The sides that no two of the sites share.
   * @type {(sites: Iterable<number>, layer: number) => Path2D}
   */
  rim(sites, layer) {
    /** @type {Map<string, number[][]>} By their middles, roughly: odd tiles meet half a pixel apart. */
    const sides = new Map();
    for (const corners of this.#shapes(sites, layer)) {
      corners.forEach((from, corner) => {
        const to = corners[(corner + 1) % corners.length];
        const middle = String([0, 1].map((axis) => Math.floor(from[axis]) + Math.floor(to[axis])));
        if (!sides.delete(middle)) sides.set(middle, [from, to]);
      });
    }
    const path = new Path2D();
    for (const [from, to] of sides.values()) {
      path.moveTo(from[0], from[1]);
      path.lineTo(to[0], to[1]);
    }
    return path;
  }

  /** @param {Box} box */
  rimOf(box) {
    if (this.boxes.length) return this.rim(this.within(box, 0), 0);
    const [[left, right], [top, bottom]] = box.map((span, axis) => span.map((at) => at * this.pitch[axis]));
    const path = new Path2D();
    path.rect(left, top, right - left, bottom - top);
    return path;
  }

  /**
   * The corners of each site that is in the layer.
   * @param {Iterable<number>} sites
   * @param {number} layer
   */
  *#shapes(sites, layer) {
    for (const site of sites) {
      const [x, y, z] = this.position(site);
      const [left, top] = this.boxes[site] ?? [x * this.pitch[0], y * this.pitch[1]];
      if (z === layer) yield this.corners.map(([across, down]) => [left + across, top + down]);
    }
  }
}
