/** Bytes that wait their turn, in one buffer that is used again. */
export class ByteQueue {
  #buffer = Buffer.alloc(0);
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#end - this.#start;
  }

  push(bytes: Uint8Array): void {
    if (this.#end + bytes.length > this.#buffer.length) {
      const needed = this.length + bytes.length;
      const room = needed > this.#buffer.length ? Buffer.allocUnsafeSlow(2 * needed) : this.#buffer;
      this.#end = this.#buffer.copy(room, 0, this.#start, this.#end);
      this.#start = 0;
      this.#buffer = room;
    }
    this.#buffer.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  /** The result is overwritten by the next push. */
  shift(mostBytes: number): Buffer {
    const bytes = this.#buffer.subarray(this.#start, Math.min(this.#end, this.#start + mostBytes));
    this.#start += bytes.length;
    return bytes;
  }
}
