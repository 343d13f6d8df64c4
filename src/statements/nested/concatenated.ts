/**
 * A nested select on MySQL. MariaDB's derived tables cannot see the enclosing query, so the aggregate itself sorts and
 * limits. The JSON is joined as text, since the JSON functions give null for what is over 32 levels deep.
 */

import { formOf } from "../../core/conversion.ts";
import { unsupported } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression } from "../../core/expression.ts";
import { NONE } from "../../core/lists.ts";
import { previewAt } from "../../core/preview.ts";
import { tableOf } from "../../core/resolve.ts";
import { fillTemplate } from "../../core/template.ts";
import { writeWith } from "../../core/with.ts";
import type { Writer } from "../../core/writer.ts";
import { SqlColumn } from "../../schema/column.ts";
import { relationOf } from "../../schema/relation.ts";
import { findOutput, isPaged, writeOrder, writePaging } from "../ordering.ts";
import { deriveTable, type ResultColumn, withItems, withNamedOutputs } from "../select/derived.ts";
import { orderedExpressions } from "../select/distinct_on.ts";
import { writeLock } from "../select/locks.ts";
import { NewSelect, type SelectModel } from "../select/model.ts";
import { isRowByRow } from "../select/row_identity.ts";
import { enterSelect, writeBody } from "../select/text.ts";
import { type Source, sourceOf } from "../sources/source.ts";
import { isNested, NestedSelect, type NestedType, rowOfCells } from "./type.ts";

/**
 * The JSON text of one cell. Bytes come as `["hex"]`, a BIT as its number, and a real as its text and as a double, for
 * a FLOAT's sake.
 */
function writeCell(w: Writer, { output, like: { _type: type } }: ResultColumn): string {
  const text = (cell: string): string => `json_quote(convert(${cell} using utf8mb4))`;
  const json = (cell: string): string => {
    if (isNested(type)) return cell;
    const { result } = formOf(w, type);
    if (result) return text(result(cell));
    if (type.kind === "blob") return `concat('["', hex(${cell}), '"]')`;
    if (type.kind === "real") return `concat('[', ${text(cell)}, ', ', ${text(`${cell} + 0e0`)}, ']')`;
    if (type.kind !== "any") return text(cell);
    return `substring(json_array(${cell}), 2, char_length(json_array(${cell})) - 2)`;
  };
  // Testing the cell, and not its JSON, leaves null to mean that the server found the text too long.
  const template = (cell: string): string =>
    isNested(type) && output instanceof NestedSelect ? cell : `if(${cell} is null, 'null', ${json(cell)})`;
  return fillTemplate(template, 1, () => isNested(type) ? output._writeOutput(w) : output._operand(w));
}

/** An aggregate of nothing but the enclosing query's columns would be that query's. This ties it to the select's own. */
function writeAnchor(w: Writer, { from }: SelectModel, outputs: readonly Expression[]): string {
  const isOwn = (output: Expression): boolean =>
    output instanceof SqlColumn && tableOf(w, output._definition)?.scope === w.scope;
  if (outputs.some(isOwn)) return "";
  const column = from.flatMap((source) => source._relation.columns)[0];
  if (!column) throw unsupported(w.dialect, "this nested select", "select from a table, or from select(…).as(name)");
  return `if(${column._write(w)} is null, '', ''), `;
}

/** The aggregate's limit, and how many rows it then gives. The server takes no placeholder there from mysql2. */
function writeLimit(w: Writer, select: SelectModel): { limit: string; count: string } {
  if (!isPaged(select)) return { limit: "", count: "count(*)" };
  // This checks the numbers.
  previewAt(w, (trial) => writePaging(trial, select));
  const most = select.limit ?? select.fetchFirst ?? Number.MAX_SAFE_INTEGER, { offset = 0 } = select;
  return { limit: ` limit ${most} offset ${offset}`, count: `least(greatest(count(*) - ${offset}, 0), ${most})` };
}

/** Writes the envelope for a select whose rows are joined rows as they stand. */
function writeEnvelope(outer: Writer, select: SelectModel, type: NestedType): string {
  const outputs = select._outputs(), w = enterSelect(outer, select, outputs);
  const cells = outputs.map((output, at) => writeCell(w, { ...type.columns[at]!, output }));
  const row = rowOfCells(cells, (items) => `concat('[', ${items.join(", ',', ")}, ']')`);
  const anchor = writeAnchor(w, select, outputs);
  const keys = orderedExpressions(select, outputs).map((key) => key._with("alias", undefined));
  const { limit, count } = writeLimit(w, select);
  const rows = `group_concat(${anchor}${row}${writeOrder(w, keys, NONE)} separator ','${limit})`;
  const start = `'{"shape":"${type.shape}","count":', ${count}, ',"rows":['`;
  return `select concat(${start}, ifnull(${rows}, ''), ']}')${writeBody(w, select, outputs)}${writeLock(w, select)}`;
}

/** A select of the rows of `select` from a derived table, in the same order. */
function enclosed(select: SelectModel): SelectModel {
  const outputs = select._outputs(), all = [...outputs];
  const places = orderedExpressions(select, outputs).map((key) => {
    const at = findOutput(outputs, key, select.arms.length > 0);
    if (at >= 0) return at;
    if (!select.distinct && !select.arms.length) return all.push(key) - 1;
    throw new InvalidSqlError(`Cannot sort a union or a selectDistinct by ${key._label}: select it`);
  });
  const table = deriveTable("_rows", withNamedOutputs(withItems(select, all)), all.map((_, at) => "c" + at));
  const { columns } = relationOf(table), source = sourceOf(table, undefined) as Source<SelectModel>;
  const orderBy = places.map((place, at) => columns[place]!._with("order", select.orderBy[at]!.order));
  return new NewSelect(columns.slice(0, outputs.length))._with({ from: [source], orderBy });
}

/** Writes the subquery that gives the rows of `select` in an envelope. */
export function writeConcatenated(outer: Writer, select: SelectModel, type: NestedType): string {
  if (isRowByRow(select) && !select.distinctOn.length) {
    return `(${writeWith(outer.deeper(), select._commonTables, (w) => writeEnvelope(w, select, type))})`;
  }
  const clause = "a correlated nested select that is grouped, aggregated, distinct, windowed or a union";
  const barrier = (): Error => unsupported(outer.dialect, clause, "group in a derived table, and filter that");
  const sealed = outer.within({ parent: outer.scope, entries: NONE, qualifies: true, barrier });
  return writeConcatenated(sealed, enclosed(select), type);
}
