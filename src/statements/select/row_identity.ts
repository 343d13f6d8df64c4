import { Expression } from "../../core/expression.ts";
import { checkDepth } from "../../core/limits.ts";
import { NONE } from "../../core/lists.ts";
import type { Part } from "../../core/part.ts";
import { BoundValue } from "../../expressions/computed.ts";
import { contents } from "../../expressions/contents.ts";
import { Fragment } from "../../expressions/fragment.ts";
import { Windowed } from "../../expressions/windowed.ts";
import { SqlColumn } from "../../schema/column.ts";
import { primaryKeyOf, type Relation } from "../../schema/relation.ts";
import { isPaged } from "../ordering.ts";
import { ValuesRelation } from "../sources/values_table.ts";
import type { SelectModel } from "./model.ts";

function isAggregated({ items, having }: SelectModel): boolean {
  return having.length > 0 || contents(items).some((part) => part instanceof Windowed && !part.window);
}

/** Whether each row of `model` is a joined row as it stands, so that more restrictions only remove rows. */
export function isRowByRow(model: SelectModel): boolean {
  const windowed = (part: Part): boolean =>
    part instanceof Windowed || part instanceof Fragment && /\bover\b/i.test(part.strings.join());
  const { arms, distinct, distinctOn, groupBy, having } = model;
  return !arms.length && !distinct && !distinctOn.length && !groupBy.length && !having.length &&
    !contents([model.items, model.orderBy]).some(windowed);
}

/** The table whose index could hold `key`: it is computed from that table's columns alone, row by row. */
function tableOf(key: Expression): Relation | undefined {
  const parts = contents(key), columns = parts.filter((part) => part instanceof SqlColumn);
  if (parts.some((part) => !(part instanceof Expression) || part instanceof BoundValue)) return undefined;
  const table = columns[0]?._definition.owner as Relation | undefined;
  if (!table || columns.some((column) => column._definition.owner !== table)) return undefined;
  const select = table.select as SelectModel | undefined;
  return !select || isRowByRow(select) && !isPaged(select) ? table : undefined;
}

/** How many of `keys`, from the first, one index could hold. */
export function countIndexable(keys: readonly Expression[]): number {
  const tables = keys.map(tableOf), other = tables.findIndex((table) => !table || table !== tables[0]);
  return other < 0 ? keys.length : other;
}

function givesOneRow(select: SelectModel | undefined): boolean {
  return (select?.limit ?? select?.fetchFirst) === 1;
}

/** Expressions that together differ in every row of `model`, or `undefined` if none are known to. */
export function rowIdentity(model: SelectModel, depth = 0): readonly Expression[] | undefined {
  checkDepth(depth);
  if (model.arms.at(-1)?.operator === "union all") return undefined;
  if (model.arms.length || model.distinct) return model._outputs();
  if (model.distinctOn.length) return model.distinctOn;
  if (model.groupBy.length || isAggregated(model)) return model.groupBy;
  const keys = model.from.map((source) =>
    keyOf(source._relation, depth) ?? (givesOneRow(source.select) ? [] : undefined)
  );
  return keys.includes(undefined) ? undefined : keys.flat() as Expression[];
}

/** The columns that tell the rows of a table or a subquery apart, or `undefined` if none are known to. */
export function keyOf(relation: Relation, depth = 0): readonly Expression[] | undefined {
  if (relation instanceof ValuesRelation) return [relation.ordinal];
  const select = relation.select as SelectModel | undefined;
  if (!select) {
    const declared = primaryKeyOf(relation);
    return declared.length ? declared : undefined;
  }
  const outputs = select._outputs();
  // A select that is given bare has no columns of its own, and is read through those that it selects.
  const columns = relation.columns.length
    ? relation.columns
    : outputs.map((output) => output === output._column && output.alias === undefined ? output : undefined);
  const selectedKey = (rows: SelectModel): Expression[] | undefined => {
    // The outputs of a union are told apart by position, since two may be one expression in the first arm alone.
    const key = rowIdentity(rows, depth + 1)?.map((inner, at) =>
      columns[rows.arms.length ? at : outputs.findIndex((each) => each._is(inner))]
    );
    return key?.includes(undefined) ? undefined : key as Expression[] | undefined;
  };
  // distinctOn only drops rows, so what tells them all apart will do as well as its own keys.
  return selectedKey(select) ??
    (select.distinctOn.length ? selectedKey(select._with({ distinctOn: NONE })) : undefined);
}
