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
