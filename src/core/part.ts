import { InvalidSqlError, InvalidValueError } from "./errors.ts";
import { checkDepth } from "./limits.ts";
import { copyDate } from "./microseconds.ts";

/** Marks what this library made. Every loaded copy shares the symbol, which is how one recognises another's objects. */
export const OWN: unique symbol = /* @__PURE__ */ Symbol.for("@dynamic-sql/core");

/** The base of everything that becomes SQL text. It is recognised by `instanceof`, which parsed JSON cannot fake. */
export class Part {
  /** @internal */
  get [OWN](): Part {
    return this;
  }

  /** @internal What a message calls it, where it does not belong. */
  get _description(): string {
    return "a database";
  }
}

/** The base of conditions and criteria. They are not parts, since neither can stand where a value can. */
export abstract class Predicate {
  /** @internal */
  get [OWN](): Predicate {
    return this;
  }

  /** @internal What a message calls it, where it does not belong. */
  abstract readonly _description: string;
}

/** A stage of a builder. */
export class Stage extends Part {
  /** Returns `fn(this)`, so that a reusable step reads as part of the chain. */
  pipe<Result>(fn: (stage: this) => Result): Result {
    return fn(this);
  }

  /** @internal */
  override get _description(): string {
    return "an unfinished builder, as with no on() or end()";
  }
}

/** What a part, table or strategy of any copy of the library holds under {@link OWN}. */
export function markOf(value: unknown): unknown {
  return (value as Part | undefined)?.[OWN];
}

/** Says what sort of thing `value` is, for a message, without showing it. */
function describe(value: unknown): string {
  const mark = markOf(value);
  if (mark instanceof Part || mark instanceof Predicate) return mark._description;
  if (mark) return "a part from another copy of the library";
  if (value === null || value === undefined || value !== value) return `${value}`;
  return Array.isArray(value) ? "an array" : typeof value === "object" ? "an object" : `a ${typeof value}`;
}

/** The error for a builder's argument that is not the `wanted` kind of part. */
export function misplaced(wanted: string, value: unknown): InvalidSqlError {
  return new InvalidSqlError(`Expected ${wanted}, but got ${describe(value)}`);
}

/** The error for a `value` that `subject` cannot take. */
export function unfit(subject: string, wanted: string, value: unknown): InvalidValueError {
  return new InvalidValueError(`Cannot use ${describe(value)} for ${subject}: give ${wanted}`);
}

/** Returns `value` if it is a safe integer from `least`, and throws otherwise. */
export function wholeNumber(value: unknown, subject: string, least: number): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw unfit(subject, `a whole number from ${least}`, value);
}

/** Whether `value` was written as `{ … }` or parsed from JSON. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);
}

/** Copies dates, bytes, arrays and plain objects, so that changing the original later changes no statement. */
export function snapshot<T>(value: T, depth = 0): T {
  return typeof value !== "object" || value === null || value instanceof Part ? value : copy(value, depth);
}

function copy<T extends object>(value: T, depth: number): T {
  if (OWN in value) throw misplaced("a value", value);
  checkDepth(depth);
  if (value instanceof Date) return copyDate(value) as T;
  if (value instanceof Uint8Array) return new Uint8Array(value) as T;
  if (Array.isArray(value)) return value.map((item) => snapshot(item, depth + 1)) as T;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, snapshot(item, depth + 1)])) as T;
}
