import { NONE } from "../core/lists.ts";
import { nests } from "../statements/items.ts";
import { isPaged } from "../statements/ordering.ts";
import { countFrom } from "../statements/select/counts.ts";
import { deriveTable, withItems, withNamedOutputs } from "../statements/select/derived.ts";
import type { SelectModel } from "../statements/select/model.ts";
import { multiplies, rootIdentity } from "../statements/select/nesting.ts";
import { selectDistinct } from "../statements/select/select.ts";

/** The select that counts what `model` gives. */
export function countingSelect(model: SelectModel): SelectModel {
  // A count statement with distinctOn counts the rows that it keeps.
  if (model._counts && model.distinctOn.length && !model.groupBy.length) {
    return countingSelect(model._with({ items: model.distinctOn, _counts: false }));
  }
  // An order changes no count, and PostgreSQL refuses one by a column beside count(*). With distinctOn it chooses rows.
  const unordered = model.distinctOn.length || !model.orderBy.length ? model : model._with({ orderBy: NONE });
  const givesOneNumber = model._counts && !model.groupBy.length && !model.having.length && !isPaged(model);
  if (givesOneNumber) return unordered;
  const rows = withNamedOutputs(rowForEachObject(unordered));
  return countFrom(rows as never).build()._with({ settings: model.settings });
}

/** A flat select that has one row for each object that `model` gives. With a collection, several rows make one. */
function rowForEachObject(model: SelectModel): SelectModel {
  if (!multiplies(model.items)) return nests(model.items) ? withItems(model, model._outputs()) : model;
  const parents = model._with({ items: rootIdentity(model) });
  if (!model.distinctOn.length) return parents._with({ distinct: true });
  const chosen = deriveTable("_chosen", withNamedOutputs(parents), parents.items.map((_, at) => `key${at}`));
  return selectDistinct(chosen.allColumns()).from(chosen).build();
}
