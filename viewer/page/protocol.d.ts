// What the server sends. The Rust side is src/protocol.rs.

export interface Catalog {
  samples: { name: string; group: string }[];
  /** The options of each menu, by flag. */
  menus: Record<string, string[]>;
  /** The flags that the page opens with. */
  flags: Record<string, string>;
  uploadBytes: number;
  uploadFiles: number;
}

/** The position of a cell, and the pattern pinned there. */
export type Pin = [position: number[], pattern: number];

/** What is known of an input, whether it was opened or refused. */
export interface InputFacts {
  /** The files that should have been dropped with the others. */
  missing: string[];
  warnings: string[];
  /** How it was read, if that may come as a surprise. */
  reading: string | null;
  /** The maps that can be opened for editing, and the one that is. */
  maps: string[];
  map: string | null;
  /** The value in force of each flag that is known to apply. */
  settings: Record<string, string>;
}

/** A cell, and where its new pixels go. */
export type Patch = [cell: number, x: number, y: number, width: number, height: number];

/** Sent with every pattern's thumbnail, every value's, and then the sample, as RGBA. */
export interface Opened {
  name: string;
  facts: InputFacts;
  /** The cells of the pins that are in force. */
  pinned: number[];
  /** Whether the solve shows nothing until it ends. */
  isSudden: boolean;
  command: string;
  pinsFile: string | null;
  /** The extensions that the map can be saved with, and the one that the input suggests. */
  formats: string[];
  ownFormat: string;
  /** In cells, and in values. */
  grid: [width: number, height: number, layers: number];
  sites: [width: number, height: number, layers: number];
  /** The size of one layer in pixels, and the pixels from one cell to the next. */
  picture: [width: number, height: number];
  pitch: [across: number, down: number];
  /** The box around each site and the corners within it, or none if they lie side by side. */
  boxes: [x: number, y: number, width: number, height: number][];
  outline: [x: number, y: number][];
  /** For a world: whether it goes on along X and along Y. */
  endless: [x: boolean, y: boolean] | null;
  thumbnail: number;
  sample: [width: number, height: number] | null;
  names: string[];
  weights: number[];
  palette: { names: string[]; weights: number[]; thumbnail: number };
}

export interface Counters {
  collapsed: number;
  choices: number;
  revisions: number;
  contradictions: number;
  reopened: number;
  attempts: number;
}

/** Sent with the pixels of its patches, as RGBA. */
export interface Frame {
  /** Fewer than were asked for, when the solver needs longer than a frame. */
  steps: number;
  patches: Patch[];
  /** Each cell whose marks have changed. `region` is 0 for none. */
  marks: [cell: number, revisions: number, trouble: number, region: number, thread: number][];
  touched: number[];
  counters: Counters;
  end: { status: string; message: string | null } | null;
}

/** A box is its start and its end, along x and along y. */
export type Change = { roll: number[][] } | { paint: { sites: number[]; value: number } };
/** Without a number of rings, it widens as far as it needs. `holds` says whether earlier paint must stay. */
export type Edit = { begin: { change: Change; widen: number | null; holds: boolean } } | "continue" | "undo" | "redo";

export interface MapState {
  edits: number;
  history: [undoable: number, redoable: number];
  /** The sites that were painted or pinned. */
  held: number[];
  /** Whether the map keeps only to the example's pairs. */
  byPairs: boolean;
}

export interface SolvedMap {
  /** The value at each site. */
  values: number[];
  state: MapState;
}

/** Sent with the pixels of its patches, as RGBA. */
export interface Edited {
  /** How far the edit reached and how many held sites it changed, or else those that are in its way. */
  progress: "underWay" | { done: { rings: number; gaveWay: number } } | { blocked: number[] };
  patches: Patch[];
  changed: [site: number, value: number][];
  state: MapState;
}

export interface Timing {
  seconds: number;
  /** Whether `tuned` did some of the work in place of the strategy. */
  stoodIn: boolean;
}

export interface PatternEdge {
  name: string;
  edgeClass: number;
  neighbours: number[];
}

/** Sent with the pixels of a window of a world, as RGBA. */
export interface WorldWindow {
  width: number;
  message: string | null;
}
