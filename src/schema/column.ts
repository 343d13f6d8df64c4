import { ASCENDING, type BindingType, Expression, isBare } from "../core/expression.ts";
import { misplaced } from "../core/part.ts";
import type { Phrase } from "../core/phrase.ts";
import { flat } from "../core/placeholders.ts";
import { findQualifier, guessQualifier } from "../core/scope.ts";
import type { Flagged, Tag, Untagged } from "../core/tags.ts";
import { ANY, type Conversion } from "../core/value_type.ts";
import type { ParameterOf, Writer } from "../core/writer.ts";
import { type ColumnText, columnText, KEPT_PLACEHOLDERS, qualify } from "./column_text.ts";
import type { Table } from "./table_types.ts";

/** Converts between the values that a program uses and those that its column stores. Neither function sees null. */
export interface TypeHandler<Value, Stored> {
  /** Converts a value on its way into a condition, a set or an insert. */
  toDatabase(value: Value): Stored;
  /** Converts a value that was read. */
  fromDatabase(stored: Stored): Value;
}

/** Everything about a column but its alias and order. */
export interface ColumnDefinition extends BindingType {
  readonly name: string;
  readonly key: string;
  readonly table: Table | undefined;
  readonly owner: { readonly label: string } | undefined;
  readonly jdbcType: string | undefined;
  readonly javaType: string | undefined;
  readonly typeHandlerName: string | undefined;
  readonly nullable: boolean;
  readonly primaryKey: boolean;
  readonly generated: boolean;
  readonly makeDefault: (() => unknown) | undefined;
  readonly validate: Conversion | undefined;
  readonly qualifier: string | undefined;
  /** The name is an alias that a subquery gave. */
  readonly derived: boolean;
  /** The text last written, kept with what it depends on. */
  written: ColumnText | undefined;
}

// Every definition is spread from this one, so that all have one shape.
const BLANK: ColumnDefinition = {
  ...ANY,
  encode: undefined,
  toDatabase: undefined,
  convert: undefined,
  fromDatabase: undefined,
  spell: undefined,
  name: "",
  key: "",
  table: undefined,
  owner: undefined,
  jdbcType: undefined,
  javaType: undefined,
  typeHandlerName: undefined,
  nullable: false,
  primaryKey: false,
  generated: false,
  makeDefault: undefined,
  validate: undefined,
  qualifier: undefined,
  derived: false,
  written: undefined,
};

function callable<Fn>(fn: Fn): Conversion {
  if (typeof fn !== "function") throw misplaced("a function", fn);
  return fn as Conversion;
}

/** `first`, and then `second` unless the value has become null. */
function chain(first: Conversion | undefined, second: Conversion | undefined): Conversion | undefined {
  if (!first || !second) return first ?? second;
  return (value) => (value = first(value)) === null ? null : second(value);
}

/**
 * A column whose values are of type `T`. Makers such as `integer()` give one, and `table()` places it. Every method
 * returns a new column. A subclass keeps its class and its ordinary fields through all of them.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { SqlColumn, table } from "@dynamic-sql/core";
 *
 * class Labelled<T> extends SqlColumn<T> {
 *   label = "Price in cents";
 * }
 * const item = table("item", { price: new Labelled<number>("price_cents").nullable() });
 * assertEquals([item.price.name, item.price.as("p").label], ["price_cents", "Price in cents"]);
 * ```
 */
export class SqlColumn<out T = unknown> extends Expression<T> {
  /** @internal */
  declare readonly _type: ColumnDefinition;
  declare readonly alias: string | undefined;
  declare readonly order: Expression["order"];

  /** Makes a column with no conversion but the user's. The name defaults to its key in the table. */
  constructor(name?: string, jdbcType?: string) {
    super();
    if (name !== undefined && (typeof name !== "string" || !name)) throw misplaced("a column name", name);
    this._type = { ...BLANK, name: name ?? "", key: name ?? "", jdbcType };
    this.alias = undefined;
    this.order = ASCENDING;
  }

  /** @internal */
  get _definition(): ColumnDefinition {
    return this._type;
  }

  /** Its name in SQL. */
  get name(): string {
    return this._definition.name;
  }

