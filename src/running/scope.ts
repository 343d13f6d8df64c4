import type { CriterionModel } from "../criteria/predicate.ts";
import type { FilteredModel } from "../statements/builder.ts";
import { restriction } from "../statements/restrictions.ts";

/** Restricts `model` by a mapper's scope, if it has one. That comes last and on its own, so no `or` reaches past it. */
export function withScope<Model extends FilteredModel>(model: Model, scope: CriterionModel | undefined): Model {
  return scope ? model._with({ where: [...model.where, restriction("scope", scope)] } as never) : model;
}
