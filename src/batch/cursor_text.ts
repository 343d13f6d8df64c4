import { InvalidValueError, LimitExceededError } from "../core/errors.ts";
import { hash } from "../core/hash.ts";
import { MAX_CURSOR_LENGTH } from "../core/limits.ts";
import { hex, unhex } from "../core/spelling.ts";
import type { Position } from "./key_ranges.ts";

// A cursor is the version, eleven characters of checksum, and the position as JSON in base64url. The checksum covers
// the query's fingerprint too. Users store cursors, so a change to any of this needs a new version that still reads
// this one.
const VERSION = "1";

/** JSON has no bigint, bytes or infinity, so each of those becomes an array of a tag and text. */
function toJson(value: unknown): unknown {
  if (typeof value === "bigint") return ["i", `${value}`];
  if (typeof value === "number" && !Number.isFinite(value)) return ["f", `${value}`];
  return value instanceof Uint8Array ? ["b", hex(value)] : value;
}

/** JSON text that loses no value. */
export function exactJson(value: unknown): string {
  // Bytes are looked at as they were, before a Buffer's own toJSON.
  return JSON.stringify(value, function (key, each) {
    return toJson(this[key] instanceof Uint8Array ? this[key] : each);
  });
}

function fromJson(cell: unknown): unknown {
  if (cell === null || typeof cell === "string" || typeof cell === "number") return cell;
  const [tag, text] = cell as [string, string];
  if (typeof text !== "string" || !/^[ifb]$/.test(tag)) throw new TypeError("No such tag");
  return tag === "i" ? BigInt(text) : tag === "f" ? +text : unhex(text);
}

function checkLength(cursor: string): string {
  if (cursor.length <= MAX_CURSOR_LENGTH) return cursor;
  throw new LimitExceededError(`A page cursor cannot be over ${MAX_CURSOR_LENGTH} characters: sort by shorter values`);
}

/** Writes a position in the query with this fingerprint as URL-safe text. */
export function writeCursor(query: string, position: Position): string {
  const bytes = new TextEncoder().encode(exactJson(position));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const body = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return checkLength(VERSION + hash(query + body) + body);
}

/** The error for a cursor that the select did not make. Its `issues` lets a form show it beside the field. */
export function badCursor(cause?: unknown): InvalidValueError {
  const message = "The page cursor is damaged or from another query: start at the first page";
  return Object.assign(new InvalidValueError(message, { cause }), { issues: [{ path: ["after"], message }] });
}

/** Reads what {@link writeCursor} wrote for the same query. */
export function readCursorText(query: string, cursor: unknown): Position {
  const body = typeof cursor === "string" ? checkLength(cursor).slice(12) : "";
  if (cursor !== VERSION + hash(query + body) + body) throw badCursor();
  try {
    const bytes = Uint8Array.from(atob(body.replaceAll("-", "+").replaceAll("_", "/")), (byte) => byte.charCodeAt(0));
    return (JSON.parse(new TextDecoder().decode(bytes)) as unknown[]).map(fromJson);
  } catch (cause) {
    throw badCursor(cause);
  }
}
