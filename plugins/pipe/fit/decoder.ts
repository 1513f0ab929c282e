import { InputError } from '@shenas/sdk';
import { readField, type FieldLayout, type FieldValue } from './base-types.ts';
import { damaged, splitIntoParts, type Part } from './container.ts';
import { monitoring, timestampField } from './profile.ts';

interface Definition {
  number: number;
  /** Of the whole record, with its developer fields. */
  size: number;
  fields: Map<number, FieldLayout & { offset: number }>;
}

/** One data record. Fields are decoded when asked for, since most are never wanted. */
export class Message {
  /** The global message number of the FIT profile. */
  readonly number: number;
  /** Seconds on the FIT clock, however the record abbreviated them. */
  timestamp: number | null = null;
  readonly #definition: Definition;
  readonly #view: DataView;
  readonly #offset: number;

  constructor(definition: Definition, view: DataView, offset: number) {
    this.number = definition.number;
    this.#definition = definition;
    this.#view = view;
    this.#offset = offset;
  }

  value(field: number): FieldValue {
    const layout = this.#definition.fields.get(field);
    return layout ? readField(this.#view, this.#offset + layout.offset, layout) : null;
  }

  /** A field that the profile declares as an unsigned integer, divided by its scale. Anything else is null. */
  unsigned(field: number, scale = 1): number | null {
    const value = this.value(field);
    return typeof value === 'number' && value >= 0 && value < 2 ** 32 ? Math.round(value) / scale : null;
  }
}

const compressedFlag = 0x80;
const definitionFlag = 0x40;
const developerFlag = 0x20;

/** Watches stamp some monitoring records a minute before the one ahead of them; that is no 18-hour rollover. */
const longestStepBackS = 3600;

/** A record can be one byte long, so a file's size does not bound its memory. */
const mostRecords = 5_000_000;

/** The messages of each chained part, in file order. */
export function decodeParts(bytes: Uint8Array): Message[][] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let left = mostRecords;
  const spend = (records: number): void => {
    if ((left -= records) >= 0) return;
    throw new InputError('The FIT file has more than 5,000,000 records', 'Split it into shorter recordings');
  };
  return splitIntoParts(bytes).map((part) => [...new PartDecoder(view, part, spend).messages()]);
}

/** The first time at or after `reference` that ends in the given low bits. */
function extendTime(reference: number, lowBits: number, mask: number): number {
  return reference + ((lowBits - reference) & mask);
}

class PartDecoder {
  readonly #view: DataView;
  readonly #end: number;
  readonly #definitions = new Map<number, Definition>();
  readonly #spend: (records: number) => void;
  #offset: number;
  #lastTime: number | null = null;

  constructor(view: DataView, part: Part, spend: (records: number) => void) {
    this.#spend = spend;
    this.#view = view;
    this.#offset = part.start;
    this.#end = part.end;
  }

  *messages(): Generator<Message> {
    while (this.#offset < this.#end) {
      this.#spend(1);
      const header = this.#byte();
      if (header & compressedFlag) yield this.#readMessage((header >> 5) & 0x03, header & 0x1f);
      else if (header & definitionFlag) this.#definitions.set(header & 0x0f, this.#readDefinition(header));
      else yield this.#readMessage(header & 0x0f, null);
    }
  }

  /** Steps over `size` bytes and returns where they began. */
  #take(size: number): number {
    const start = this.#offset;
    if (start + size > this.#end) throw damaged(`the record at byte ${start} runs past the end of the data`);
    this.#offset += size;
    return start;
  }

  #byte(): number {
    return this.#view.getUint8(this.#take(1));
  }

  #readDefinition(header: number): Definition {
    const start = this.#take(4);
    const architecture = this.#view.getUint8(start + 1);
    if (architecture > 1) throw damaged(`the definition at byte ${start - 1} has an unknown byte order`);
    const littleEndian = architecture === 0;
    const fields: Definition['fields'] = new Map();
    let offset = 0;
    for (let left = this.#byte(); left > 0; left--) {
      const field = this.#byte();
      const size = this.#byte();
      fields.set(field, { offset, size, baseType: this.#byte(), littleEndian });
      offset += size;
    }
    this.#spend(fields.size);
    // Developer fields reuse the numbers of standard ones, so they count towards the size and no more.
    for (let left = header & developerFlag ? this.#byte() : 0; left > 0; left--) {
      offset += this.#view.getUint8(this.#take(3) + 1);
    }
    return { number: this.#view.getUint16(start + 2, littleEndian), size: offset, fields };
  }

  #readMessage(localType: number, compressedTime: number | null): Message {
    const definition = this.#definitions.get(localType);
    if (!definition) throw damaged(`the record at byte ${this.#offset - 1} has no definition`);
    const message = new Message(definition, this.#view, this.#take(definition.size));
    message.timestamp = message.unsigned(timestampField) ?? this.#abbreviatedTime(message, compressedTime);
    this.#lastTime = message.timestamp ?? this.#lastTime;
    return message;
  }

  #abbreviatedTime(message: Message, compressedTime: number | null): number | null {
    if (this.#lastTime === null) return null;
    if (compressedTime !== null) return extendTime(this.#lastTime, compressedTime, 0x1f);
    const lowBits = message.number === monitoring.number ? message.unsigned(monitoring.timestamp16) : null;
    return lowBits === null ? null : extendTime(this.#lastTime - longestStepBackS, lowBits, 0xffff);
  }
}
