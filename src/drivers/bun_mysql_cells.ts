/**
 * Reads the cells of Bun's `raw()` on MySQL. In a binary result, numbers and times are in the protocol's own forms.
 *
 * @module
 */

import { type CellFormat, padded, shortestFloat, viewOf } from "./cells.ts";

/** What Bun says of a column. */
export interface MysqlColumn {
  readonly type: number;
  readonly flags: number;
  /** The most bytes in a cell. For a time, it shows how many digits the fraction has. */
  readonly length: number;
}

type Read = (bytes: Uint8Array) => unknown;

/** The protocol's codes for column types. */
const FLOAT = 4, DOUBLE = 5, TIMESTAMP = 7, BIGINT = 8, DATE = 10, TIME = 11, DATETIME = 12, BIT = 16, JSON_TYPE = 245;
const SMALL_INTEGERS = [1, 2, 3, 9, 13], FIRST_STRING_TYPE = 249;

const UNSIGNED_FLAG = 32, BINARY_FLAG = 128;

function smallInteger(bytes: Uint8Array, isUnsigned: boolean): number {
  const unsigned = bytes.reduceRight((number, byte) => number * 256 + byte, 0);
  return isUnsigned || bytes.at(-1)! < 128 ? unsigned : unsigned - 256 ** bytes.length;
}

/** A time leaves out its trailing parts when they are zero. */
function withAllParts(bytes: Uint8Array): DataView {
  const whole = new Uint8Array(12);
  whole.set(bytes);
  return viewOf(whole);
}

/** The minutes, seconds and microseconds that start `at` there follow `hours`. */
function clockText(hours: number, view: DataView, at: number, fractionDigits: number): string {
  const clock = [hours, view.getUint8(at), view.getUint8(at + 1)].map((part) => padded(part, 2)).join(":");
  const microseconds = view.getUint32(at + 2, true);
  const digits = fractionDigits > 0 ? fractionDigits : microseconds ? 6 : 0;
  return digits ? `${clock}.${padded(microseconds, 6).slice(0, digits)}` : clock;
}

function dayText(view: DataView): string {
  return `${padded(view.getUint16(0, true), 4)}-${padded(view.getUint8(2), 2)}-${padded(view.getUint8(3), 2)}`;
}

/** Gives the reader of a type's binary form, as a number or as the server's text, unless that form is the text. */
function binaryReader({ type, flags, length }: MysqlColumn): Read | undefined {
  const isUnsigned = !!(flags & UNSIGNED_FLAG);
  if (SMALL_INTEGERS.includes(type)) return (bytes) => smallInteger(bytes, isUnsigned);
  switch (type) {
    case BIGINT:
      return (bytes) => `${isUnsigned ? viewOf(bytes).getBigUint64(0, true) : viewOf(bytes).getBigInt64(0, true)}`;
    case FLOAT:
      return (bytes) => shortestFloat(viewOf(bytes).getFloat32(0, true));
    case DOUBLE:
      return (bytes) => viewOf(bytes).getFloat64(0, true);
    case DATE:
      return (bytes) => dayText(withAllParts(bytes));
    case TIMESTAMP:
    case DATETIME:
      return (bytes) => {
        const view = withAllParts(bytes);
        return `${dayText(view)} ${clockText(view.getUint8(4), view, 5, length - "0000-00-00 00:00:00.".length)}`;
      };
    case TIME:
      return (bytes) => {
        const view = withAllParts(bytes), hours = 24 * view.getUint32(1, true) + view.getUint8(5);
        return (view.getUint8(0) ? "-" : "") + clockText(hours, view, 6, length - "-000:00:00.".length);
      };
  }
}

/** A column with a binary collation is flagged as bytes are, so bytes that are not UTF-8 are what tells them apart. */
function textOrBytes(bytes: Uint8Array): unknown {
  const text = bytes.toString();
  const isExact = !text.includes("\ufffd") || `${new TextEncoder().encode(text)}` === bytes.join();
  return isExact ? text : bytes;
}

/** Whether it is a control character other than white space. */
function isControl(byte: number): boolean {
  return byte < 9 || byte > 13 && byte < 32;
}

/** Gives the reader of what Bun itself makes of a cell, given the reader of its text. */
function untypedReader({ type, flags, length }: MysqlColumn, read: Read, bigint: boolean): Read {
  if (SMALL_INTEGERS.includes(type) || type === FLOAT || type === DOUBLE) return (bytes) => Number(read(bytes));
  if (type === JSON_TYPE) return (bytes) => JSON.parse(bytes.toString());
  if (type === BIT && length === 1) return (bytes) => bytes[0] === 1;
  if (type === DATE) return (bytes) => new Date(`${read(bytes)}`);
  if (type === TIMESTAMP || type === DATETIME) return (bytes) => new Date(`${read(bytes)}Z`.replace(" ", "T"));
  if (type === BIGINT) {
    return (bytes) => {
      const digits = `${read(bytes)}`;
      return Number.isSafeInteger(+digits) ? +digits : bigint ? BigInt(digits) : digits;
    };
  }
  if (type < FIRST_STRING_TYPE || !(flags & BINARY_FLAG)) return read;
  // Text is allowed four bytes a character, up to the limit of a long type, so any other length is that of bytes.
  if (length % 4 && length < 2 ** 32 - 1) return (bytes) => bytes;
  return (bytes) => bytes.some(isControl) ? bytes : read(bytes);
}

/** Gives the reader of a column. Its cells are Buffers, whose `toString` decodes UTF-8. */
export function mysqlCellReader(column: MysqlColumn, { kind, isBinary, bigint }: CellFormat): Read {
  const mayBeBytes = column.type >= FIRST_STRING_TYPE && column.flags & BINARY_FLAG;
  let read = isBinary ? binaryReader(column) : undefined;
  if (kind === "blob" && mayBeBytes || column.type === BIT) read ??= (bytes) => bytes;
  read ??= mayBeBytes ? textOrBytes : (bytes) => bytes.toString();
  return kind === "any" ? untypedReader(column, read, bigint) : read;
}
