import { Stage } from "../../core/part.ts";
import { parseCriteria, type TakesCriteria } from "../../criteria/arguments.ts";
import { joinAll } from "../../criteria/group.ts";
import type { CriterionModel } from "../../criteria/predicate.ts";
import type { Relation } from "../../schema/relation.ts";
import type { Table } from "../../schema/table_types.ts";
import { assignmentsOf, type Changes } from "../assignments.ts";
import type { Conflict } from "./upsert.ts";

/** The insert `Next` just after `doUpdate`. */
export type UpdatingInsert<Next> = Next & {
  /** Changes only a row that meets the criterion. Any other stays as it is, and is not counted. MySQL cannot. */
  readonly where: TakesCriteria<UpdatingInsert<Next>>;
};

/** `earlier`, if there is one, and the criterion that the arguments of a `where` form. */
function narrowed(earlier: CriterionModel | undefined, given: readonly unknown[]): CriterionModel {
  const criterion = parseCriteria(given);
  return earlier ? joinAll("and", [earlier, criterion]) : criterion;
}

/** An upsert that waits for its action. */
export class ConflictStage<out Next, T extends Table = Table> extends Stage {
  readonly #relation: Relation;
  readonly #conflict: Conflict;
  readonly #finish: (conflict: Conflict) => Next;

  /** @internal */
  constructor(relation: Relation, conflict: Conflict, finish: (conflict: Conflict) => Next) {
    super();
    this.#relation = relation;
    this.#conflict = conflict;
    this.#finish = finish;
  }

  /** Gives the condition of a partial index, as its definition has it. MySQL has no such index. */
  readonly where: TakesCriteria<ConflictStage<Next, T>> = (...given: unknown[]) => {
    const where = narrowed(this.#conflict.where, given);
    return new ConflictStage(this.#relation, { ...this.#conflict, where }, this.#finish);
  };

  /** Keeps the row that is there. */
  doNothing(): Next {
    return this.#finish(this.#conflict);
  }

  /** Changes the row that is there. `excluded(column)` is the value that the insert had. */
  doUpdate(changes: Changes<T>): UpdatingInsert<Next> {
    return this.#updating({ ...this.#conflict, assignments: assignmentsOf(this.#relation, changes) });
  }

  #updating(conflict: Conflict): UpdatingInsert<Next> {
    const where = (...given: unknown[]): UpdatingInsert<Next> =>
      this.#updating({ ...conflict, updateWhere: narrowed(conflict.updateWhere, given) });
    return Object.assign(this.#finish(conflict) as Next & object, { where });
  }
}
