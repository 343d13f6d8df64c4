import type { Dialect } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { ASCENDING, Expression } from "../core/expression.ts";
import type { Conversion, Declaration, ValueType } from "../core/kinds/kind.ts";
import type { TimestampForm } from "../core/kinds/stored_timestamps.ts";
import { ANY } from "../core/kinds/text.ts";
import { quoteAlias, QuotedName, quoteName } from "../core/names.ts";
import type { ParameterOf } from "../core/parameters.ts";
import { misplaced } from "../core/part.ts";
import { guessQualifier, qualifierNamed, qualifierOf } from "../core/resolve.ts";
import { checkSqlType } from "../core/sql_type.ts";
import type { Flagged, Tag, Untagged } from "../core/tags.ts";
import type { Writer } from "../core/writer.ts";
import type { Table } from "./table_types.ts";

/** Converts between the values that a program uses and those that its column stores. Neither function sees null. */
export interface TypeHandler<Value, Stored> {
  /** Converts a value on its way into a condition, a set or an insert. */
  toDatabase(value: Value): Stored;
  /** Converts a value that was read. */
  fromDatabase(stored: Stored): Value;
}

/** Everything about a column but its type, alias and order. */
export interface ColumnDefinition {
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
  readonly makeUpdateDefault: (() => unknown) | undefined;
  readonly validate: Conversion | undefined;
  readonly qualifier: string | undefined;
  /** The name is an alias that a subquery gave. */
  readonly derived: boolean;
  /** For a column of a subquery: what that selects. */
  readonly selected: Expression | undefined;
  /** For a column of a union: an arm other than the first computes it. */
  readonly computedLater: boolean;
}

// Every definition and type is spread from these, so that all have one shape, which runtimes read fastest.
const BLANK_TYPE: ValueType = {
  ...ANY,
  toDatabase: undefined,
  convert: undefined,
  fromDatabase: undefined,
  spell: undefined,
};

const BLANK: ColumnDefinition = {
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
  makeUpdateDefault: undefined,
  validate: undefined,
  qualifier: undefined,
  derived: false,
  selected: undefined,
  computedLater: false,
};