  /** Its key in the table. */
  get key(): string {
    return this._type.key;
  }

  /** The table that it belongs to, once it has one. */
  get table(): Table | undefined {
    return this._type.table;
  }

  /** The JDBC type that `mybatis3Strategy` writes. */
  get jdbcType(): string | undefined {
    return this._type.jdbcType;
  }

  /** The Java type that `mybatis3Strategy` writes. */
  get javaType(): string | undefined {
    return this._type.javaType;
  }

  /** The type handler that `mybatis3Strategy` writes. */
  get typeHandlerName(): string | undefined {
    return this._type.typeHandlerName;
  }

  /** Says that the column may hold null. */
  nullable<Self extends Tag>(this: Self): Flagged<Self, "null">;
  nullable(): unknown {
    return this._define({ nullable: true });
  }

  /** Says that the column is the primary key, or a part of it. */
  primaryKey<Self extends Tag>(this: Self): Flagged<Self, "key">;
  primaryKey(): unknown {
    return this._define({ primaryKey: true });
  }

  /** Says that the database fills the column, so an insert may leave it out. */
  generated<Self extends Tag>(this: Self): Flagged<Self, "optional">;
  generated(): unknown {
    return this._define({ generated: true });
  }

  /** Gives the value for an insert that leaves the column out. It is asked for each record, at each render. */
  withDefault<Self extends Tag>(this: Self, makeDefault: () => T): Flagged<Self, "optional">;
  withDefault(makeDefault: () => unknown): unknown {
    return this._define({ makeDefault: callable(makeDefault) as () => unknown });
  }

  /** Checks each value that is written. Returning `false` or throwing refuses it. Calls add up. */
  withValidator(check: (value: T) => boolean | void): this {
    const earlier = this._definition.validate, later = callable(check);
    return this._define({ validate: (value) => earlier?.(value) !== false && later(value) });
  }

  /** Gives a column of another type, converted on the way in and out. */
  withTypeHandler<Self extends Tag, Value>(
    this: Self,
    handler: TypeHandler<Value, T>,
  ): SqlColumn<Value> & Tag<Self["_key"], Self["_source"], Self["_flags"]>;
  withTypeHandler(handler: TypeHandler<unknown, unknown>): unknown {
    const to = callable(handler?.toDatabase).bind(handler), from = callable(handler.fromDatabase).bind(handler);
    const { toDatabase, fromDatabase, validate, makeDefault } = this._type;
    return this._define({
      toDatabase: chain(to, toDatabase),
      fromDatabase: chain(fromDatabase, from),
      validate: validate && chain(to, validate),
      makeDefault: makeDefault && chain(makeDefault, from) as () => unknown,
    });
  }

  /** Converts each value on the way in, after it is checked and before any type handler given earlier. */
  withParameterTypeConverter(convert: (value: T) => unknown): this {
    const step = this._type.toDatabase ? "toDatabase" : "convert";
    return this._define({ [step]: chain(callable(convert), this._type[step]) });
  }

  /** Spells this column's placeholders with `strategy`, whichever one renders the statement. */
  withRenderingStrategy(strategy: (parameter: ParameterOf<SqlColumn>) => string): this {
    return this._define({ spell: callable(strategy) as () => string });
  }

  /** Sets the JDBC type that `mybatis3Strategy` writes. */
  withJdbcType(name: string): this {
    return this._define({ jdbcType: name });
  }

  /** Sets the Java type that `mybatis3Strategy` writes. */
  withJavaType(name: string): this {
    return this._define({ javaType: name });
  }

  /** Sets the type handler that `mybatis3Strategy` writes. */
  withTypeHandlerName(name: string): this {
    return this._define({ typeHandlerName: name });
  }

  /** Aliases the column in SQL by its name in camel case. Its key in the row stays. */
  asCamelCase(): this {
    const words = this.name.split(/[^\p{L}\p{N}]+/u).filter(Boolean).map((word) => word.toLowerCase());
    const alias = words.map((word, i) => i ? word.replace(/./u, (first) => first.toUpperCase()) : word).join("");
    return this._with("alias", alias)._with("_keepsKey", true);
  }

