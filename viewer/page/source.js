// Where the model comes from: the menu of samples, or dropped files.

import { counted, find, make } from "./dom.js";

/** @import { Catalog } from "./protocol.js" */

const menu = find("sample", HTMLSelectElement);
const picker = find("upload", HTMLInputElement);

export class Source {
  /** @type {{ name: string, bytes: ArrayBuffer }[]} */
  #files = [];
  #dropped = make("option", { value: "dropped" });

  /**
   * @param {Catalog} catalog
   * @param {() => void} changed
   * @param {(error: Error) => void} refused
   */
  constructor(catalog, changed, refused) {
    this.catalog = catalog;
    for (const label of new Set(catalog.samples.map((sample) => sample.group))) {
      const options = catalog.samples.flatMap(({ name, group }, index) =>
        group === label ? [make("option", { value: String(index) }, name)] : [],
      );
      menu.append(make("optgroup", { label }, ...options));
    }
    menu.addEventListener("change", changed);

    /** @param {FileList | null | undefined} files */
    const take = (files) => files?.length && this.#take([...files]).then(changed, refused);
    picker.addEventListener("change", () => {
      take(picker.files);
      picker.value = "";
    });
    for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
      addEventListener(type, (event) => {
        event.preventDefault();
        document.body.classList.toggle("dragging", type === "dragover");
        if (type === "drop") take(event.dataTransfer?.files);
      });
    }
  }

  /** The source's part of a request to open a run, and the bytes that go with it. */
  request() {
    if (!this.#dropped.selected) return { source: { sample: Number(menu.value) }, bytes: [] };
    const files = this.#files.map(({ name, bytes }) => [name, bytes.byteLength]);
    return { source: { files }, bytes: this.#files.map((file) => file.bytes) };
  }

  /** @param {File[]} files */
  async #take(files) {
    const { uploadBytes, uploadFiles } = this.catalog;
    const size = files.reduce((sum, file) => sum + file.size, 0);
    if (size > uploadBytes || files.length > uploadFiles) {
      throw new Error(
        `That is ${Math.ceil(size / 2 ** 20)} MiB in ${counted(files.length, "file")}. The page takes ` +
          `up to ${uploadBytes / 2 ** 20} MiB in ${counted(uploadFiles, "file")}; wfclab generate takes more.`,
      );
    }
    /** @param {File} file */
    const read = async (file) => {
      const bytes = await file.arrayBuffer().catch(() => {
        throw new Error(`${file.name} cannot be read. If it is a folder, drop the pictures in it.`);
      });
      return { name: file.name, bytes };
    };
    this.#files = await Promise.all(files.map(read));
    this.#dropped.textContent = files.length > 1 ? `${files.length} dropped tiles` : files[0].name;
    menu.prepend(this.#dropped);
    this.#dropped.selected = true;
  }
}
