import type { Expression } from "../core/expression.ts";
import type { OWN } from "../core/part.ts";
import type { Declared, Flat, Tag, Typed, Untagged, ValueOf } from "../core/tags.ts";

/** The parts of a table's name, each taken literally. A function is asked at every render. */
export interface TableNameParts {
  /** The catalog, if any. */
  readonly catalog?: string | (() => string | undefined) | undefined;
  /** The schema, if any. */
  readonly schema?: string | (() => string | undefined) | undefined;
  /** The table's own name. */
  readonly name: string | (() => string);
}

/** `"t"`, `"schema.t"`, `"catalog.schema.t"`, `"catalog..t"`, or the parts one by one. */
export type TableName = string | TableNameParts;

/** What the compiler knows a table of this name by. */
export type NameOf<Name> = Name extends string ? Name
  : Name extends { schema: infer Schema extends string; name: infer Own extends string } ? `${Schema}.${Own}`
  : Name extends { name: infer Own extends string } ? Own
  : string;

/** The select item that stands for all of a table's columns. */
export interface AllColumns<out Columns = unknown> {
  /** Tells it from an expression in a model. */
  readonly kind: "allColumns";
  /** The columns, in the order declared. */
  readonly columns: readonly Columns[];
}

/** What `allColumns()` gives. */
export interface EveryColumnOf<out Columns> extends AllColumns<Columns> {
  /** The rest of the columns. */
  except<Unwanted extends (Columns & Tag)[]>(
    ...unwanted: Unwanted
  ): EveryColumnOf<Exclude<Columns, Tag<Unwanted[number]["_key"]>>>;
}

/** Any table. What `table()` gives also has each column as a property. */
export interface Table<out Source = string> {
  /** @internal A symbol, so that every string is free to be a column's key. */
  readonly [OWN]: { readonly source: Source };
  /** Selects every declared column. */
  allColumns<Self>(this: Self): EveryColumnOf<Extract<Self[ColumnKey<Self>], Expression>>;
  /** The same table under an alias, with columns of its own: for a self join. */
  withAlias<Self, Alias extends string>(this: Self, alias: Alias): TableOf<Alias, Pick<Self, ColumnKey<Self>>>;
  /** A table of the same shape under another name, with columns of its own: for a shard. */
  withName<Self, const Name extends TableName>(
    this: Self,
    name: Name,
  ): TableOf<NameOf<Name>, Pick<Self, ColumnKey<Self>>>;
}

/** A column as it stands in a table. */
export type Placed<Column, Key, Source> = Column extends Tag ? Untagged<Column> & Tag<Key, Source, Declared<Column>>
  : never;

/** A table with its columns as properties. */
export type TableOf<Source, Columns> =
  & Table<Source>
  & { readonly [Key in keyof Columns]: Placed<Columns[Key], Key, Source> };

/** The keys of a table's columns. */
export type ColumnKey<T> = Exclude<keyof T, keyof Table>;

/** The keys of the columns that have any of `Flags`. */
export type KeysWith<T, Flags> = {
  [Key in ColumnKey<T>]: T[Key] extends Tag ? ([T[Key]["_flags"] & Flags] extends [never] ? never : Key) : never;
}[ColumnKey<T>];

/** A whole row of the table `T`. */
export type RowOf<T extends Table> = Flat<{ [Key in ColumnKey<T>]: T[Key] extends Typed ? ValueOf<T[Key]> : never }>;

/** A record to insert into `T`. A column that is nullable, generated or has a default may be left out. */
export type InsertOf<T extends Table> = Flat<
  & { [Key in Exclude<ColumnKey<T>, KeysWith<T, "null" | "optional">>]: T[Key] extends Typed ? ValueOf<T[Key]> : never }
  & { [Key in KeysWith<T, "null" | "optional">]?: T[Key] extends Typed ? ValueOf<T[Key]> | undefined : never }
>;
