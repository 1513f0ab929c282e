/** Memory that each batch of a result uses again. With fresh buffers, half of the time goes to collecting them. */
export class GrowingBytes {
  #bytes = new Uint8Array(0);
  length = 0;

  /** All of it, longer by `count` bytes that hold whatever their last user left. */
  grow(count: number): Uint8Array<ArrayBuffer> {
    if (this.length + count > this.#bytes.length) {
      const larger = new Uint8Array(2 * this.length + count);
      larger.set(this.#bytes.subarray(0, this.length));
      this.#bytes = larger;
    }
    this.length += count;
    return this.#bytes.subarray(0, this.length);
  }

  append(bytes: Uint8Array): void {
    this.grow(bytes.length).set(bytes, this.length - bytes.length);
  }

  /** Empties it. The result is overwritten by what comes next. */
  take(): Uint8Array<ArrayBuffer> {
    const bytes = this.#bytes.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }
}
