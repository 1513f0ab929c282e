/** With a small heap, V8 would answer every 60 MB of passing buffers with a full collection. */
export const fewerCollections = [
  '--external-memory-accounted-in-global-limit',
  '--initial-old-space-size=64',
];
