import { Expression } from "../core/expression.ts";
import { checkDepth } from "../core/limits.ts";
import { isPlainObject } from "../core/part.ts";
import { Computed } from "../expressions/computed.ts";
import { Fragment } from "../expressions/fragment.ts";
import { Windowed } from "../expressions/windows.ts";
import type { SelectModel } from "../statements/select_model.ts";

/** Whether `part`, or any expression in it outside a subquery, passes `test`. */
function holds(part: unknown, test: (expression: Computed) => boolean, depth = 0): boolean {
  checkDepth(depth / 4);
  if (part instanceof Expression) {
    return part instanceof Computed && part.name !== "value" && (test(part) || holds(part.operands, test, depth + 1));
  }
  return (Array.isArray(part) || isPlainObject(part)) &&
    Object.values(part).some((each) => holds(each, test, depth + 1));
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
  const identity: (Expression | undefined)[] = [];
  for (const { select, _relation: relation } of model.from) {
    const key = select
      ? rowIdentity(select, depth + 1)?.map((inner) =>
        relation.columns[select._outputs().findIndex((o) => o._is(inner))]
      )
      : relation.primaryKey();
    if (!key || !select && !key.length) return undefined;
    identity.push(...key);
  }
  return identity.includes(undefined) ? undefined : identity as Expression[];
}
