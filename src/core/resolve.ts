/** The one place where names are resolved, for tables, derived tables, common table expressions and fragments alike. */
import { DuplicateTableAliasError, InvalidSqlError } from "./errors.ts";
import type { ColumnIdentity, Declaration, Scope, ScopeEntry } from "./scope.ts";
import type { Writer } from "./writer.ts";

/** An entry, and the scope that holds it. */
interface Found {
  readonly scope: Scope;
  readonly entry: ScopeEntry;
}

/** Whether something called `inner` answers to `outer`. Some databases ignore letter case, and all ignore a schema. */
export function answersTo(inner: string, outer: string): boolean {
  if (inner.length < outer.length) return false;
  const start = inner.length - outer.length;
  return (start === 0 || inner[start - 1] === ".") && inner.slice(start).toLowerCase() === outer.toLowerCase();
}

/** The entry nearest to `innermost` that passes `test`. */
function nearest(innermost: Scope | undefined, test: (entry: ScopeEntry) => unknown): Found | undefined {
  for (let scope = innermost; scope; scope = scope.parent) {
    const entry = scope.entries.find(test);
    if (entry) return { scope, entry };
  }
}

/**
 * The table that `column` is read from: the nearest use of its own, in this query or an enclosing one. Only where there
 * is none is it read through a derived table that selects it. A bare select has no other way to be read, so it stands
 * in for its tables as if they were there, unless `qualifiedWith` has given it a name.
 */
export function tableOf(w: Writer, column: ColumnIdentity): Found | undefined {
  for (let scope = w.scope; scope; scope = scope.parent) {
    for (const entry of scope.entries) if (entry.owner === column.owner) return { scope, entry };
    for (const entry of scope.entries) {
      const { owner } = entry;
      if (owner.bare && !w.plan.named?.has(owner) && owner.offers!(column)) return { scope, entry };
    }
  }
  return nearest(w.scope, ({ owner }) => owner.offers?.(column));
}

/** What to write before `column`: `""` for nothing, or `undefined` when no table in reach holds it. */
export function qualifierOf(w: Writer, column: ColumnIdentity): string | undefined {
  const found = tableOf(w, column);
  if (!found) return undefined;
  const { scope, entry } = found;
  if (scope !== w.scope) return reach(w, found);
  return scope.qualifies || entry.alias !== undefined && entry.owner === column.owner ? entry.qualifier : "";
}

/** What to write for the qualifier of a `qualifiedWith`. */
export function qualifierNamed(w: Writer, alias: string): string {
  const found = nearest(w.scope, (entry) => entry.alias === alias);
  if (!found) return w.alias(alias);
  const { owner } = found.entry, { plan } = w;
  if (owner.bare && !plan.named?.has(owner) && nearest(found.scope.parent, () => true)) {
    (plan.named ??= new Set()).add(owner);
    plan.changed = true;
  }
  return reach(w, found);
}

/** The qualifier of an entry, once nothing between here and there hides it. */
function reach(w: Writer, { scope, entry }: Found): string {
  for (let inner = w.scope!; inner !== scope; inner = inner.parent!) {
    if (inner.barrier) throw inner.barrier();
    for (const other of inner.entries) {
      // Plain SQL writes every name as it was given.
      if (w.dialect.id === "plain" && answersTo(other.qualifier, entry.qualifier)) throw duplicate(entry);
      renameIfAlike(w, other, entry);
    }
  }
  return entry.qualifier;
}

/**
 * What to write before a column that no table holds. It can only be meant for a subquery in a FROM: as a column of no
 * table, as one of a table that is named like the subquery, or as one that the subquery computes anew.
 */
export function guessQualifier(w: Writer, column: ColumnIdentity, label: string): string {
  if (!w.scope) return "";
  const isMeant = ({ owner, alias }: ScopeEntry): unknown =>
    owner.offers && (!column.owner || column.owner.label === alias || owner.mayCompute!(column));
  const found = nearest(w.scope, isMeant);
  if (!found) {
    throw new InvalidSqlError(`Cannot use ${label}: its table is not in the statement, so add it with from or join`);
  }
  return found.scope.qualifies && found.scope.entries.filter(isMeant).length === 1 ? reach(w, found) : "";
}

/** Sees to it that the entry at `at` of a FROM can be told from those before it, or throws if the user must. */
export function keepApart(w: Writer, entries: readonly ScopeEntry[], at: number): void {
  const entry = entries[at]!, { owner, qualifier } = entry;
  for (let i = 0; i < at; i++) {
    const earlier = entries[i]!, other = earlier.owner;
    if (other === owner) throw duplicate(entry);
    if (owner.common && owner.common !== other.common && owner.common.name === other.common?.name) {
      throw new DuplicateTableAliasError(`Cannot tell two ctes apart as "${owner.common.name}": rename one`);
    }
    const lostAlias = earlier.qualifier === earlier.name && (earlier.alias ?? entry.alias) !== entry.alias;
    // In plain SQL only a common table expression gives way, and the plan has then already changed.
    const givesWay = w.dialect.id === "plain" ? w.plan.changed : owner.local || other.local || lostAlias;
    if (qualifier && qualifier === earlier.qualifier && !givesWay) throw duplicate(entry);
    // The earlier one may be the table that is written, which cannot always take an alias.
    renameIfAlike(w, entry, earlier);
  }
}

/** Renames `entry` if the database might take it for `other`, as it would `pet` for `public.pet`. */
export function renameIfAlike(w: Writer, entry: ScopeEntry, other: ScopeEntry): void {
  if (w.dialect.id === "plain") return;
  if (answersTo(entry.qualifier, other.qualifier) || answersTo(other.qualifier, entry.qualifier)) {
    w.plan.rename(entry.owner, entry.alias);
  }
}

/** The nearest declaration of a common table expression that passes `test`. */
export function findDeclaration(w: Writer, test: (declaration: Declaration) => boolean): Declaration | undefined {
  for (let scope = w.scope; scope; scope = scope.parent) {
    const declaration = scope.declarations?.find(test);
    if (declaration) return declaration;
  }
}

/** Sees to it that no common table expression takes the place of the stored table called `name`. */
export function keepVisible(w: Writer, name: string): void {
  const hiding = w.scope && findDeclaration(w, (declaration) => answersTo(declaration.name, name));
  if (hiding) w.plan.rename(hiding.table, undefined);
}

function duplicate({ qualifier }: ScopeEntry): DuplicateTableAliasError {
  return new DuplicateTableAliasError(`Cannot tell two tables apart as ${qualifier}: name one with withAlias`);
}
