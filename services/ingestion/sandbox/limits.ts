export interface Limits {
  heapMegabytes: number;
  /** All of the process, buffers included. */
  memoryMegabytes: number;
  /** To load and say whether a file is its own. */
  recogniseMs: number;
  /** How long a pipe may go without reading a byte, making a request or giving a row. */
  stallMs: number;
  totalMs: number;
  /** What a run may send, besides 200 times the size of its file. */
  outputBytes: number;
  /** Likewise, besides one for each 200 bytes of its file. */
  messages: number;
  requests: number;
}

export const importLimits: Limits = {
  heapMegabytes: 2048,
  memoryMegabytes: 3072,
  recogniseMs: 20_000,
  stallMs: 120_000,
  totalMs: 60 * 60_000,
  outputBytes: 2 ** 30,
  messages: 200_000,
  requests: 50_000,
};

export const signInLimits: Limits = {
  ...importLimits,
  totalMs: 3 * 60_000,
  outputBytes: 2 ** 20,
  requests: 30,
};

export const syncLimits: Limits = {
  ...importLimits,
  heapMegabytes: 1024,
  memoryMegabytes: 1536,
  // Longer than the SDK's client waits for a source that throttles.
  stallMs: 300_000,
  // Ends before the bus call that waits for it.
  totalMs: 25 * 60_000,
  outputBytes: 2 ** 31,
};
