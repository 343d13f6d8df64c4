import { InvalidSqlError, InvalidValueError } from "./errors.ts";
import { misplaced, Part, unfit } from "./part.ts";
import type { Phrase } from "./phrase.ts";
import type { Tag, Untagged } from "./tags.ts";
import { isText, type ValueType } from "./value_type.ts";
import type { Spelling, Writer } from "./writer.ts";

/** How a sort key orders rows. */
export interface SortOrder {
  /** Whether the largest comes first. */
  readonly descending: boolean;
  /** Where nulls go. `undefined` leaves that to the database. */
  readonly nulls: "first" | "last" | undefined;
}

/** A value type, with the strategy that spells its placeholders. */
export interface BindingType extends ValueType {
  readonly spell?: Spelling | undefined;
}

/** The order of a key that says nothing else. */
export const ASCENDING: SortOrder = { descending: false, nulls: undefined };

const DESCENDING: SortOrder = { descending: true, nulls: undefined };

/** What `orderBy` takes: any expression, or a `sortColumn`. */
export abstract class SortKey extends Part {
  /** How this key orders rows. */
  declare readonly order: SortOrder;

  /** Sorts from largest to smallest. */
  descending(): this {
    const { nulls } = this.order;
    return this._with("order", nulls ? { descending: true, nulls } : DESCENDING);
  }

  /** Sorts nulls before all values, on every database. */
  nullsFirst(): this {
    return this._with("order", { ...this.order, nulls: "first" });
  }

  /** Sorts nulls after all values, on every database. */
  nullsLast(): this {
    return this._with("order", { ...this.order, nulls: "last" });
  }

  /** @internal A copy with one field changed. It runs no constructor, so subclasses need no override. */
  _with(field: string, value: unknown): this {
    const copy = Object.create(Object.getPrototypeOf(this));
    // In Bun, `Object.assign` is ten times slower than this on a class that has a getter.
    for (const key in this) copy[key] = this[key];
    copy[field] = value;
    return copy;
  }

  /** @internal */
  abstract _write(w: Writer): string;
}

/** A column, or something computed, whose values are of type `T`. */
export abstract class Expression<out T = unknown> extends SortKey {
  /** @internal */
  declare readonly _value: T;
  /** @internal */
  declare readonly _key: string;
  /** @internal */
  declare readonly _source: string;
  /** @internal */
  declare readonly _flags: string;
  /** @internal */
  declare readonly _type: BindingType;
  /** The name given by `as`. */
  declare readonly alias: string | undefined;

  /** The column's name in SQL, or the name of the function that made the expression. */
  abstract readonly name: string;
  /** @internal Its key in a row. */
  abstract readonly _rowKey: string;
  /** @internal How a message names it. */
  abstract readonly _label: string;
  /** @internal The column that a strategy is told of. */
  abstract readonly _column: Expression | undefined;
  /** @internal Whether it can be null, outer joins aside. */
  abstract readonly _nullable: boolean;

  /** Names the expression, in SQL and as the key of the row. */
  as<Self extends Tag, Alias extends string>(
    this: Self,
    alias: Alias,
  ): Untagged<Self> & Tag<Alias, Self["_source"], Self["_flags"]>;
  as(alias: string): unknown {
    if (typeof alias !== "string") throw misplaced("an alias", alias);
    return this._alias(alias);
  }

  /** @internal */
  _alias(alias: string): this {
    return this._with("alias", alias);
  }

  /** @internal Its text where an operator stands next to it. */
  _operand(w: Writer): string {
    return this._write(w);
  }

  /** @internal Its text within `phrase`. */
  _say(w: Writer, phrase: Phrase<Expression>): string {
    return phrase.write(w, this);
  }

  /**
   * @internal A short cut that binds `value`, and gives `phrase` and the placeholder as one kept text. Where it does not
   * apply, it binds nothing and gives `undefined`.
   */
  _sayBound?(w: Writer, phrase: Phrase<Expression>, value: unknown): string | undefined;

  /** @internal Its text as a key of GROUP BY or ORDER BY. */
  _asKey(w: Writer): string {
    return this._write(w);
  }

  /** @internal Where it gives plain values that no column has typed: the same, with those converted as `like`'s. */
  _takenAs?(like: Expression): Expression;

