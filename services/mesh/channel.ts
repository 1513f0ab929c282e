/** A way to one node. A direct one is reliable and ordered; the relay may lose, repeat and reorder. */
export interface Channel {
  kind: 'direct' | 'relay';
  /** Resolves when there is room for more. */
  send(frame: Buffer): Promise<void>;
  /** Whether earlier frames are known to be still on their way. */
  isCarrying(): boolean;
}
