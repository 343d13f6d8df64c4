/** A nested select on PostgreSQL and SQLite: the rows of the select as a derived table, gathered in its order. */

import type { ValueType } from "../../core/kinds/kind.ts";
import type { Writer } from "../../core/writer.ts";
import type { SqlColumn } from "../../schema/column.ts";
import { isPaged } from "../ordering.ts";
import { withNamedOutputs } from "../select/derived.ts";
import type { SelectModel } from "../select/model.ts";
import { isNested, MOST_CELLS, type NestedType, rowOfCells } from "./type.ts";

/** On PostgreSQL such rows go as their shape and the text of one array, which is faster than JSON to write and read. */
function isAllText({ columns }: NestedType): boolean {
  return columns.length <= MOST_CELLS &&
    columns.every(({ like }) => !isNested(like._type) && like._type.kind !== "any");
}

/** The server's own text loses nothing. A cast to text would differ from it, for `char(n)` and `inet` among others. */
function postgresCell(cell: string, type: ValueType): string {
  if (isNested(type)) return isAllText(type) ? cell : cell + "::json";
  if (type.kind === "any") return cell;
  if (type.kind === "integer") return cell + "::text";
  return `case when ${cell} is distinct from null then concat(${cell}) end`;
}

/** JSON would round a real or a long integer, and refuses bytes. A literal holds each exactly. */
function sqliteCell(cell: string, type: ValueType): string {
  if (isNested(type)) return `json(${cell})`;
  return `case typeof(${cell}) when 'text' then '''' || ${cell} else quote(${cell}) end`;
}

/** Writes the subquery that gives the rows of `select` in an envelope. */
export function writeAggregated(outer: Writer, select: SelectModel, type: NestedType): string {
  const { shape, columns } = type, onPostgres = outer.dialect.id === "postgres", named = withNamedOutputs(select);
  const cells = named._outputs().map((output, at) => {
    const name = output.alias === undefined ? (output as SqlColumn)._bare(outer) : outer.alias(output.alias);
    return (onPostgres ? postgresCell : sqliteCell)("_rows." + name, columns[at]!.like._type);
  });
  const asArray = onPostgres && isAllText(type);
  const [start, end] = !onPostgres ? ["json_array(", ")"] : asArray ? ["array[", "]"] : ["json_build_array(", ")"];
  const row = rowOfCells(cells, (items) => start + items.join(", ") + end);
  if (onPostgres) {
    const rows = `array(select ${row} from (${named._write(outer)}) as _rows)`;
    return asArray
      ? `('${shape}' || ${rows}::text)`
      : `('{"shape":"${shape}","rows":' || to_json(${rows})::text || '}')`;
  }
  const envelope = `json_object('shape', '${shape}', 'literals', 1, 'rows', json_group_array(${row}))`;
  // With no limit SQLite would merge the two selects, and compute a cell anew for each place where it stands.
  return `(select ${envelope} from (${named._write(outer)}${isPaged(select) ? "" : " limit -1"}) as _rows)`;
}