  /** @internal Its text as the new value of `column`, where that differs. */
  _storedIn?(w: Writer, column: Expression): string;

  /** @internal Whether `other` is this expression, apart from its alias and order. */
  abstract _is(other: unknown): boolean;

  /** @internal Checks, converts and binds a value of this expression's type. `name` is that of a record's property. */
  _bind(w: Writer, value: unknown, name?: string): string {
    return isBare(w, this._type, value) ? w.push(value) : bindAny(w, this, value, name);
  }
}

/** Whether `value` fits `type` and goes to the driver as it is, under the dialect's own placeholder. Most values do. */
export function isBare(w: Writer, type: BindingType, value: unknown): boolean {
  if (w.spell ?? type.spell ?? type.toDatabase ?? type.convert) return false;
  return typeof value === "number"
    ? type.kind === "integer" && (value | 0) === value
    : type.kind === "text" && isText(value) && !value.includes("\0");
}

function bindAny(w: Writer, target: Expression, value: unknown, name: string | undefined): string {
  const type = target._type, spell = type.spell ?? w.spell;
  if (value !== null) {
    value = type.toDatabase || type.convert || type.encode ? convert(target, value) : check(target, type, value);
  }
  if (typeof value === "string") {
    if (w.dialect.refusesNul && value.includes("\0")) throw unfit(target._label, "text without NUL", value);
  } else if (typeof value !== "number" && type.kind !== "any") value = w.dialect.encode?.(value) ?? value;
  const placeholder = spell
    ? w.parameter(value, name ? "record" : "value", target._column, name, spell)
    : w.push(value);
  return type.kind === "json" ? placeholder + (w.dialect.jsonCast ?? "") : placeholder;
}

function check(target: Expression, type: ValueType, value: unknown): unknown {
  if (type.accepts(value)) return value;
  throw unfit(target._label, type.wanted, value);
}

function convert(target: Expression, value: unknown): unknown {
  const type = target._type;
  if (type.toDatabase && value !== undefined) value = attempt(target, type.toDatabase, value);
  if (value !== null) check(target, type, value);
  if (type.convert && value !== null) value = attempt(target, type.convert, value);
  return type.encode && value !== null ? attempt(target, type.encode, value) : value;
}

/** Runs a conversion. Its own error may quote the value, so that becomes the cause and stays out of the message. */
function attempt(target: Expression, conversion: (value: unknown) => unknown, value: unknown): unknown {
  let cause: unknown;
  try {
    const converted = conversion(value);
    if (converted !== undefined) return converted;
  } catch (error) {
    cause = error;
  }
  throw new InvalidValueError(`Cannot convert the value for ${target._label}: see the cause`, { cause });
}

/** Returns `value` if it is an expression, and throws otherwise. */
export function expectExpression(value: unknown): Expression {
  if (value instanceof Expression) return value;
  throw misplaced("a column or an expression", value);
}

/** `given`, where it meets `target`: any plain values in it pass through the conversions of `target`. */
export function convertedAs(target: Expression, given: Expression): Expression {
  if (!given._takenAs) return given;
  const { toDatabase, convert, encode } = target._type;
  return toDatabase ?? convert ?? encode ? given._takenAs(target) : given;
}

/**
 * Which of two expressions says how to read a value that may come from either: one with a type handler, any type rather
 * than an untyped null, a real rather than an integer, and otherwise the first.
 */
export function wider(first: Expression, later: Expression): Expression {
  const { kind, fromDatabase } = first._type;
  if (!fromDatabase === !later._type.fromDatabase) {
    return (kind === "integer" ? later._type.kind === "real" : kind === "any" && isUntypedLiteral(first))
      ? later
      : first;
  }
  const [handled, bare] = fromDatabase ? [first, later] : [later, first];
  if (!bare._column) return handled;
  throw new InvalidSqlError(
    `Cannot mix ${handled._label}, which has a type handler, with ${bare._label}: cast it first`,
  );
}

/** Whether `expression` is a value or a constant that no column has typed. */
function isUntypedLiteral({ name, _column }: Expression): boolean {
  return !_column && (name === "value" || name === "constant");
}
