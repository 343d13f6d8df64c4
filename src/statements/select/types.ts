import type { OWN } from "../../core/part.ts";
import type { Base, Flat, Tag, Typed, ValueOf } from "../../core/tags.ts";
import type { SqlColumn } from "../../schema/column.ts";
import type { Table } from "../../schema/table_types.ts";
import type { SourcesOf } from "../items.ts";

/** What the compiler knows of a select: its row, its items, and which of their tables an outer join made nullable. */
export interface Selected<
  out Row = unknown,
  out Items extends readonly unknown[] = readonly unknown[],
  out Outer = unknown,
> {
  /** @internal */
  readonly _row: Row;
  /** @internal */
  readonly _items: Items;
  /** @internal */
  readonly _outer: Outer;
}

/** The names by which selected columns may refer to a joined table or select. */
export type JoinedNames<Joined> = Joined extends Table ? Joined[typeof OWN]["source"]
  : Joined extends Selected ? (unknown extends Joined["_outer"] ? string : SourcesOf<Joined["_items"][number]>)
  : never;

/** The names that are nullable within a joined select itself. */
export type InnerOuter<Joined, Alias> = Joined extends Selected
  ? ([Joined["_outer"]] extends [never] ? never : unknown extends Joined["_outer"] ? never : Joined["_outer"] | Alias)
  : never;

/** The selected tables other than `Names`. */
export type OtherNames<Q extends Selected, Names> = string extends Names ? string
  : Exclude<SourcesOf<Q["_items"][number]>, Names>;

/** Whether the select's columns are known one by one, in order. */
export type IsPositional<Q extends Selected> = number extends Q["_items"]["length"] ? false
  : Q["_items"][number] extends Typed ? true
  : false;

/** The base type of each item. */
export type Bases<Items> = {
  [At in keyof Items]: Items[At] extends Typed ? Base<NonNullable<Items[At]["_value"]>> : never;
};

/** What the compiler asks for when the arms of a union do not agree. */
export interface ArmsThatAgree<Wanted> {
  /** @internal */
  readonly _columnTypes: Wanted;
}

/** `unknown` if the arm `R` agrees with `Q`. Where positions are not known, the keys that both have are compared. */
export type Agreeing<Q extends Selected, R extends Selected> = [IsPositional<Q> | IsPositional<R>] extends [true]
  ? (Bases<R["_items"]> extends Bases<Q["_items"]> ? unknown : ArmsThatAgree<Bases<Q["_items"]>>)
  : R["_row"] extends { [Key in keyof Q["_row"] & keyof R["_row"]]?: Base<Q["_row"][Key]> | null } ? unknown
  : ArmsThatAgree<Q["_row"]>;

/** The items of a union: the first arm's keys, with the values of both. */
export type MergedItems<Items, Outer, R extends Selected> = {
  [At in keyof Items]: Items[At] extends Typed
    ? R["_items"][At & keyof R["_items"]] extends infer Other extends Typed
      ? Typed<ValueOf<Items[At], Outer> | ValueOf<Other, R["_outer"]>> & Tag<Items[At]["_key"], never, never>
    : never
    : never;
};

/** The row of a union whose positions are not known. */
export type MergedRow<Row, Other> = Flat<
  { [Key in keyof Row]: Row[Key] | (Key extends keyof Other ? Other[Key] : Extract<Other[keyof Other], null>) }
>;

/** A select's rows as a table, with a typed column for each key. */
export type DerivedTable<Name, Row> =
  & Table<Name>
  & {
    readonly [Key in keyof Row]:
      & SqlColumn<unknown extends Row[Key] ? unknown : NonNullable<Row[Key]>>
      & Tag<Key, Name, null extends Row[Key] ? "null" : never>;
  };
