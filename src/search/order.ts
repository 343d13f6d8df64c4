import { enclose, withoutTies } from "../batch/page_order.ts";
import { InvalidSqlError } from "../core/errors.ts";
import type { SortKey } from "../core/expression.ts";
import { NONE } from "../core/lists.ts";
import { nests } from "../statements/items.ts";
import { isPaged } from "../statements/ordering.ts";
import { orderedExpressions } from "../statements/select/distinct_on.ts";
import type { SelectModel } from "../statements/select/model.ts";

/** `model` sorted by `keys`, and then by its own order. */
export function sortedBy(model: SelectModel, keys: readonly SortKey[]): SelectModel {
  const sorted = model._with({ orderBy: [...keys, ...model.orderBy] });
  // Paging refuses a select with a limit of its own, which it could not see within a subquery.
  if (!model.distinctOn.length || !keys.length || isPaged(model)) return sorted;

  // The order of a distinctOn chooses its rows, so it stays as it is, and the chosen rows are sorted from outside.
  if (nests(model.items)) {
    throw new InvalidSqlError("Cannot sort a distinctOn that folds joined rows: give the association a select instead");
  }
  const outputs = model._outputs();
  const order = [...orderedExpressions(sorted, outputs), ...model.distinctOn]
    .map((key) => ({ key, output: outputs.findIndex((output) => output._is(key)) }));
  const outer = enclose(withSteadyChoice(model), order);
  const items = outer.query._outputs().map((column, at) => column._alias(outputs[at]!._rowKey));
  return outer.query._with({ items, orderBy: outer.keys });
}

/** A distinctOn with no ties in its order. Otherwise each page could choose another row for a key, and sort it anew. */
function withSteadyChoice(model: SelectModel): SelectModel {
  const everyRow = model._with({ distinctOn: NONE, orderBy: [...model.orderBy, ...model.distinctOn] });
  return model._with({ orderBy: withoutTies(everyRow).orderBy });
}
