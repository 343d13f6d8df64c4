import { InvalidValueError } from "../core/errors.ts";
import { NONE } from "../core/lists.ts";
import { isPlainObject, misplaced, OWN, Part } from "../core/part.ts";
import type { Subquery } from "../core/query.ts";
import type { ScopeEntry, ScopeMember } from "../core/scope.ts";
import type { Declarable } from "../core/with.ts";
import type { Writer } from "../core/writer.ts";
import type { SqlColumn } from "./column.ts";
import type { TableNameParts } from "./table_types.ts";

/**
 * Anything that can stand in a FROM, with its columns. It is what lies behind a table object. Each sort writes itself:
 * stored tables are in this folder, and the others in `statements/sources/`.
 */
export abstract class Relation extends Part implements ScopeMember {
  readonly parts: TableNameParts;
  readonly alias: string | undefined;
  /** How a message names it. */
  readonly label: string;
  /** It is not a stored table, and has columns of its own. */
  declare readonly local?: boolean;
  readonly columns: SqlColumn[] = [];
  /** Where each key's column stands in {@link columns}. */
  readonly positions: Map<string, number> = new Map();

  constructor(parts: TableNameParts, alias: string | undefined) {
    super();
    this.parts = parts;
    this.alias = alias;
    this.label = alias ?? (typeof parts.name === "string" ? parts.name : "(computed name)");
  }

  override get _description(): string {
    return `the table "${this.label}"`;
  }

  /** The select that gives its rows, if one does. */
  get select(): Subquery | undefined {
    return undefined;
  }

  /** What a select that reads it declares in its WITH, each after those that it reads itself. */
  get commonTables(): readonly Declarable[] {
    return NONE;
  }

  /** Its text may use the columns of the tables before it. */
  get lateral(): boolean {
    return false;
  }

  /** The same rows under another alias, with no columns yet. */
  abstract withAlias(alias: string): Relation;

  /** How this render names it and qualifies its columns. `position` is its place in its FROM. */
  abstract enter(w: Writer, alias: string | undefined, position?: number): ScopeEntry;

  /** Its text in a FROM, with its alias. */
  write(w: Writer, entry: ScopeEntry): string {
    return entry.qualifier === entry.name && (entry.alias === undefined || w.dialect.id !== "plain")
      ? entry.name
      : followedByAlias(w, entry.name, entry);
  }

  /** The entry for a table called `name`. A name is chosen for one that has none, or whose own would hide another. */
  protected entry(w: Writer, name: string, alias: string | undefined, position = 0): ScopeEntry {
    const renaming = w.plan.renaming(this, alias);
    let qualifier = alias === undefined ? name : w.alias(alias);
    // PostgreSQL and MySQL want every subquery to have an alias.
    if (renaming || !qualifier && w.dialect.id !== "plain") {
      qualifier = w.alias(`_${w.depth}_${position}${renaming && renaming > 1 ? "_" + renaming : ""}`);
    }
    return { owner: this, alias, name, qualifier };
  }
}

/** `text`, the name or subquery of a source, followed by its alias if it has one. */
export function followedByAlias(w: Writer, text: string, { qualifier }: ScopeEntry): string {
  return qualifier ? text + (w.dialect.id === "plain" ? " " : " as ") + qualifier : text;
}

/** The relation behind `value`, if it is a table. */
export function asRelation(value: unknown): Relation | undefined {
  const mark = (value as Part | undefined)?.[OWN];
  return mark instanceof Relation ? mark : undefined;
}

/** The relation behind `value`, which must be a table. */
export function relationOf(value: unknown): Relation {
  const relation = asRelation(value);
  if (!relation) throw misplaced("a table", value);
  return relation;
}

/** The position of the column under a record's `key`. */
export function positionOf({ positions, label }: Relation, key: string): number {
  const position = positions.get(key);
  if (position !== undefined) return position;
  const keys = [...positions.keys()].join(", ");
  throw new InvalidValueError(`Table "${label}" has no column with the key "${key}": use one of ${keys}`);
}

/** The columns of the primary key. */
export function primaryKeyOf({ columns }: Relation): SqlColumn[] {
  return columns.filter((column) => column._definition.primaryKey);
}

/** The keys of a record: its own, and for an instance of a class the columns that it has getters for. */
export function keysOf(relation: Relation, record: object): string[] {
  const keys = Object.keys(record);
  if (record.constructor === Object || isPlainObject(record)) return keys;
  const inherited = (key: string): boolean => key in record && !(key in Object.prototype) && !keys.includes(key);
  return keys.concat([...relation.positions.keys()].filter(inherited));
}
