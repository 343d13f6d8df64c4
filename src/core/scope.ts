import { DuplicateTableAliasError, InvalidSqlError } from "./errors.ts";

/** What a scope needs to know of a column. */
export interface ColumnIdentity {
  /** The table that the column belongs to. */
  readonly owner: object | undefined;
  readonly name: string;
}

/** A table or subquery of a FROM, as one render sees it. */
export interface ScopeEntry {
  readonly owner: object;
  /** The table's name, ready to write. */
  readonly name: string;
  /** What stands before its columns: its alias or its name. */
  readonly qualifier: string;
  readonly aliased: boolean;
  /** On a subquery: whether it selects the column under the column's own name. */
  readonly offers: ((column: ColumnIdentity) => boolean) | undefined;
  /** By keyword, the start of each clause that has named it, such as ` from "pet" as "p"`. */
  readonly clauses: Record<string, string>;
  /** The scope that it last completed. */
  scope?: Scope | undefined;
}

/** The tables that one query's columns may come from. */
export interface Scope {
  readonly parent: Scope | undefined;
  readonly entries: readonly ScopeEntry[];
  /** Whether columns are qualified even when their table has no alias. */
  readonly qualifies: boolean;
  /** The scope that lacks only the last entry. */
  readonly before?: Scope | undefined;
  /** The place of the first entry that cannot be told from an earlier one. */
  readonly clash?: number | undefined;
  /** The error for a column of an enclosing query, where the database cannot see those. */
  readonly barrier?: () => Error;
  /** In a HAVING that sees no grouped expression: the texts of those. */
  readonly groupKeys?: readonly string[] | undefined;
}

/**
 * The scope inside `parent` that has the entries of `before`, and then `entry`. The same tables give the same object as
 * they did last time, by which a column knows that its text still holds.
 */
export function widen(parent: Scope | undefined, before: Scope | undefined, entry: ScopeEntry, plain?: boolean): Scope {
  const kept = entry.scope;
  if (kept && kept.parent === parent && kept.before === before) return kept;
  return entry.scope = newScope(parent, before, entry, plain);
}

function newScope(parent: Scope | undefined, before: Scope | undefined, entry: ScopeEntry, plain?: boolean): Scope {
  const earlier = before?.entries ?? [];
  const clashes = earlier.some((each) =>
    each.owner === entry.owner || each.qualifier && each.qualifier === entry.qualifier
  );
  const clash = before?.clash ?? (clashes ? earlier.length : undefined);
  return { parent, entries: [...earlier, entry], qualifies: !plain || !!before, before, clash };
}

/** Whether a table called `inner` answers to the qualifier `outer`: some databases ignore case, and all a schema. */
export function answersTo(inner: string, outer: string): boolean {
  return `.${inner}`.toLowerCase().endsWith(`.${outer}`.toLowerCase());
}

/** What to write before `column` in `innermost`: `""` for nothing, or `undefined` when no table there holds it. */
export function findQualifier(innermost: Scope | undefined, column: ColumnIdentity): string | undefined {
  for (let scope = innermost; scope; scope = scope.parent) {
    let found: ScopeEntry | undefined;
    for (const entry of scope.entries) if (entry.owner === column.owner) found ??= entry;
    const aliased = found?.aliased;
    if (!found) { for (const entry of scope.entries) if (entry.offers?.(column)) found ??= entry; }
    if (!found) continue;
    if (scope === innermost) return aliased || scope.qualifies ? found.qualifier : "";
    for (let inner = innermost!; inner !== scope; inner = inner.parent!) {
      if (inner.barrier) throw inner.barrier();
      for (const entry of inner.entries) if (answersTo(entry.qualifier, found.qualifier)) throw duplicate(found);
    }
    return found.qualifier;
  }
}

/** What to write before a column that no table holds. Only a subquery in a FROM can make that valid. */
export function guessQualifier(innermost: Scope | undefined, label: string): string {
  for (let scope = innermost; scope; scope = scope.parent) {
    const subqueries = scope.entries.filter((entry) => entry.offers);
    if (subqueries.length) return subqueries.length === 1 && scope.qualifies ? subqueries[0]!.qualifier : "";
  }
  if (!innermost) return "";
  throw new InvalidSqlError(`Cannot use ${label}: its table is not in the statement, so add it with from or join`);
}

/** The error for a table that another one hides. */
export function duplicate(entry: ScopeEntry): DuplicateTableAliasError {
  return new DuplicateTableAliasError(`Cannot tell two tables apart as ${entry.qualifier}: name one with withAlias`);
}
