import { InvalidSqlError } from "./errors.ts";
import type { ComparisonOperator, ValueType } from "./kinds/kind.ts";
import { misplaced, Part } from "./part.ts";
import type { Tag, Untagged } from "./tags.ts";
import type { GroupWriter, Writer } from "./writer.ts";

/** How a sort key orders rows. */
export interface SortOrder {
  /** Whether the largest comes first. */
  readonly descending: boolean;
  /** Where nulls go. `undefined` leaves that to the database. */
  readonly nulls: "first" | "last" | undefined;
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

  /** @internal */
  override get _description(): string {
    return "a sortColumn";
  }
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
  declare readonly _type: ValueType;
  /** @internal Though computed, its values are just what a column of its type would hold. */
  declare readonly _isAsStored?: boolean;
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
  /** @internal Its values come from no stored column, so the database knows less of their type. */
  abstract readonly _computed: boolean;

  /** @internal */
  override get _description(): string {
    return (this._column === this ? "the " : "the expression ") + this._label;
  }

  /** @internal It is a bound value or a constant, and so the same in every row. */
  get _isLiteral(): boolean {
    return false;
  }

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

  /** @internal Its alias, ready to write. */
  _writeAlias(w: Writer): string {
    return w.alias(this.alias!);
  }

  /** @internal Its text where an operator stands next to it. */
  _operand(w: Writer): string {
    return this._write(w);
  }

  /** @internal Its text as a key of GROUP BY or ORDER BY. */
  _asKey(w: Writer): string {
    return this._write(w);
  }

  /** @internal Where it is computed: how a select that is grouped by it must be written. */
  get _keyRules(): KeyRules | undefined {
    return undefined;
  }

  /** @internal Its text in a select list. Only there may it be the rows of a nested select. */
  _writeOutput(w: Writer): string {
    return this._write(w);
  }

  /** @internal Where it gives plain values that no column has typed: the same, with those converted as `like`'s. */
  _takenAs?(like: Expression): Expression;

  /** @internal Its text as a value for a column, where that differs. `sample` is SQL that has the column's type. */
  _storedIn?(w: Writer, sample: () => string): string;

  /** @internal Where it is more than one value: writes its own test against `operands`. */
  _compare?(w: Writer, operator: string, operands: readonly unknown[]): string;

  /** @internal Whether `other` is this expression, apart from its alias and order. */
  abstract _is(other: unknown): boolean;
}

/** What a select needs for keys that are computed. `expressions/computed_keys.ts` says why. */
export interface KeyRules {
  /** Whether two expressions would be written and bound alike, though they were built apart. */
  isSame(w: Writer, a: Expression, b: Expression): boolean;
  /** The group writer by which each of `keys` has the same placeholders wherever it stands, if any needs that. */
  sharingPlaceholders(w: Writer, keys: readonly Expression[]): GroupWriter | undefined;
  /** Writes one key of GROUP BY. */
  writeKey(w: Writer, key: Expression, outputs: readonly Expression[]): string;
  /** The group writer for the HAVING of a select that is grouped by `keys`. */
  inHaving(w: Writer, keys: readonly Expression[]): GroupWriter | undefined;
}

/** The rules for `keys`, if any of them is computed. */
export function keyRulesOf(keys: readonly Expression[]): KeyRules | undefined {
  for (const { _keyRules } of keys) if (_keyRules) return _keyRules;
}

/** Returns `value` if it is an expression, and throws otherwise. */
export function expectExpression(value: unknown): Expression {
  if (value instanceof Expression) return value;
  throw misplaced("a column or an expression", value);
}

/** `given`, where it is compared with `target` or stored in it: any plain values in it pass through the conversions of `target`. */
export function convertedAs(target: Expression, given: Expression): Expression {
  if (!given._takenAs) return given;
  const { toDatabase, convert, encode, storedAs, kind } = target._type;
  const isSameTime = kind === "timestamp" && given._type.kind === kind && target._column;
  const isSameForm = storedAs && given._type.kind === kind;
  return (toDatabase ?? convert ?? encode) || isSameTime || isSameForm ? given._takenAs(target) : given;
}

/** What a kind's `formRules` are. They are typed here because they need expressions, which need kinds. */
export interface FormRules {
  /** Compares `subject` with a value, an expression or a select. */
  compare(w: Writer, subject: Expression, operator: ComparisonOperator, operand: unknown): string;
  /** `select`, with each column in the stored form of its one of `types`, cut to that precision if it is `toStore`. */
  convertColumns(w: Writer, select: Convertible, types: readonly ValueType[], toStore: boolean): Convertible;
}

/** A select, as far as converting its columns touches it. */
export interface Convertible {
  readonly distinct: boolean;
  readonly arms: readonly { readonly select: Convertible }[];
  readonly orderBy: readonly SortKey[];
  _outputs(): readonly Expression[];
  _with(changes: object): Convertible;
}

/** The rules of the expression's kind, if it is one that may be stored in more than one way. */
export function formRulesOf({ _type }: Expression): FormRules | undefined {
  return _type.formRules as FormRules | undefined;
}

/**
 * Which of two expressions says how to read a value that may come from either: one with a type handler, any type rather
 * than an untyped null, a real rather than an integer, and otherwise the first.
 */
export function wider(first: Expression, later: Expression): Expression {
  const { kind, fromDatabase } = first._type;
  if (Boolean(fromDatabase) === Boolean(later._type.fromDatabase)) {
    const untypedNull = kind === "any" && first._isLiteral && !first._column;
    if (kind === "integer" ? later._type.kind === "real" : untypedNull) return later;
    const widened = first._type.widen?.(later._type);
    return widened ? first._with("_type", { ...first._type, ...widened }) : first;
  }
  const [handled, bare] = fromDatabase ? [first, later] : [later, first];
  if (!bare._column) return handled;
  throw new InvalidSqlError(
    `Cannot mix ${handled._label}, which has a type handler, with ${bare._label}: cast it first`,
  );
}
