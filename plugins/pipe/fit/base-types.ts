export type FieldValue = number | string | (number | null)[] | null;

type Read = (view: DataView, offset: number, littleEndian: boolean) => number;

interface NumericType {
  size: number;
  read: Read;
  /** What a device writes for "no reading". Floats use NaN. */
  invalid?: number;
}

const int8: Read = (view, offset) => view.getInt8(offset);
const uint8: Read = (view, offset) => view.getUint8(offset);
const int16: Read = (view, offset, littleEndian) => view.getInt16(offset, littleEndian);
const uint16: Read = (view, offset, littleEndian) => view.getUint16(offset, littleEndian);
const int32: Read = (view, offset, littleEndian) => view.getInt32(offset, littleEndian);
const uint32: Read = (view, offset, littleEndian) => view.getUint32(offset, littleEndian);
const float32: Read = (view, offset, littleEndian) => view.getFloat32(offset, littleEndian);
const float64: Read = (view, offset, littleEndian) => view.getFloat64(offset, littleEndian);
const int64: Read = (view, offset, littleEndian) => Number(view.getBigInt64(offset, littleEndian));
const uint64: Read = (view, offset, littleEndian) => Number(view.getBigUint64(offset, littleEndian));

const stringType = 7;
const numericTypes: Record<number, NumericType> = {
  0: { size: 1, read: uint8, invalid: 0xff },
  1: { size: 1, read: int8, invalid: 0x7f },
  2: { size: 1, read: uint8, invalid: 0xff },
  3: { size: 2, read: int16, invalid: 0x7fff },
  4: { size: 2, read: uint16, invalid: 0xffff },
  5: { size: 4, read: int32, invalid: 0x7fffffff },
  6: { size: 4, read: uint32, invalid: 0xffffffff },
  8: { size: 4, read: float32 },
  9: { size: 8, read: float64 },
  10: { size: 1, read: uint8, invalid: 0 },
  11: { size: 2, read: uint16, invalid: 0 },
  12: { size: 4, read: uint32, invalid: 0 },
  13: { size: 1, read: uint8, invalid: 0xff },
  14: { size: 8, read: int64, invalid: 2 ** 63 },
  15: { size: 8, read: uint64, invalid: 2 ** 64 },
  16: { size: 8, read: uint64, invalid: 0 },
};

const utf8 = new TextDecoder();

export interface FieldLayout {
  size: number;
  baseType: number;
  littleEndian: boolean;
}

/** Null stands for an invalid value, an unknown type, or a size that the type does not divide. */
export function readField(view: DataView, offset: number, layout: FieldLayout): FieldValue {
  const typeNumber = layout.baseType & 0x1f;
  if (typeNumber === stringType) {
    const bytes = new Uint8Array(view.buffer, view.byteOffset + offset, layout.size);
    const end = bytes.indexOf(0);
    return utf8.decode(end < 0 ? bytes : bytes.subarray(0, end)) || null;
  }
  const type = numericTypes[typeNumber];
  if (!type || layout.size % type.size !== 0) return null;
  if (layout.size === type.size) return readNumber(view, offset, type, layout.littleEndian);
  const values = Array.from({ length: layout.size / type.size }, (_, index) =>
    readNumber(view, offset + index * type.size, type, layout.littleEndian),
  );
  return values.some((value) => value !== null) ? values : null;
}

function readNumber(view: DataView, offset: number, type: NumericType, littleEndian: boolean): number | null {
  const value = type.read(view, offset, littleEndian);
  return value === type.invalid || !Number.isFinite(value) ? null : value;
}
