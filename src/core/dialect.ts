import { UnsupportedFeatureError } from "./errors.ts";
import type { ValueKind } from "./value_type.ts";

/** The row locks that a select can take, as standard SQL spells them. */
export type Lock = "for update" | "for no key update" | "for share" | "for key share";

/**
 * How one database's SQL differs. There is one renderer, and it asks these questions rather than which database it is
 * writing for. Where an optional member is absent, the renderer writes standard SQL.
 */
export interface Dialect {
  /** The database's name, for messages. */
  readonly name: string;
  /** Writes what MyBatis Dynamic SQL writes: as few qualifiers and parentheses as it does, and its paging. */
  readonly plain?: boolean;
  readonly maxParameters: number;
  /** Placeholders are `$1`, `$2` rather than `?`, so one may stand twice. */
  readonly numbered?: boolean;

  /** Makes a name safe to write, or throws. */
  readonly quote: (name: string) => string;
  /** Quotes an unqualified name that may not exist, where {@link quote} would let it pass for a string. */
  readonly quoteUnchecked?: (name: string) => string;
  /** Shortens a name of our own choosing that the database would cut or refuse. */
  readonly shorten?: (alias: string) => string;
  /** The first aliases that were written, ready to be written again. */
  readonly aliases: Map<string, string>;
  /** Whether a column cannot go by its own name in a result. */
  readonly needsAlias?: (name: string) => boolean;
  /** Whether a table's catalog stands before its schema or instead of it. */
  readonly catalog?: "beforeSchema" | "asSchema";
  /** `#` starts a comment. */
  readonly hashComments?: boolean;
  /** Writes text as a string literal. It gives `undefined` for text that must be bound instead. */
  readonly literal: (text: string) => string | undefined;

  /** Text that holds a NUL character would be cut short or refused. */
  readonly refusesNul?: boolean;
  /** Turns a `Date` or boolean into what every driver of this database binds alike. */
  readonly encode?: (value: unknown) => unknown;
  /** What follows the placeholder of JSON text. */
  readonly jsonCast?: string;
  /**
   * Types a placeholder that stands beside no column. It is `alone` as an operand or a result, and otherwise is being
   * compared with a computed expression.
   */
  readonly cast?: (placeholder: string, kind: ValueKind, value: unknown, alone: boolean) => string;
  /** What follows an integer of more than 32 bits, so that comparing a narrower column with it is no error. */
  readonly wideInteger?: string;
  /** Types a placeholder in a list or a range, where the column beside it does not. */
  readonly amongSeveral?: (placeholder: string, kind: ValueKind, value: unknown) => string;
  /** What follows an expression that must be text but may be an enum or a uuid. */
  readonly textCast?: string;

  readonly hasIlike?: boolean;
  /** What follows a pattern to make `\` its escape character. */
  readonly likeEscape?: string;
  readonly distinctFrom?: (left: string, right: string, distinct: boolean) => string;
  /** `||` is not concatenation, and `concat` does not skip nulls. */
  readonly lacksPipes?: boolean;

  /** HAVING sees a grouped column, but not a grouped expression. */
  readonly havingNeedsAggregate?: boolean;
  /** `min` and `max` take no boolean. */
  readonly lacksBooleanExtremes?: boolean;
  /** Ranking and neighbour functions need an order. */
  readonly windowNeedsOrder?: boolean;

  readonly lacksFullJoin?: boolean;
  readonly lacksNullsOrder?: boolean;
  readonly lacksLimitInSubquery?: boolean;
  /** The limit to write when an offset cannot stand alone. */
  readonly noLimit?: string;
  /** Set operators have one precedence, and an arm cannot stand in parentheses. */
  readonly flatCompounds?: boolean;
  /** The locks that exist, each with its spelling. */
  readonly locks?: Readonly<Partial<Record<Lock, string>>>;

  readonly lacksDefaultKeyword?: boolean;
  /** An upsert is ON DUPLICATE KEY UPDATE. */
  readonly duplicateKey?: boolean;
  /** The ON of an upsert would be read as a join's, unless the inserted select has a WHERE. */
  readonly upsertNeedsWhere?: boolean;
  /** An assignment sees the values that those before it wrote. */
  readonly sequentialAssignments?: boolean;
  /** Updates and deletes take no ORDER BY or LIMIT; these hidden columns identify a row that has no primary key. */
  readonly rowIdentity?: readonly string[];
  /** A delete with an alias is a multi-table delete, with that form's limits. */
  readonly lacksDeleteAlias?: boolean;
  readonly lacksUpdateReturning?: boolean;
  /** RETURNING knows its table by the bare name only. */
  readonly returningByName?: boolean;
}

/** The error for a clause that `dialect` can neither write nor emulate. */
export function unsupported(dialect: Dialect, clause: string, advice: string): UnsupportedFeatureError {
  return new UnsupportedFeatureError(`Cannot write ${clause} for ${dialect.name}: ${advice}`);
}
