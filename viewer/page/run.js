// One solve, on a socket of its own. The server stops the solve when the socket closes.

/**
 * @template Head
 * @typedef {{ head: Head, body: Uint8ClampedArray<ArrayBuffer> }} Reply
 */

/** @import { InputFacts } from "./protocol.js" */

/** The server's answer to what it cannot do. */
export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {InputFacts | null} facts If it is an input that was refused.
   */
  constructor(message, facts) {
    super(message);
    this.facts = facts;
  }
}

export class Run {
  #socket = new WebSocket(`ws://${location.host}/run`);
  /** @type {{ resolve: (reply: Reply<any>) => void, reject: (error: Error) => void }[]} */
  #waiting = [];
  #ready = new Promise((resolve) => {
    this.#socket.addEventListener("open", resolve);
    this.#socket.addEventListener("close", resolve);
  });
  isStopped = false;
  /** Whether the server has gone. */
  isLost = false;

  /** @param {() => void} lost */
  constructor(lost = () => {}) {
    this.lost = lost;
    this.#socket.binaryType = "arraybuffer";
    this.#socket.addEventListener("message", (event) => this.#receive(event.data));
    this.#socket.addEventListener("close", () => this.#hangUp());
  }

  /**
   * Replies come in the order of the requests. After `stop`, none comes.
   * @param {object | string} request
   * @param {ArrayBuffer[]} files
   * @returns {Promise<Reply<any>>}
   */
  async ask(request, files = []) {
    await this.#ready;
    return new Promise((resolve, reject) => {
      this.#waiting.push({ resolve, reject });
      if (this.#socket.readyState !== WebSocket.OPEN) return this.#hangUp();
      const head = new TextEncoder().encode(JSON.stringify(request));
      const length = new DataView(new ArrayBuffer(4));
      length.setUint32(0, head.length, true);
      this.#socket.send(new Blob([length, head, ...files]));
    });
  }

  stop() {
    this.isStopped = true;
    this.#ready.then(() => this.#socket.close());
  }

  /** @param {ArrayBuffer} data The length of a JSON head, the head, and any bytes. */
  #receive(data) {
    const waiting = this.#waiting.shift();
    if (this.isStopped || !waiting) return;
    const length = new DataView(data).getUint32(0, true);
    const head = JSON.parse(new TextDecoder().decode(new Uint8Array(data, 4, length)));
    if (head.error) waiting.reject(new Refusal(head.error, head.facts));
    else waiting.resolve({ head, body: new Uint8ClampedArray(data, 4 + length) });
  }

  #hangUp() {
    if (this.isStopped) return;
    this.isLost = true;
    this.lost();
    const error = new Error("The solver is out of reach. Is wfclab view still running?");
    for (const waiting of this.#waiting.splice(0)) waiting.reject(error);
  }
}
