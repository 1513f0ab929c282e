import { decodeParts, type Message } from './decoder.ts';
import { fileId } from './profile.ts';

/** What one device wrote under one file id. */
export class Recording {
  readonly fileType: number | null;
  readonly serial: number | null;
  readonly timeCreated: number | null;
  readonly #messages = new Map<number, Message[]>();

  constructor(id: Message | undefined) {
    this.fileType = id?.unsigned(fileId.type) ?? null;
    this.serial = id?.unsigned(fileId.serial) ?? null;
    this.timeCreated = id?.unsigned(fileId.timeCreated) ?? null;
  }

  add(message: Message): void {
    const ofKind = this.#messages.get(message.number);
    if (ofKind) ofKind.push(message);
    else this.#messages.set(message.number, [message]);
  }

  all(kind: { number: number }): readonly Message[] {
    return this.#messages.get(kind.number) ?? [];
  }
}

/** A chained part with no file id of its own, such as a chest strap's data, continues the one before. */
export function readRecordings(bytes: Uint8Array): Recording[] {
  const recordings: Recording[] = [];
  for (const messages of decodeParts(bytes)) {
    const id = messages.find((message) => message.number === fileId.number);
    let recording = recordings.at(-1);
    if (!recording || id) {
      recording = new Recording(id);
      recordings.push(recording);
    }
    for (const message of messages) recording.add(message);
  }
  return recordings;
}
