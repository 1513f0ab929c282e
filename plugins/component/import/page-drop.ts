export interface DropListener {
  hover(isOver: boolean): void;
  drop(transfer: DataTransfer): void;
}

/** Makes the whole window a target for files. Dragged text and links are left to the browser. */
export function acceptDrops(listener: DropListener, signal: AbortSignal): void {
  // Entering a child fires before leaving its parent, so only a count tells when the window is left.
  let depth = 0;
  const setDepth = (next: number): void => {
    depth = Math.max(next, 0);
    listener.hover(depth > 0);
  };
  const on = (
    type: 'dragenter' | 'dragover' | 'dragleave' | 'drop',
    handle: (transfer: DataTransfer) => void,
  ): void =>
    window.addEventListener(
      type,
      (event) => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle(event.dataTransfer);
      },
      { signal },
    );

  on('dragenter', () => setDepth(depth + 1));
  on('dragleave', () => setDepth(depth - 1));
  on('dragover', (transfer) => {
    transfer.dropEffect = 'copy';
  });
  on('drop', (transfer) => {
    setDepth(0);
    listener.drop(transfer);
  });
}
