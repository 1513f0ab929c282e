export type Serial = <T>(work: () => Promise<T>) => Promise<T>;

/** Runs work one piece at a time, in order of arrival. A failure reaches only its own caller. */
export function createSerial(): Serial {
  let tail: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = tail.then(work);
    tail = result.catch(() => undefined);
    return result;
  };
}

/** Runs the work one at a time. All who ask during a run share the next, which starts after they asked. */
export function coalesce(work: () => Promise<void>): () => Promise<void> {
  const serial = createSerial();
  let next: Promise<void> | null = null;
  return () =>
    (next ??= serial(() => {
      next = null;
      return work();
    }));
}