  /** Writes `qualifier` before the column, in place of its table: for the column of a subquery. */
  qualifiedWith<Self extends Tag, Qualifier extends string>(
    this: Self,
    qualifier: Qualifier,
  ): Untagged<Self> & Tag<Self["_key"], Qualifier, Self["_flags"]>;
  qualifiedWith(qualifier: string): unknown {
    if (typeof qualifier !== "string") throw misplaced("a qualifier", qualifier);
    return this._define({ qualifier });
  }

  /** @internal The alias is for SQL only. */
  declare readonly _keepsKey?: boolean;

  /** @internal */
  get _rowKey(): string {
    return this._keepsKey ? this.key : this.alias ?? this.key;
  }

  /** @internal */
  get _label(): string {
    const { owner, name } = this._type;
    return `column "${owner ? owner.label + "." : ""}${name}"`;
  }

  /** @internal */
  get _column(): Expression {
    return this;
  }

  /** @internal */
  get _nullable(): boolean {
    return this._type.nullable;
  }

  /** @internal */
  override _alias(alias: string): this {
    return super._alias.call(this._keepsKey ? this._with("_keepsKey", false) : this, alias) as this;
  }

  /** @internal A subclass may also have fields under symbols. */
  override _with(field: string, value: unknown): this {
    const copy = super._with(field, value);
    return this.constructor === SqlColumn ? copy : Object.assign(copy, this, { [field]: value });
  }

  /** @internal */
  _define(changes: Partial<ColumnDefinition>): this {
    return this._with("_type", { ...this._type, ...changes, written: undefined });
  }

  /** @internal */
  _is(other: unknown): boolean {
    const { owner, name, qualifier } = this._type;
    if (!(other instanceof SqlColumn)) return false;
    return other._definition.owner === owner && other.name === name && other._definition.qualifier === qualifier;
  }

  /** @internal */
  _write(w: Writer): string {
    return keptText(w, this._type)?.text ?? resolve(w, this);
  }

  /** @internal */
  override _say(w: Writer, phrase: Phrase<Expression>): string {
    return keptText(w, this._type)?.phrases[phrase.slot]?.[0] ?? keep(w, this, phrase, 0, "");
  }

  /** @internal */
  override _sayBound(w: Writer, phrase: Phrase<Expression>, value: unknown): string | undefined {
    const type = this._type, written = keptText(w, type), index = w.values.length + 1;
    if (!written || index > KEPT_PLACEHOLDERS || !isBare(w, type, value)) return undefined;
    const placeholder = w.push(value);
    return written.phrases[phrase.slot]?.[index] ?? keep(w, this, phrase, index, placeholder);
  }

  /** @internal Its name with no qualifier. */
  _bare(w: Writer): string {
    return textOf(w, this._type).name;
  }
}

/** What a column has kept, if that holds in the current scope. */
function keptText(w: Writer, { written }: ColumnDefinition): ColumnText | undefined {
  return written && written.scope === w.scope ? written : undefined;
}

function textOf(w: Writer, type: ColumnDefinition): ColumnText {
  if (type.written?.dialect === w.dialect) return type.written;
  return type.written = columnText(w.dialect, flat(type.derived ? w.alias(type.name) : w.name(type.name)));
}

/** Finds how `column` is written in the current scope. */
function resolve(w: Writer, column: SqlColumn): string {
  const type = column._type;
  const found = type.qualifier === undefined ? findQualifier(w.scope, type) : w.alias(type.qualifier);
  const qualifier = found ?? guessQualifier(w.scope, column._label);
  if (!qualifier && found === undefined) return w.name(type.name, w.dialect.quoteUnchecked);
  return qualify(textOf(w, type), w.scope, qualifier);
}

/** Writes `phrase` and the `index`th placeholder, and keeps that text if the column's own is kept. */
function keep(w: Writer, column: SqlColumn, phrase: Phrase<Expression>, index: number, placeholder: string): string {
  column._write(w);
  const texts = keptText(w, column._type)?.phrases ?? [];
  return (texts[phrase.slot] ??= [])[index] ??= flat(phrase.write(w, column) + placeholder);
}
