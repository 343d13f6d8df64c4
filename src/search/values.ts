/** How each kind of value is read from a form, and which operators it has. */
import { UUID } from "../core/kinds/labels.ts";
import { exactIso } from "../core/microseconds.ts";
import { isDay, isText, type ValueType } from "../core/value_type.ts";
import { Fault } from "./faults.ts";
import { LIMITS, pastLimit } from "./limits.ts";
import { readBigint, readDecimal, readInteger, readReal } from "./numbers.ts";
import { EQUALITY, MATCHING, MEMBERSHIP, type Operator, ORDERING } from "./operators.ts";
import { readTime, type TimeZone } from "./times.ts";

/** A JSON Schema, as far as a search needs one. */
export type JsonSchema = {
  type?: "string" | "integer" | "number" | "boolean" | "array";
  format?: string;
  enum?: string[];
  anyOf?: JsonSchema[];
  items?: JsonSchema;
  minimum?: number;
  maximum?: number;
  default?: string | number;
};

/** How one kind of value is written in a form. */
export interface ValueFormat {
  /** The message for text that does not fit. */
  readonly advice: string;
  readonly schema: JsonSchema;
  /** Gives `undefined` for text that does not fit. */
  readonly read: (text: string, zone: TimeZone) => unknown;
}

/** How many labels a message lists. */
const LABELS_IN_ADVICE = 20;

/** The one of `words` that `text` is, in any letter case. Words that differ only by case must be given exactly. */
export function findWord(words: readonly string[], text: string): string | undefined {
  if (words.includes(text)) return text;
  const alike = words.filter((word) => word.trim().toLowerCase() === text.toLowerCase());
  return alike.length === 1 ? alike[0] : undefined;
}

function readBoolean(text: string): boolean | undefined {
  if (/^(true|1|on|yes)$/i.test(text)) return true;
  return /^(false|0|off|no)$/i.test(text) ? false : undefined;
}

/** The format of each kind of value that has just one. */
export const FORMATS = {
  text: { advice: "Give text", schema: { type: "string" }, read: (text) => text },
  boolean: { advice: "Give true or false", schema: { type: "boolean" }, read: readBoolean },
  integer: {
    advice: "Give a whole number of up to 15 digits with no separators, such as 1200",
    schema: { type: "integer" },
    read: readInteger,
  },
  bigint: {
    advice: "Give a whole number with no separators, such as 1200",
    schema: { type: "integer", format: "int64" },
    read: readBigint,
  },
  real: { advice: "Give a number such as 1200.5", schema: { type: "number" }, read: readReal },
  decimal: { advice: "Give a number such as 1200.50", schema: { type: "number" }, read: readDecimal },
  date: {
    advice: "Give a real day as YYYY-MM-DD",
    schema: { type: "string", format: "date" },
    // JavaScript has a year 0, and PostgreSQL has none.
    read: (text) => isDay(text) && !text.startsWith("0000") ? text : undefined,
  },
  timestamp: {
    advice: "Give a real day as YYYY-MM-DD, or a time as YYYY-MM-DDTHH:MM with seconds and an offset if you like",
    schema: { type: "string", anyOf: [{ format: "date" }, { format: "date-time" }] },
    read: readTime,
  },
} as const satisfies Record<string, ValueFormat>;

function labelFormat(labels: readonly string[]): ValueFormat {
  const more = labels.length > LABELS_IN_ADVICE ? " or another of its labels" : "";
  return {
    advice: `Give one of ${labels.slice(0, LABELS_IN_ADVICE).join(", ")}${more}`,
    schema: { type: "string", enum: [...labels] },
    read: (text) => findWord(labels, text),
  };
}

const UUID_FORMAT: ValueFormat = {
  advice: "Give a uuid, as 32 hexadecimal digits in groups of 8-4-4-4-12",
  schema: { type: "string", format: "uuid" },
  read: (text) => UUID.accepts(text) ? text : undefined,
};

/** An array has an item or lacks it, so a whole day cannot stand for one. */
const INSTANT_FORMAT: ValueFormat = {
  advice: "Give a time as YYYY-MM-DDTHH:MM, with seconds and an offset if you like",
  schema: { type: "string", format: "date-time" },
  read: (text, zone) => isDay(text) ? undefined : readTime(text, zone),
};

/** The format of `type`'s values or items, or `undefined` if only a field's own `parse` can read them. */
export function formatOf(type: ValueType): ValueFormat | undefined {
  if (type.toDatabase) return undefined;
  if (type.item) {
    const format = formatOf(type.item);
    return format === FORMATS.timestamp ? INSTANT_FORMAT : format;
  }
  if (type.labels) return labelFormat(type.labels);
  return type.isUuid ? UUID_FORMAT : (FORMATS as Partial<Record<string, ValueFormat>>)[type.kind];
}

/** The operators that make sense on `type`. */
export function operatorsOf(type: ValueType): readonly Operator[] {
  if (type.item) return MEMBERSHIP;
  if (type.labels || type.isUuid) return EQUALITY;
  switch (type.kind) {
    case "integer":
    case "bigint":
    case "real":
    case "decimal":
    case "date":
    case "timestamp":
    case "any":
      return [...EQUALITY, ...ORDERING];
    case "text":
      // A type handler would be given the pattern to convert, as if it were a value.
      return type.toDatabase ? EQUALITY : [...EQUALITY, ...MATCHING];
    default:
      return EQUALITY;
  }
}

/** A value of a form as text, so that JSON's `60` and a query string's `"60"` are read by the same code. */
export function textOf(value: unknown, name: string): string {
  const text = spell(value);
  const most = LIMITS.charactersInValue;
  // A character beyond U+FFFF adds two to a string's length.
  if (text.length > most && [...text].length > most) throw pastLimit(most, `characters in ${name}`);
  if (!isText(text) || text.includes("\0")) throw new Fault("Give text with no NUL and no broken character");
  return text;
}

function spell(value: unknown): string {
  if (typeof value === "string") return value;
  if (typeof value === "boolean" || typeof value === "bigint" || Number.isFinite(value)) return `${value}`;
  if (value instanceof Date && !Number.isNaN(+value)) return exactIso(value);
  throw new Fault("Give text, a number, true or false");
}
