import type { Expression } from "../core/expression.ts";
import { SqlColumn } from "../schema/column.ts";
import { expandItems, type SelectItem } from "../statements/items.ts";
import type { ResultColumn } from "../statements/select/derived.ts";
import type { SelectModel } from "../statements/select/model.ts";
import { exactKey, multiplies, Nested, rootIdentity } from "../statements/select/nesting.ts";
import { expectDistinct, makeObjects, type Row } from "./objects.ts";

type Cells = unknown[];

/** Decodes, in place, the cells at `at`. */
type Decode = (rows: Cells[], at: number, nullable: boolean) => void;

/** Gives one value for each group of rows. */
type Fold<Value> = (groups: Cells[][]) => Value[];

/** Sorts rows into those of each object, in the order first seen. */
function groupRows(rows: Cells[], identity: readonly number[]): Cells[][] {
  const groups = new Map<unknown, Cells[]>();
  for (const row of rows) {
    const key = identity.length === 1 && typeof row[identity[0]!] !== "object"
      ? row[identity[0]!]
      : JSON.stringify(identity.map((at) => typeof row[at] === "bigint" ? `${row[at]}` : row[at]));
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return [...groups.values()];
}

function ownedBy(owner: object | undefined, output: Expression): boolean {
  return output instanceof SqlColumn && output._definition.owner === owner;
}

/** Gives the function that folds a select's joined rows into objects, by its associations and collections. */
export function folderFor(
  model: SelectModel,
  decode: Decode,
  columns: readonly ResultColumn[],
): (rows: Cells[]) => Row[] {
  const positions = (key: readonly Expression[]): number[] =>
    key.map((column) => columns.findIndex(({ output }) => output._is(column)));
  let next = 0;

  /** Gives the maker of an object for each group of rows. `owner` is the table that such an object is a row of. */
  function plan(items: readonly SelectItem[], owner?: object): Fold<Row> {
    const keys: string[] = [], fields: ((groups: Cells[][], firsts: Cells[]) => unknown[])[] = [];
    for (const item of items) {
      if (item instanceof Nested) {
        keys.push(item.key);
        fields.push(nestedField(item));
        continue;
      }
      for (const output of expandItems([item])) {
        const at = next++, nullable = ownedBy(owner, output) ? output._nullable : columns[at]!.nullable;
        keys.push(output._rowKey);
        fields.push((_, firsts) => {
          decode(firsts, at, nullable);
          return firsts.map((row) => row[at]);
        });
      }
    }
    expectDistinct(keys);
    return (groups) => {
      // Copies are decoded, since a cell may also identify an object or belong to several.
      const firsts = groups.map((rows) => [...rows[0]!]), values = fields.map((field) => field(groups, firsts));
      return makeObjects(keys, groups.map((_, i) => values.map((column) => column[i])));
    };
  }

  function nestedField(item: Nested): Fold<unknown> {
    const owner = item._owner(), make = plan(item.items, owner), identity = positions(item._identity());
    // The key of a grouped subquery may be null, or have no column at all, in a row that is there.
    const signs = positions([
      ...exactKey(owner),
      ...columns.flatMap(({ output }) => ownedBy(owner, output) ? output : []),
    ]);
    return (groups) => {
      const inner = groups.map((rows) =>
        groupRows(rows.filter((row) => signs.some((at) => row[at] !== null)), identity)
      );
      const objects = make(inner.flat());
      let end = 0;
      return inner.map(({ length }) => {
        const own = objects.slice(end, end += length);
        return item.kind === "collection" ? own : own[0] ?? null;
      });
    };
  }

  const make = plan(model.items), identity = multiplies(model.items) && positions(rootIdentity(model));
  return (rows) => make(identity ? groupRows(rows, identity) : Array.from(rows, (row) => [row]));
}
