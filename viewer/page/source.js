// Where the model comes from: the menu of samples, or dropped files.

import { counted, find, make } from "./dom.js";

/** @import { Address } from "./address.js" */
/** @import { Catalog } from "./protocol.js" */

const menu = find("sample", HTMLSelectElement);
const picker = find("upload", HTMLInputElement);

/** @typedef {[path: string, file: File]} Dropped */

/**
 * The files in what was dropped, at any depth, until there are more than `most`.
 * @type {(entries: FileSystemEntry[], most: number) => Promise<Dropped[]>}
 */
async function filesIn(entries, most) {
  /** @type {Dropped[]} */
  const files = [];
  for (const entry of entries) {
    if (files.length > most) break;
    if (entry.isFile) {
      const file = await new Promise((found, failed) => /** @type {FileSystemFileEntry} */ (entry).file(found, failed));
      files.push([entry.fullPath.slice(1), file]);
      continue;
    }
    const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
    /** @type {() => Promise<FileSystemEntry[]>} */
    const next = () => new Promise((found, failed) => reader.readEntries(found, failed));
    for (let some = await next(); some.length; some = await next()) {
      entries.push(...some.filter(({ name }) => !name.startsWith(".")));
    }
  }
  return files;
}

/** @param {string} path */
const nameOf = (path) => path.replace(/.*\//, "").normalize().toLowerCase();

/** @type {(paths: string[]) => string[]} The files and folders that were themselves dropped. */
const topsOf = (paths) => [...new Set(paths.map((path) => path.split("/")[0]))];

export class Source {
  /** @type {string[]} What the files that are open name, and lack. */
  missing = [];
  /** @type {[path: string, bytes: ArrayBuffer][]} */
  #files = [];
  /** @type {string[]} Some of what was dropped before a reload, until something is dropped again. */
  #awaited = [];
  #chosen = "0";
  #dropped = make("option", { value: "dropped" });

  /**
   * @param {Catalog} catalog
   * @param {(isAnother: boolean) => boolean} mayChange
   * @param {(isAnother: boolean) => void} changed With whether that is more than files added to the input.
   * @param {(error: Error) => void} refused
   */
  constructor(catalog, mayChange, changed, refused) {
    this.catalog = catalog;
    for (const label of new Set(catalog.samples.map((sample) => sample.group))) {
      const options = catalog.samples.flatMap(({ name, group }, index) =>
        group === label ? [make("option", { value: String(index) }, name)] : [],
      );
      menu.append(make("optgroup", { label }, ...options));
    }
    menu.addEventListener("change", () => {
      if (!mayChange(true)) return void (menu.value = this.#chosen);
      this.#chosen = menu.value;
      changed(true);
    });

    /**
     * @param {FileList | null | undefined} list
     * @param {FileSystemEntry[]} entries They tell what is in a folder.
     */
    const take = async (list, entries = []) => {
      const loose = [...(list ?? [])].map((file) => /** @type {Dropped} */ ([file.name, file]));
      const files = entries.some((it) => it.isDirectory) ? await filesIn(entries, catalog.uploadFiles) : loose;
      const paths = files.map(([path]) => path);
      const joins = this.missing.some((name) => paths.map(nameOf).includes(nameOf(name)));
      const isAnother = !joins && !(this.awaited && topsOf(paths).some((name) => this.#awaited.includes(name)));
      if (!files.length || !mayChange(isAnother)) return;
      await this.#take(files, joins);
      changed(isAnother);
    };
    picker.addEventListener("change", () => {
      take(picker.files).catch(refused);
      picker.value = "";
    });
    for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
      addEventListener(type, (event) => {
        event.preventDefault();
        document.body.classList.toggle("dragging", type === "dragover");
        if (type !== "drop") return;
        const entries = [...(event.dataTransfer?.items ?? [])].flatMap((item) => item.webkitGetAsEntry() ?? []);
        take(event.dataTransfer?.files, entries).catch(refused);
      });
    }
  }

  /** What has to be dropped again before there is anything to solve, or else nothing. */
  get awaited() {
    return this.#dropped.selected ? this.#awaited.join(", ") : "";
  }

  /** Where the paths of the command start from. */
  get folder() {
    if (!this.#dropped.selected) return "the folder where wfclab view was started";
    return `the folder that holds ${this.address().dropped[0]}`;
  }

  /** @returns {Pick<Address, "sample" | "dropped">} */
  address() {
    const sample = this.catalog.samples[Number(menu.value)];
    if (sample) return { sample: `${sample.group}/${sample.name}`, dropped: [] };
    const tops = topsOf(this.#files.map(([path]) => path));
    return { sample: null, dropped: [...this.#awaited, ...tops].slice(0, 3) };
  }

  /**
   * Takes the input of an address, and says whether there is such a one.
   * @param {Address} address
   */
  goTo({ sample, dropped }) {
    const index = this.catalog.samples.findIndex(({ group, name }) => `${group}/${name}` === sample);
    this.#chosen = menu.value = String(Math.max(0, index));
    this.#awaited = dropped;
    if (dropped.length) this.#showDropped(dropped[0]);
    return index >= 0 || dropped.length > 0;
  }

  /** The source's part of a request to open a run, and the bytes that go with it. */
  request() {
    if (!this.#dropped.selected) return { source: { sample: Number(menu.value) }, bytes: [] };
    const files = this.#files.map(([path, bytes]) => [path, bytes.byteLength]);
    return { source: { files }, bytes: this.#files.map(([, bytes]) => bytes) };
  }

  /**
   * @param {Dropped[]} dropped
   * @param {boolean} joins Whether they are added to the files that are open, which missed one of them.
   */
  async #take(dropped, joins) {
    const names = new Set(dropped.map(([path]) => nameOf(path)));
    const kept = this.#files.filter(([path]) => joins && !names.has(nameOf(path)));
    const sizes = [...kept.map(([, bytes]) => bytes.byteLength), ...dropped.map(([, file]) => file.size)];
    const [size, { uploadBytes, uploadFiles }] = [sizes.reduce((sum, size) => sum + size), this.catalog];
    if (size > uploadBytes || sizes.length > uploadFiles) {
      throw new Error(
        `That is ${Math.ceil(size / 2 ** 20)} MiB in ${counted(sizes.length, "file")}. The page takes ` +
          `up to ${uploadBytes / 2 ** 20} MiB in ${counted(uploadFiles, "file")}; wfclab view FILE takes more.`,
      );
    }
    /** @type {(dropped: Dropped) => Promise<[string, ArrayBuffer]>} */
    const read = async ([path, file]) => {
      const bytes = await file.arrayBuffer().catch(() => {
        throw new Error(`${path} cannot be read. If it is a folder, drop the files in it.`);
      });
      return [path, bytes];
    };
    this.#files = [...kept, ...(await Promise.all(dropped.map(read)))];
    this.#awaited = [];
    this.#showDropped(sizes.length > 1 ? `${sizes.length} dropped files` : dropped[0][0]);
  }

  /** @param {string} name */
  #showDropped(name) {
    this.#dropped.textContent = name;
    menu.prepend(this.#dropped);
    this.#dropped.selected = true;
    this.#chosen = menu.value;
  }
}
