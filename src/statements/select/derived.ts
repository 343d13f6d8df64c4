import { type Expression, wider } from "../../core/expression.ts";
import { checkDepth } from "../../core/limits.ts";
import { misplaced } from "../../core/part.ts";
import type { Computed } from "../../expressions/computed.ts";
import { SqlColumn } from "../../schema/column.ts";
import type { Relation } from "../../schema/relation.ts";
import { makeTable } from "../../schema/table.ts";
import type { Table } from "../../schema/table_types.ts";
import { SubqueryRelation } from "../sources/subquery.ts";
import type { SelectModel } from "./model.ts";

/** One column of a select's result. */
export interface ResultColumn {
  readonly output: Expression;
  /** The expression whose type it has: the output, unless another arm's is wider. */
  readonly like: Expression;
  /** False only where null would contradict the declared tables. */
  readonly nullable: boolean;
  /** Whether an arm other than the first computes it. */
  readonly computedLater?: boolean;
}

/** What each column of `model`'s result can hold, with its outer joins and arms taken into account. */
export function resultColumns(model: SelectModel, depth = 0): ResultColumn[] {
  checkDepth(depth);
  if (model.arms.length) {
    return model.arms.map((arm) => resultColumns(arm.select, depth + 1)).reduce((columns, arm) =>
      columns.map(({ output, like, nullable, computedLater }, i) => ({
        output,
        like: wider(like, arm[i]?.like ?? like),
        nullable: nullable || !!arm[i]?.nullable,
        computedLater: !!(computedLater || arm[i]?.computedLater || arm[i]?.output._computed),
      }))
    );
  }
  let certain: unknown[] = [];
  for (const { join, table, _relation } of model.from) {
    if (join === "right join" || join === "full join") certain = [];
    if (table && join !== "left join" && join !== "full join") certain.push(_relation);
  }
  const isOuter = (owner: unknown): boolean =>
    !certain.includes(owner) && model.from.some((source) => source._relation === owner);
  /** Whether no outer join can make `output` null. A typed fragment is taken at the word of the column that typed it. */
  const isPresent = (output: Expression, lendsType?: boolean): boolean => {
    if (output instanceof SqlColumn) {
      const { qualifier, owner } = output._definition;
      return qualifier === undefined && (lendsType ? !!owner && !isOuter(owner) : certain.includes(owner));
    }
    return certain.length === model.from.length ||
      !!(output as Computed)._nullWith?.every((like) => isPresent(like, true));
  };
  return model._outputs().map((output) => ({ output, like: output, nullable: output._nullable || !isPresent(output) }));
}

/** `model` selecting `items` instead, in its first arm if it has arms. */
export function withItems(model: SelectModel, items: readonly Expression[], depth = 0): SelectModel {
  checkDepth(depth);
  const arms = model.arms.map((arm, i) => i ? arm : { ...arm, select: withItems(arm.select, items, depth + 1) });
  return model._with({ items, arms });
}

/** `outputs`, each with a name of its own, as a subquery in a FROM needs. */
export function nameOutputs(outputs: readonly Expression[]): Expression[] {
  const taken = new Set<string>();
  return outputs.map((output) => {
    const own = output.alias ?? (output instanceof SqlColumn ? output.name : undefined);
    let name = own !== undefined && !taken.has(own.toLowerCase()) ? own : output._rowKey;
    while (taken.has(name.toLowerCase())) name += "_";
    taken.add(name.toLowerCase());
    return name === own ? output : output._alias(name);
  });
}

/** `model` with a name of its own for each column. */
export function withNamedOutputs(model: SelectModel): SelectModel {
  const outputs = model._outputs(), named = nameOutputs(outputs);
  return named.some((output, i) => output !== outputs[i]) ? withItems(model, named) : model;
}

/** The table object for `relation`, which has the named `columns` of a result under `keys`. */
export function tableOfColumns(relation: Relation, columns: readonly ResultColumn[], keys: readonly string[]): Table {
  const keyed = columns.map(({ output, like, nullable, computedLater = false }, i): [string, SqlColumn] => {
    const { jdbcType, javaType, typeHandlerName } = (like._column ?? {}) as Partial<SqlColumn>;
    const derived = output.alias !== undefined || (output as SqlColumn)._definition.derived;
    const column = new SqlColumn(output.alias ?? output.name, jdbcType)._retype(like._type);
    return [
      keys[i]!,
      column._define({ javaType, typeHandlerName, nullable, derived, selected: output, computedLater }),
    ];
  });
  return makeTable(relation, keyed);
}

/** The derived table of `named`, which `withNamedOutputs` gave, with its columns under `keys`. */
export function deriveTable(name: string, named: SelectModel, keys: readonly string[]): Table {
  if (typeof name !== "string") throw misplaced("a name for the query", name);
  return tableOfColumns(new SubqueryRelation(name, named), resultColumns(named), keys);
}

/** The keys of `model`'s rows. */
export function rowKeys(model: SelectModel): string[] {
  return model._outputs().map((output) => output._rowKey);
}
