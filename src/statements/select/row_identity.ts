import { Expression } from "../../core/expression.ts";
import { checkDepth } from "../../core/limits.ts";
import { isPlainObject } from "../../core/part.ts";
import { type CriterionModel, isCriterion } from "../../criteria/predicate.ts";
import { Computed } from "../../expressions/computed.ts";
import { Fragment } from "../../expressions/fragment.ts";
import { Windowed } from "../../expressions/windows.ts";
import { primaryKeyOf, type Relation } from "../../schema/relation.ts";
import type { SelectModel } from "./model.ts";

/** Whether `part`, or any expression in it outside a subquery, passes `test`. */
function holds(part: unknown, test: (expression: Computed) => boolean, depth = 0): boolean {
  // A level of SQL takes up to four of the model.
  checkDepth(depth / 4);
  if (part instanceof Expression) {
    return part instanceof Computed && part.name !== "value" && (test(part) || holds(part.operands, test, depth + 1));
  }
  if (isCriterion(part)) return holds(partsOf(part), test, depth + 1);
  return (Array.isArray(part) || isPlainObject(part)) &&
    Object.values(part).some((each) => holds(each, test, depth + 1));
}

function partsOf(criterion: CriterionModel): readonly unknown[] {
  if (criterion.kind === "group") return criterion.members.map((member) => member.criterion);
  if (criterion.kind !== "comparison") return criterion.operands;
  return [criterion.expression, ...criterion.condition.values.filter((value) => value instanceof Expression)];
}

function isAggregated({ items, having }: SelectModel): boolean {
  return having.length > 0 || holds(items, (expression) => expression instanceof Windowed && !expression.window);
}

/** Whether each row of `model` is a joined row as it stands, so that more restrictions only remove rows. */
export function isRowByRow(model: SelectModel): boolean {
  const windowed = (expression: Computed): boolean =>
    expression instanceof Windowed || expression instanceof Fragment && /\bover\b/i.test(expression.strings.join());
  return !model.arms.length && !model.distinct && !model.groupBy.length && !model.having.length &&
    !holds([model.items, model.orderBy], windowed);
}

/** Expressions that together differ in every row of `model`, or `undefined` if none are known to. */
export function rowIdentity(model: SelectModel, depth = 0): readonly Expression[] | undefined {
  checkDepth(depth);
  if (model.arms.at(-1)?.operator === "union all") return undefined;
  if (model.arms.length || model.distinct) return model._outputs();
  if (model.groupBy.length || isAggregated(model)) return model.groupBy;
  const keys = model.from.map((source) => keyOf(source._relation, depth));
  return keys.includes(undefined) ? undefined : keys.flat() as Expression[];
}

/** The columns that tell the rows of a table or a subquery apart, or `undefined` if none are known to. */
export function keyOf(relation: Relation, depth = 0): readonly Expression[] | undefined {
  const { query, common } = relation.origin, select = (query ?? common?.body) as SelectModel | undefined;
  if (!select) {
    const declared = primaryKeyOf(relation);
    return declared.length ? declared : undefined;
  }
  const outputs = select._outputs();
  // A select that is given bare has no columns of its own, and is read through those that it selects.
  const columns = relation.columns.length
    ? relation.columns
    : outputs.map((output) => output === output._column && output.alias === undefined ? output : undefined);
  const key = rowIdentity(select, depth + 1)?.map((inner) => columns[outputs.findIndex((each) => each._is(inner))]);
  return key?.includes(undefined) ? undefined : key as Expression[];
}
