import { spellClause } from "../../core/dialect.ts";
import { NONE } from "../../core/lists.ts";
import { misplaced } from "../../core/part.ts";
import { asSubquery, type Subquery } from "../../core/query.ts";
import { keepApart } from "../../core/resolve.ts";
import type { Scope, ScopeEntry, ScopeMember } from "../../core/scope.ts";
import type { Declarable } from "../../core/with.ts";
import type { Writer } from "../../core/writer.ts";
import { asRelation, type Relation } from "../../schema/relation.ts";
import { StoredTable } from "../../schema/stored_table.ts";
import type { Table, TableNameParts } from "../../schema/table_types.ts";
import { type Restriction, writeRestrictions } from "../restrictions.ts";
import { SubqueryRelation } from "./subquery.ts";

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
  /** It is a derived table that `lateral` lets see the tables before it. */
  readonly lateral: boolean;
  /** The join's condition. */
  readonly on: Restriction | undefined;
  /** @internal */
  readonly _relation: Relation;
}

/** Marks the table object that `lateral` gives. */
export const LATERAL: unique symbol = /* @__PURE__ */ Symbol();

/** Makes the source for a table or a select. */
export function sourceOf(given: unknown, alias: string | undefined, join?: JoinKind): Source {
  const declared = asRelation(given), relation = declared ?? bareSelect(given);
  if (alias !== undefined && typeof alias !== "string") throw misplaced("an alias", alias);
  return {
    join,
    table: declared && given as Table,
    name: relation.parts,
    select: relation.select,
    alias: alias ?? relation.alias,
    lateral: relation.local === true && LATERAL in (given as object),
    on: undefined,
    _relation: relation,
  };
}

function bareSelect(given: unknown): Relation {
  const select = asSubquery(given);
  if (!select) throw misplaced("a table or a select", given);
  return new SubqueryRelation(undefined, select);
}

/** Makes the source for what must be a common table expression. */
export function commonSourceOf(given: unknown): Source {
  if ((asRelation(given) as ScopeMember | undefined)?.common) return sourceOf(given, undefined);
  throw misplaced("what cte or recursiveCte gives", given);
}

/** What the statement that reads `source` declares for it. What a lateral one reads may use the tables beside it. */
export function commonTablesOf(source: Source): readonly Declarable[] {
  return source.lateral ? NONE : source._relation.commonTables;
}

/** The scope that `sources` open inside the writer's. */
export function scopeOf(w: Writer, sources: readonly Source[]): Scope {
  const entries = new Array<ScopeEntry>(sources.length);
  for (let at = 0; at < sources.length; at++) entries[at] = sources[at]!._relation.enter(w, sources[at]!.alias, at);
  return { parent: w.scope, entries, qualifies: w.dialect.id !== "plain" || entries.length > 1 };
}

/** Writes the source that stands at `at` in the writer's scope. */
export function writeSource(w: Writer, { _relation: relation, lateral }: Source, at: number): string {
  const { parent, entries } = w.scope!;
  if (at) keepApart(w, entries, at);
  if (relation instanceof StoredTable) return relation.write(w, entries[at]!);
  // Only a lateral source sees any of the tables beside it.
  const sees = lateral || relation.lateral ? { parent, entries: entries.slice(0, at), qualifies: true } : parent;
  return (lateral ? spellClause(w.dialect, "lateral") + " " : "") + relation.write(w.within(sees), entries[at]!);
}

/** Writes the FROM whose scope is the writer's. */
export function writeFrom(w: Writer, sources: readonly Source[]): string {
  let text = "";
  for (let at = 0; at < sources.length; at++) {
    const source = sources[at]!, { join, on } = source;
    text += (join ? ` ${spellClause(w.dialect, join)} ` : " from ") + writeSource(w, source, at);
    if (on) text += writeRestrictions(w, " on ", [on]);
  }
  return text;
}
