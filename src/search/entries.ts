/** Reduces every spelling of a form to one list of names and values, as a query string has. */
import { isPlainObject } from "../core/part.ts";
import { Fault } from "./faults.ts";
import { counter, LIMITS, pastLimit, tooDeep } from "./limits.ts";
import { splitName } from "./names.ts";

/** One value of a form. `length[lt]=60`, `length.lt=60` and `{ length: { lt: 60 } }` are the same entry. */
export interface Entry {
  /** Its name in parts. A position in a list is a part too. */
  readonly parts: readonly string[];
  /** What was given there. Text is trimmed, and `null` and `{}` have become `undefined`. */
  readonly value: unknown;
}

/** A name in parts, and how many characters it was written with. */
interface Name {
  readonly parts: readonly string[];
  readonly length: number;
}

/** More parts than the deepest name within the limits has. It also ends an object that holds itself. */
const MAX_PARTS = 24;

/** Whether `value` says nothing. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === "" || isEmptyList(value);
}

/** Whether `value` is `[]`, which says something to two operators. */
export function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0;
}

/** The entries of `input`. What is no form at all is a `Fault`. */
export function entriesOf(input: unknown): Entry[] {
  const entries: Entry[] = [];
  const countCharacters = counter(LIMITS.characters, "characters");

  function addPairs(parent: Name, pairs: Iterable<[string, unknown]>): void {
    for (const [key, value] of pairs) {
      checkLength(key);
      add({ parts: [...parent.parts, ...splitName(key)], length: parent.length + key.length }, value);
    }
  }

  function add(name: Name, value: unknown, inList = false): void {
    if (name.parts.length > MAX_PARTS) throw tooDeep();
    if (Array.isArray(value) && value.length && !inList) {
      for (const [at, item] of value.entries()) add({ ...name, parts: [...name.parts, `${at}`] }, item, true);
    } else if (isPlainObject(value)) {
      const before = entries.length;
      addPairs(name, propertiesOf(value));
      // The name of an empty object must still be checked.
      if (entries.length === before) add(name, undefined);
    } else {
      const isText = typeof value === "string";
      // Each entry counts its whole name, as in a query string, and at least one character, which bounds their number.
      countCharacters(name.length + (isText ? value.length : 0) || 1);
      entries.push({ parts: name.parts, value: isText ? value.trim() : value ?? undefined });
    }
  }

  addPairs({ parts: [], length: 0 }, pairsOf(input));
  return entries;
}

/** Refuses a huge text before any time is spent on it. */
function checkLength(text: string): void {
  if (text.length > LIMITS.characters) throw pastLimit(LIMITS.characters, "characters");
}

function pairsOf(input: unknown): Iterable<[string, unknown]> {
  if (input === undefined || input === null) return [];
  if (typeof input === "string") return pairsOfText(input);
  // A framework may bring its own copy of these two classes, which `instanceof` would miss.
  if (/ (URLSearchParams|FormData)\]$/.test(Object.prototype.toString.call(input))) return input as URLSearchParams;
  if (isPlainObject(input)) return propertiesOf(input);
  throw new Fault("Give a query string, URLSearchParams, FormData or a plain object");
}

function pairsOfText(text: string): Iterable<[string, unknown]> {
  checkLength(text);
  const trimmed = text.trim();
  if (!trimmed.startsWith("{")) return new URLSearchParams(trimmed);
  try {
    return propertiesOf(JSON.parse(trimmed));
  } catch (cause) {
    throw new Fault("Give well-formed JSON, or a query string", cause);
  }
}

/** As `Object.entries`, but it stops where its reader does, so a huge object is not copied. */
function* propertiesOf(object: Record<string, unknown>): Generator<[string, unknown]> {
  for (const key of Object.keys(object)) yield [key, object[key]];
}
