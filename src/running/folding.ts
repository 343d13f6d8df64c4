import type { Expression } from "../core/expression.ts";
import { SqlColumn } from "../schema/column.ts";
import type { ResultColumn } from "../statements/derived.ts";
import { expandItems, type SelectItem } from "../statements/items.ts";
import { multiplies, Nested, rootIdentity } from "../statements/nesting.ts";
import type { SelectModel } from "../statements/select_model.ts";
import { objectMaker, type Row } from "./row_objects.ts";

type Cells = unknown[];

/** Decodes, in place, the cells at `at`. */
type Decode = (rows: Cells[], at: number, nullable: boolean) => void;

/** Gives one key's value from all the rows that belong to one object. */
type Field = (rows: Cells[]) => unknown;

/** Sorts rows into those of each object, in the order first seen. */
function groupRows(rows: Cells[], identity: readonly number[]): Cells[][] {
  const groups = new Map<string, Cells[]>();
  for (const row of rows) {
    const key = JSON.stringify(identity.map((at) => typeof row[at] === "bigint" ? `${row[at]}` : row[at]));
    groups.get(key)?.push(row) ?? groups.set(key, [row]);
  }
  return [...groups.values()];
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
  function plan(items: readonly SelectItem[], owner?: object): (groups: Cells[][]) => Row[] {
    const keys: string[] = [], fields: Field[] = [];
    for (const item of items) {
      if (item instanceof Nested) {
        keys.push(item.key);
        fields.push(nestedField(item));
        continue;
      }
      for (const output of expandItems([item])) {
        const at = next++, own = output instanceof SqlColumn && output._type.owner === owner;
        const nullable = own ? output._nullable : columns[at]!.nullable;
        keys.push(output._rowKey);
        // The cell is copied, since it may also identify the object.
        fields.push((rows) => {
          const copy = [rows[0]!.slice(0, at + 1)];
          decode(copy, at, nullable);
          return copy[0]![at];
        });
      }
    }
    const make = objectMaker(keys);
    return (groups) => make(groups.map((rows) => fields.map((field) => field(rows))));
  }

  function nestedField(item: Nested): Field {
    const owner = item._owner(), make = plan(item.items, owner);
    const key = positions(owner.primaryKey()), identity = positions(item._identity());
    return (rows) => {
      const objects = make(groupRows(rows.filter((row) => key.some((at) => row[at] !== null)), identity));
      return item.kind === "collection" ? objects : objects[0] ?? null;
    };
  }

  const make = plan(model.items), identity = multiplies(model.items) && positions(rootIdentity(model));
  return (rows) => make(identity ? groupRows(rows, identity) : Array.from(rows, (row) => [row]));
}
