import { unsupported } from "../core/dialect.ts";
import { misplaced } from "../core/part.ts";
import { flat } from "../core/placeholders.ts";
import { asSubquery, type Subquery } from "../core/query.ts";
import { answersTo, duplicate, type Scope, type ScopeEntry, widen } from "../core/scope.ts";
import type { Writer } from "../core/writer.ts";
import { asRelation, Relation } from "../schema/relation.ts";
import type { Table, TableNameParts } from "../schema/table_types.ts";
import type { Restriction } from "./restrictions.ts";

/** How a source joins those before it. */
export type JoinKind = "join" | "left join" | "right join" | "full join" | "cross join";

/** A table or subquery in a FROM. */
export interface Source<Select = Subquery> {
  /** How it joins. The first has none. */
  readonly join: JoinKind | undefined;
  /** The table object, unless a bare select was given. */
  readonly table: Table | undefined;
  /** The table's name. */
  readonly name: TableNameParts;
  /** The select behind a subquery, a derived table or a common table expression. */
  readonly select: Select | undefined;
  /** Its alias. */
  readonly alias: string | undefined;
  /** The join's condition. */
  readonly on: Restriction | undefined;
  /** @internal */
  readonly _relation: Relation;
}

/** Makes the source for a table or a select. */
export function sourceOf(given: unknown, alias: string | undefined, join?: JoinKind): Source {
  const relation = asRelation(given);
  if (!relation || join || alias !== undefined) return newSource(given, relation, alias, join);
  const kept = relation.asSource as Source | undefined;
  return kept && kept.table === given ? kept : relation.asSource = newSource(given, relation);
}

function newSource(given: unknown, relation: Relation | undefined, alias?: string, join?: JoinKind): Source {
  const table = relation && given as Table;
  if (!relation) {
    const query = asSubquery(given);
    if (!query) throw misplaced("a table or a select", given);
    relation = new Relation({ name: "(subquery)" }, undefined, { query });
  }
  if (alias !== undefined && typeof alias !== "string") throw misplaced("an alias", alias);
  const { parts: name, origin } = relation, select = origin.query ?? origin.common?.body;
  return { join, table, name, select, alias: alias ?? relation.alias, on: undefined, _relation: relation };
}

/** The scope that `sources` open inside the current one. */
export function scopeOf(w: Writer, sources: readonly Source[]): Scope {
  const { plain } = w.dialect;
  let scope: Scope | undefined;
  for (let i = 0; i < sources.length; i++) {
    const { alias, _relation: relation } = sources[i]!;
    let entry = relation.enter(w, alias);
    // PostgreSQL and MySQL want every subquery to have an alias.
    if (entry.qualifier ? w.reserved && answersTo(entry.qualifier, w.reserved) : !plain) {
      entry = relation.enter(w, `_${w.depth}_${i}`);
    }
    scope = widen(w.scope, scope, entry, plain);
  }
  return scope ?? { parent: w.scope, entries: [], qualifies: !plain };
}

/** Writes `text`, the name or subquery of a source, with its alias. */
export function withAlias(w: Writer, text: string, entry: ScopeEntry): string {
  return entry.aliased ? text + (w.dialect.plain ? " " : " as ") + entry.qualifier : text;
}

/** Whether a common table expression has taken `name`, and so would hide the stored table. */
function isDeclared(w: Writer, name: string): boolean {
  return w.declared!.some((common) => w.alias(common.name) === name);
}

/** Writes the FROM whose scope is the current one. */
export function writeSources(w: Writer, sources: readonly Source[]): string {
  const scope = w.scope!;
  let text = "";
  for (let i = 0; i < sources.length; i++) {
    const { join, on, _relation: { origin } } = sources[i]!, entry = scope.entries[i]!;
    if (join === "full join" && w.dialect.lacksFullJoin) {
      throw unsupported(w.dialect, "a full join", "write the union of a left join and a right join");
    }
    if (i === scope.clash) throw duplicate(entry);
    if (w.declared && !origin.local && isDeclared(w, entry.name)) throw duplicate(entry);
    const keyword = join ?? "from";
    let clause: string;
    if (origin.query) {
      // A subquery in a FROM does not see the tables beside it.
      w.scope = scope.parent;
      clause = ` ${keyword} ${withAlias(w, `(${origin.query._write(w)})`, entry)}`;
      w.scope = scope;
    } else clause = entry.clauses[keyword] ??= flat(` ${keyword} ${withAlias(w, entry.name, entry)}`);
    text = i ? text + clause : clause;
    if (on) text += " on " + on._write(w);
  }
  return text;
}
