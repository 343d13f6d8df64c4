import { InvalidSqlError } from "../core/errors.ts";
import { Expression } from "../core/expression.ts";
import { commaList } from "../core/lists.ts";
import { misplaced } from "../core/part.ts";
import type { Flat, IsUnion, SourceOf, Tag, Typed, ValueOf } from "../core/tags.ts";
import type { Writer } from "../core/writer.ts";
import { isCriterion } from "../criteria/predicate.ts";
import { EveryColumn, ItemGroup } from "../schema/table.ts";
import type { AllColumns } from "../schema/table_types.ts";

/** The select item that `association` and `collection` give. */
export interface Nesting<out Key = string, out Items extends readonly unknown[] = readonly unknown[], out Kind = string>
  extends Tag<Key, string, never> {
  /** `"association"` or `"collection"`. */
  readonly kind: Kind;
  /** Its key in the row. */
  readonly key: Key;
  /** What it folds. */
  readonly items: Items;
}

/** What `returning` takes. */
export type FlatItem = Expression | AllColumns<Expression>;

/** What `select` takes. */
export type SelectItem = FlatItem | Nesting;

/** Nothing is one. In a parameter's type, it puts `Text` into the compiler's message for a wrong argument. */
export interface Hint<Text> extends Expression {
  /** @internal */
  readonly _hint: Text;
}

/** Each item, with `allColumns()` spelled out. */
export type Spelled<Item> = Item extends AllColumns<infer Columns> ? Columns : Item;

/** The tables that `Item` reads, to any depth. */
export type SourcesOf<Item> = Item extends Typed ? Item["_source"]
  : Item extends AllColumns<infer Columns> ? SourceOf<Columns>
  : Item extends { items: readonly (infer Inner)[] } ? (unknown extends Inner ? string : SourcesOf<Inner>)
  : never;

/** The keys and values that `Item` gives a row. */
export type Shape<Item, Outer> = {
  [Each in Spelled<Item> as Each extends Tag ? Each["_key"] : never]: Each extends Typed ? ValueOf<Each, Outer>
    : Each extends Nesting<string, infer Items, infer Kind>
      ? (Kind extends "collection" ? RowFor<Items, Exclude<Outer, SourcesOf<Items[0]>>>[]
        : RowFor<Items, Exclude<Outer, SourcesOf<Items[0]>>> | null)
    : never;
};

/** `Item`, unless it is one of several with different keys. */
export type Sure<Item> = [Item] extends [Tag] ? (true extends IsUnion<Item["_key"]> ? never : Item) : Item;

/** The items that are certain to be there, when others are spread from an array or chosen at run time. */
export type Certain<Items> = [Items] extends [readonly [infer First, ...infer Rest]] ? Sure<First> | Certain<Rest>
  : [Items] extends [readonly [...infer Rest, infer Last]] ? Sure<Last> | Certain<Rest>
  : never;

/** `true` or `boolean` if some item is not certain to be there. */
export type Unsure<Items extends readonly unknown[]> = number extends Items["length"] ? true
  : IsUnion<Items["length"]> | { [At in keyof Items]: IsUnion<Items[At]> }[number];

/** The row that `Items` select, when the tables `Outer` are on the far side of an outer join. */
export type RowFor<Items extends readonly unknown[], Outer = never> = Flat<
  true extends Unsure<Items> ? Shape<Certain<Items>, Outer> & Partial<Shape<Items[number], Outer>>
    : Shape<Items[number], Outer>
>;

/** Returns `items` if there are some and each is a select item, and throws otherwise. */
export function expectItems(items: readonly unknown[]): readonly SelectItem[] {
  if (!items.length) throw new InvalidSqlError("Cannot select nothing: give columns, or table.allColumns()");
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (!(item instanceof Expression || item instanceof ItemGroup)) {
      const wanted = isCriterion(item)
        ? "whether(criterion)"
        : "a column, an expression, allColumns() or subQuery(select)";
      throw misplaced(wanted + " to select", item);
    }
  }
  return items as SelectItem[];
}

/** The expressions that `items` select, in order. */
export function expandItems(items: readonly SelectItem[], select?: object): readonly Expression[] {
  for (let i = 0; i < items.length; i++) if ("_expand" in items[i]!) return expandGroups(items, select);
  return items as Expression[];
}

function expandGroups(items: readonly SelectItem[], select: object | undefined): Expression[] {
  const outputs: Expression[] = [];
  for (const item of items) item instanceof ItemGroup ? item._expand(outputs) : outputs.push(item as Expression);
  for (const item of items) if (item instanceof ItemGroup) item._complete?.(outputs, select);
  return outputs;
}

/** Whether any of `items` is an association or a collection. */
export function nests(items: readonly SelectItem[]): boolean {
  return items.some((item) => item instanceof ItemGroup && item.kind !== "allColumns");
}

/**
 * Writes a select list. Plain SQL keeps `allColumns()` as a star; a dialect names the columns that rows are read by.
 * The names of the `outermost` list go to the driver.
 */
export function writeItems(
  w: Writer,
  items: readonly SelectItem[],
  outputs: readonly Expression[],
  outermost: boolean,
): string {
  if (w.dialect.id !== "plain" || nests(items)) {
    return commaList(outputs, (output) => writeOutput(w, output, outermost));
  }
  return commaList(
    items,
    (item) => item instanceof EveryColumn ? writeStar(w, item) : writeOutput(w, item as Expression),
  );
}

function writeOutput(w: Writer, output: Expression, outermost?: boolean): string {
  const text = output._writeOutput(w);
  if (output.alias !== undefined) return text + " as " + output._writeAlias(w);
  return outermost && w.dialect.needsAlias?.(output.name) ? text + " as " + w.alias(output.name) : text;
}

function writeStar(w: Writer, { columns, _whole }: EveryColumn): string {
  return _whole
    ? columns[0]!._write(w).replace(/[^. ]+$/, "*")
    : commaList(columns, (column) => writeOutput(w, column));
}
