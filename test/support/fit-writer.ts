// Builds FIT files for tests. It shares no code with the decoder, so that each checks the other.
const baseTypes = {
  enum: { code: 0x00, size: 1 },
  uint8: { code: 0x02, size: 1 },
  uint16: { code: 0x84, size: 2 },
  sint32: { code: 0x85, size: 4 },
  uint32: { code: 0x86, size: 4 },
  uint32z: { code: 0x8c, size: 4 },
  byte: { code: 0x0d, size: 1 },
};

/** A null value is written as the type's invalid value. */
export type FitField = [number: number, type: keyof typeof baseTypes, value: number | number[] | null];

export interface FitMessage {
  number: number;
  fields: FitField[];
  developerFields?: FitField[];
  /** Puts the low five bits of this time in the record's header. */
  compressedTime?: number;
}

/** Seconds on the FIT clock. */
export function fitTime(instant: string): number {
  return (Date.parse(instant) - Date.UTC(1989, 11, 31)) / 1000;
}

function checksum(bytes: Uint8Array): Buffer {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return Buffer.from([crc & 0xff, crc >> 8]);
}

function encodeValue([, type, value]: FitField, bigEndian: boolean): Buffer {
  const { size } = baseTypes[type];
  if (value === null) return Buffer.alloc(size, type === 'uint32z' ? 0 : 0xff);
  const values = [value].flat().map((each) => (type === 'sint32' ? each >>> 0 : each));
  const bytes = Buffer.alloc(size * values.length);
  values.forEach((each, index) => bytes[bigEndian ? 'writeUIntBE' : 'writeUIntLE'](each, index * size, size));
  return bytes;
}

/** Records without the file's header and checksum; each message comes with its own definition. */
export function encodeRecords(messages: FitMessage[], bigEndian = false): Buffer {
  const encode = (field: FitField): Buffer => encodeValue(field, bigEndian);
  return Buffer.concat(
    messages.flatMap(({ number, fields, developerFields = [], compressedTime }, index) => {
      const localType = index % (compressedTime === undefined ? 16 : 4);
      const hasDeveloperFields = developerFields.length > 0;
      return [
        Buffer.from([(hasDeveloperFields ? 0x60 : 0x40) | localType, 0, Number(bigEndian)]),
        encode([0, 'uint16', number]),
        Buffer.from([
          fields.length,
          ...fields.flatMap((field) => [field[0], encode(field).length, baseTypes[field[1]].code]),
        ]),
        Buffer.from(hasDeveloperFields ? [developerFields.length] : []),
        Buffer.from(developerFields.flatMap((field) => [field[0], encode(field).length, 0])),
        Buffer.from([
          compressedTime === undefined ? localType : 0x80 | (localType << 5) | (compressedTime & 0x1f),
        ]),
        ...[...fields, ...developerFields].map(encode),
      ];
    }),
  );
}

/** Puts a header and a right checksum around any bytes. */
export function wrapRecords(records: Uint8Array, headerSize: 12 | 14 = 14): Buffer {
  const header = Buffer.from([headerSize, 0x20, 0x54, 0x08, 0, 0, 0, 0, ...Buffer.from('.FIT')]);
  header.writeUInt32LE(records.length, 4);
  const body = Buffer.concat([header, headerSize === 14 ? checksum(header) : Buffer.alloc(0), records]);
  return Buffer.concat([body, checksum(body)]);
}

export function writeFit(messages: FitMessage[]): Buffer {
  return wrapRecords(encodeRecords(messages));
}

export function timed(number: number, time: number, ...fields: FitField[]): FitMessage {
  return { number, fields: [[253, 'uint32', time], ...fields] };
}

const fileTypes = { settings: 2, activity: 4, course: 6, weight: 9, monitoring: 32, metrics: 44, sleep: 49 };

export function fileId(type: keyof typeof fileTypes, serial = 1234): FitMessage {
  return {
    number: 0,
    fields: [
      [0, 'enum', fileTypes[type]],
      [3, 'uint32z', serial],
    ],
  };
}

export interface WorkoutTotals {
  start: number;
  sport?: number;
  timerS?: number;
  distanceM?: number | null;
}

/** A workout's summary. Its elapsed time is a minute more than its timer time. */
export function workoutSummary({
  start,
  sport = 1,
  timerS = 1800,
  distanceM = 5000,
}: WorkoutTotals): FitMessage {
  return timed(
    18,
    start + timerS + 60,
    [2, 'uint32', start],
    [5, 'enum', sport],
    [7, 'uint32', (timerS + 60) * 1000],
    [8, 'uint32', timerS * 1000],
    [9, 'uint32', distanceM === null ? null : distanceM * 100],
  );
}

export interface TrackPoint {
  position?: [lat: number, lon: number];
  altitudeM?: number;
  pulse?: number;
}

export function trackPoint(time: number, { position, altitudeM, pulse }: TrackPoint): FitMessage {
  const semicircles = position?.map((degrees) => Math.round((degrees * 2 ** 31) / 180));
  const noFix = 0x7fffffff;
  return timed(
    20,
    time,
    [0, 'sint32', semicircles?.[0] ?? noFix],
    [1, 'sint32', semicircles?.[1] ?? noFix],
    [2, 'uint16', altitudeM === undefined ? null : (altitudeM + 500) * 5],
    [3, 'uint8', pulse ?? null],
  );
}

export function activityOffset(time: number, hours: number): FitMessage {
  return timed(34, time, [5, 'uint32', time + hours * 3600]);
}

export function monitoringOffset(time: number, hours: number): FitMessage {
  return timed(103, time, [0, 'uint32', time + hours * 3600]);
}

const activityTypes = { running: 1, cycling: 2, walking: 6 };

/** A running total as a watch writes it through the day: 16 bits of time, and the type packed with an intensity. */
export function runningTotal(time: number, activity: keyof typeof activityTypes, total: number): FitMessage {
  return {
    number: 55,
    fields: [
      [26, 'uint16', time & 0xffff],
      [24, 'byte', (3 << 5) | activityTypes[activity]],
      [3, 'uint32', total],
    ],
  };
}

/** The total that ends a file, with how long its counter has run. */
export function closingSteps(time: number, total: number, minutes: number): FitMessage {
  return timed(55, time, [5, 'enum', activityTypes.walking], [3, 'uint32', total], [29, 'uint16', minutes]);
}

const sleepLevels = { unmeasurable: 0, awake: 1, light: 2, deep: 3, rem: 4 };

export function sleepStart(time: number): FitMessage {
  return timed(21, time, [0, 'enum', 74], [1, 'enum', 0]);
}

export function sleepStageEnd(time: number, level: keyof typeof sleepLevels): FitMessage {
  return timed(275, time, [0, 'enum', sleepLevels[level]]);
}
