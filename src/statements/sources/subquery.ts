import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression } from "../../core/expression.ts";
import type { Subquery } from "../../core/query.ts";
import type { ColumnIdentity, ScopeEntry } from "../../core/scope.ts";
import type { Declarable } from "../../core/with.ts";
import type { Writer } from "../../core/writer.ts";
import { SqlColumn } from "../../schema/column.ts";
import { followedByAlias, Relation } from "../../schema/relation.ts";

/** Whether `output` is a column of `table`, however many subqueries it has come through. */
function comesFrom(output: Expression | undefined, table: object | undefined): boolean {
  while (output instanceof SqlColumn) {
    if (output._definition.owner === table) return true;
    output = output._definition.selected;
  }
  return false;
}

/** A select in a FROM: a derived table if it has a name, and otherwise a bare select. */
export class SubqueryRelation extends Relation {
  readonly bare: boolean;
  override readonly local: boolean;
  readonly #select: Subquery;

  constructor(name: string | undefined, select: Subquery, alias = name) {
    super({ name: name ?? "(subquery)" }, alias);
    this.bare = name === undefined;
    this.local = !this.bare;
    this.#select = select;
  }

  override get select(): Subquery {
    return this.#select;
  }

  override get commonTables(): readonly Declarable[] {
    return this.#select._commonTables;
  }

  offers({ owner, name }: ColumnIdentity): boolean {
    const named = (output: Expression): string => output.alias ?? output.name;
    const outputs = this.#select._outputs();
    const found = outputs.find((output) => named(output) === name && comesFrom(output, owner));
    // SQLite would read the first of that name.
    const namesake = found && outputs.find((output) => named(output).toLowerCase() === name.toLowerCase());
    if (namesake && !namesake._is(found)) {
      throw new InvalidSqlError(`Cannot read ${found._label} from a select that has two of that name: alias one`);
    }
    return !!found;
  }

  mayCompute({ owner, name }: ColumnIdentity): boolean {
    const isAnothers = (output: Expression): boolean =>
      output instanceof SqlColumn && (output.alias ?? output.name).toLowerCase() === name.toLowerCase();
    return this.#select._reads(owner!.label) && !this.#select._outputs().some(isAnothers);
  }

  withAlias(alias: string): Relation {
    return new SubqueryRelation(this.parts.name as string, this.#select, alias);
  }

  enter(w: Writer, alias: string | undefined, position?: number): ScopeEntry {
    return this.entry(w, "", alias, position);
  }

  override write(w: Writer, entry: ScopeEntry): string {
    return followedByAlias(w, `(${this.#select._write(w)})`, entry);
  }
}