/** The name of a column, quoted alone and after its table. */
function quotedNames({ name, derived }: ColumnDefinition): { alone: QuotedName; qualified: QuotedName } {
  const quote = (dialect: Dialect): string => (derived ? quoteAlias : quoteName)(dialect, name);
  return { alone: new QuotedName(quote), qualified: new QuotedName(quote) };
}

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
  declare readonly _definition: ColumnDefinition;
  /** @internal */
  declare readonly _type: ValueType;
  /** @internal */
  declare readonly _quoted: { alone: QuotedName; qualified: QuotedName };
  declare readonly alias: string | undefined;
  declare readonly order: Expression["order"];

  /** Makes a column with no conversion but the user's. The name defaults to its key in the table. */
  constructor(name?: string, jdbcType?: string) {
    super();
    if (name !== undefined && (typeof name !== "string" || !name)) throw misplaced("a column name", name);
    this._definition = { ...BLANK, name: name ?? "", key: name ?? "", jdbcType };
    this._type = BLANK_TYPE;
    this._quoted = quotedNames(this._definition);
    this.alias = undefined;
    this.order = ASCENDING;
  }

  /** Its name in SQL. */
  get name(): string {
    return this._definition.name;
  }

  /** Its key in the table. */
  get key(): string {
    return this._definition.key;
  }

  /** The table that it belongs to, once it has one. */
  get table(): Table | undefined {
    return this._definition.table;
  }

  /** The JDBC type that `mybatis3Strategy` writes. */
  get jdbcType(): string | undefined {
    return this._definition.jdbcType;
  }

  /** The Java type that `mybatis3Strategy` writes. */
  get javaType(): string | undefined {
    return this._definition.javaType;
  }

  /** The type handler that `mybatis3Strategy` writes. */
  get typeHandlerName(): string | undefined {
    return this._definition.typeHandlerName;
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

  /** Gives the value for each update or `doUpdate` that sets other columns but not this one. It is asked at each render. */
  withUpdateDefault(makeDefault: () => T): this {
    return this._define({ makeUpdateDefault: callable(makeDefault) as () => unknown });
  }

  /** Checks each value that is written. Returning `false` or throwing refuses it. Calls add up. */
  withValidator(check: (value: T) => boolean | void): this {
    const earlier = this._definition.validate, later = callable(check);
    return this._define({ validate: (value) => earlier?.(value) !== false && later(value) });
  }

  /** Says how a `timestamp` column holds its instants, where that is not the database's own way. */
  storedAs<Self extends SqlColumn<Date>>(this: Self, form: TimestampForm): Self;
  /** Says what a `boolean` column holds for true and for false, such as `"Y"` and `"N"`. */
  storedAs<Self extends SqlColumn<boolean>>(this: Self, whenTrue: string | number, whenFalse: string | number): Self;
  storedAs(...storedAs: unknown[]): unknown {
    if (/^(timestamp|boolean)$/.test(this._type.kind)) return this._redeclare({ storedAs });
    throw new InvalidSqlError("Cannot call storedAs on this column: it is for timestamp() and boolean()");
  }

  /** Gives the column's real type, where the SQL depends on it: `"citext"`, `"char(3)"`, `"bit(1)"`, `"timestamp(3)"`. */
  withSqlType(sqlType: string): this {
    checkSqlType(sqlType);
    return this._redeclare({ sqlType });
  }

  /** Gives a column of another type, converted on the way in and out. */
  withTypeHandler<Self extends Tag, Value>(
    this: Self,
    handler: TypeHandler<Value, T>,
  ): SqlColumn<Value> & Tag<Self["_key"], Self["_source"], Self["_flags"]>;
  withTypeHandler(handler: TypeHandler<unknown, unknown>): unknown {
    const to = callable(handler?.toDatabase).bind(handler), from = callable(handler.fromDatabase).bind(handler);
    const { toDatabase, fromDatabase } = this._type, { validate, makeDefault, makeUpdateDefault } = this._definition;
    return this._retype({ toDatabase: chain(to, toDatabase), fromDatabase: chain(fromDatabase, from) })._define({
      validate: validate && chain(to, validate),
      makeDefault: makeDefault && chain(makeDefault, from) as () => unknown,
      makeUpdateDefault: makeUpdateDefault && chain(makeUpdateDefault, from) as () => unknown,
    });
  }

  /** Converts each value on the way in, after it is checked and before any type handler given earlier. */
  withParameterTypeConverter(convert: (value: T) => unknown): this {
    const step = this._type.toDatabase ? "toDatabase" : "convert";
    return this._retype({ [step]: chain(callable(convert), this._type[step]) });
  }

  /** Spells this column's placeholders with `strategy`, whichever one renders the statement. */
  withRenderingStrategy(strategy: (parameter: ParameterOf<SqlColumn>) => string): this {
    return this._retype({ spell: callable(strategy) as () => string });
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
    const { owner, name } = this._definition;
    return `column "${owner ? owner.label + "." : ""}${name}"`;
  }

  /** @internal */
  get _column(): Expression {
    return this;
  }

  /** @internal */
  get _nullable(): boolean {
    return this._definition.nullable;
  }

  /** @internal */
  get _computed(): boolean {
    const { selected, computedLater } = this._definition;
    return computedLater || (selected?._computed ?? false);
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
    const definition = { ...this._definition, ...changes };
    return this._with("_definition", definition)._with("_quoted", quotedNames(definition));
  }

  /** @internal */
  _retype(changes: Partial<ValueType>): this {
    return this._with("_type", { ...this._type, ...changes });
  }

  /** @internal */
  _redeclare(changes: Declaration): this {
    const { storedAs, sqlType, declared } = this._type;
    return this._retype(declared?.({ storedAs, sqlType, ...changes }) ?? changes);
  }

  /** @internal */
  _is(other: unknown): boolean {
    const { owner, name, qualifier } = this._definition;
    if (!(other instanceof SqlColumn)) return false;
    return other._definition.owner === owner && other.name === name && other._definition.qualifier === qualifier;
  }

  /** @internal */
  _write(w: Writer): string {
    this._type.refuseUse?.(this._label);
    return this._writeOutput(w);
  }

  /** @internal */
  override _writeOutput(w: Writer): string {
    const definition = this._definition, { dialect } = w;
    const found = definition.qualifier === undefined
      ? qualifierOf(w, definition)
      : qualifierNamed(w, definition.qualifier);
    const qualifier = found ?? guessQualifier(w, definition, this._label);
    if (qualifier) return this._quoted.qualified.in(dialect, qualifier);
    return found === undefined ? quoteName(dialect, this.name, dialect.quoteUnchecked) : this._bare(w);
  }

  /** @internal Its name with no qualifier. */
  _bare(w: Writer): string {
    return this._quoted.alone.in(w.dialect);
  }

  /** @internal The alias as a select list writes it. MyBatis quotes that of `asCamelCase`, to keep its letter case. */
  override _writeAlias(w: Writer): string {
    const alias = super._writeAlias(w);
    return this._keepsKey && w.dialect.id === "plain" ? `"${alias}"` : alias;
  }
}
