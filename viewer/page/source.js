// Where the model comes from: the menu of samples, or dropped files.

import { counted, find, make } from "./dom.js";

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

export class Source {
  /** @type {string[]} What the files that are open name, and lack. */
  missing = [];
  /** @type {[path: string, bytes: ArrayBuffer][]} */
  #files = [];
  #chosen = "0";
  #dropped = make("option", { value: "dropped" });

  /**
   * @param {Catalog} catalog
   * @param {() => boolean} mayChange
   * @param {() => void} changed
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
      if (!mayChange()) return void (menu.value = this.#chosen);
      this.#chosen = menu.value;
      changed();
    });

    /**
     * @param {FileList | null | undefined} list
     * @param {FileSystemEntry[]} entries They tell what is in a folder.
     */
    const take = async (list, entries = []) => {
      const loose = [...(list ?? [])].map((file) => /** @type {Dropped} */ ([file.name, file]));
      const files = entries.some((it) => it.isDirectory) ? await filesIn(entries, catalog.uploadFiles) : loose;
      if (!files.length || !mayChange()) return;
      await this.#take(files);
      changed();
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

  /** The source's part of a request to open a run, and the bytes that go with it. */
  request() {
    if (!this.#dropped.selected) return { source: { sample: Number(menu.value) }, bytes: [] };
    const files = this.#files.map(([path, bytes]) => [path, bytes.byteLength]);
    return { source: { files }, bytes: this.#files.map(([, bytes]) => bytes) };
  }

  /**
   * Files join those that are open if one of them was missed, and otherwise replace them.
   * @param {Dropped[]} dropped
   */
  async #take(dropped) {
    const names = new Set(dropped.map(([path]) => nameOf(path)));
    const joins = this.missing.some((name) => names.has(nameOf(name)));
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
    this.#dropped.textContent = sizes.length > 1 ? `${sizes.length} dropped files` : dropped[0][0];
    menu.prepend(this.#dropped);
    this.#dropped.selected = true;
    this.#chosen = menu.value;
  }
}
