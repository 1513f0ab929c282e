const alignment = 16;

/** Memory that each chunk of a result uses again. With fresh buffers, half of the time goes to collecting them. */
export class Scratch {
  #buffer = new ArrayBuffer(0);
  #used = 0;

  /** Holds whatever its last user left. */
  take(bytes: number): Uint8Array<ArrayBuffer> {
    const padded = Math.ceil(bytes / alignment) * alignment;
    if (this.#used + padded > this.#buffer.byteLength) {
      this.#buffer = new ArrayBuffer(2 * this.#buffer.byteLength + padded);
      this.#used = 0;
    }
    this.#used += padded;
    return new Uint8Array(this.#buffer, this.#used - padded, bytes);
  }

  /** What was taken before may now be overwritten. */
  reset(): void {
    this.#used = 0;
  }
}
