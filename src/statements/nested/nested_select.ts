import { unsupported } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression } from "../../core/expression.ts";
import type { Subquery } from "../../core/query.ts";
import type { Writer } from "../../core/writer.ts";
import { ofType } from "../../expressions/computed.ts";
import { SqlColumn } from "../../schema/column.ts";
import { type ResultColumn, resultColumns } from "../select/derived.ts";
import type { SelectModel } from "../select/model.ts";
import { writeAggregated } from "./aggregated.ts";
import { writeConcatenated } from "./concatenated.ts";
import { NestedSelect, nestedType } from "./type.ts";

/** The types cannot see an outer join of the parent, so a parent's column may be null only if it is declared so. */
function asDeclared(select: SelectModel, column: ResultColumn): ResultColumn {
  const { output } = column;
  if (!(output instanceof SqlColumn) || select.arms.length) return column;
  const { owner, qualifier } = output._definition;
  const isParents = owner && qualifier === undefined && !select._reads(owner.label);
  return isParents ? { ...column, nullable: output._nullable } : column;
}

/** The expression whose value is the rows of `given`, under `key`: all of them, or for an association the only one. */
export function nestedSelect(name: "association" | "collection", key: string, given: Subquery): Expression {
  const select = given as SelectModel, columns = resultColumns(select).map((column) => asDeclared(select, column));
  const untyped = columns.find(({ like }) => like._type.kind === "any" && !like._computed);
  if (untyped) {
    throw new InvalidSqlError(
      `Cannot nest ${untyped.output._label}, which only a driver can read: declare it with a maker such as text()`,
    );
  }
  const type = nestedType(columns, name === "collection");
  const write = (w: Writer): string => {
    const { id } = w.dialect;
    if (id === "plain") throw unsupported(w.dialect, "a nested select", `join, and give the ${name} its columns`);
    return (id === "mysql" ? writeConcatenated : writeAggregated)(w, select, type);
  };
  return new NestedSelect(name, [select], ofType(type), name === "association", write)._alias(key);
}
