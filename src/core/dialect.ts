import { UnsupportedFeatureError } from "./errors.ts";

/** Whose SQL is being written. `"plain"` is what MyBatis Dynamic SQL writes, for a database that is not known. */
export type DialectId = "postgres" | "mysql" | "sqlite" | "plain";

/**
 * How one database spells names, literals, placeholders and the clauses of a select. How it spells a function, a write or
 * a kind of value is said beside that, as a {@link PerDialect}, so that it is bundled only when it is used.
 */
export interface Dialect {
  readonly id: DialectId;
  /** The database's name, for messages. */
  readonly name: string;
  readonly maxParameters: number;
  /** Placeholders are `$1`, `$2` rather than `?`. */
  readonly numbered?: boolean;
  /** Makes a name safe to write, or throws. */
  readonly quote: (name: string) => string;
  /** Quotes an unqualified name that may not exist, where {@link quote} would let it pass for a string. */
  readonly quoteUnchecked?: (name: string) => string;
  /** Shortens a name of our own choosing that the database would cut or refuse. */
  readonly shorten?: (alias: string) => string;
  /** A bounded number of aliases, already quoted. */
  readonly aliases: Map<string, string>;
  /** Whether a column cannot go by its own name in a result. */
  readonly needsAlias?: (name: string) => boolean;
  /** Writes text as a string literal. It gives `undefined` for text that must be bound instead. */
  readonly literal: (text: string) => string | undefined;
  /** Text that holds a NUL character would be cut short or refused. */
  readonly refusesNul?: boolean;
  /** Turns a `Date` or boolean into what every driver of this database binds alike. */
  readonly encode?: (value: unknown) => unknown;
  /** The clauses of a select that it cannot write, each with what to do instead. */
  readonly lacks?: Readonly<Record<string, string>>;
  /** The clauses of a select that it spells in a way of its own, by their standard spelling. */
  readonly spells?: Readonly<Record<string, string>>;
  /** The limit to write where an offset cannot stand alone. */
  readonly noLimit?: string;
  /** An insert cannot ask for a column's default in one row only. */
  readonly lacksDefaultKeyword?: boolean;
  /** Where there is no DISTINCT ON: writes a select's `FirstRows` with a `Writer`, both of which are defined above this. */
  readonly emulateDistinctOn?: (w: never, rows: never) => string;
}

/** Something that differs between databases. `standard` serves each dialect that is not named. */
export type PerDialect<T> = { readonly standard: T } & { readonly [Id in DialectId]?: T };

/** The one of `choices` that serves `dialect`. */
export function forDialect<T>(dialect: Dialect, choices: PerDialect<T>): T {
  return choices[dialect.id] ?? choices.standard;
}

/** The error for a clause that `dialect` can neither write nor emulate. */
export function unsupported(dialect: Dialect, clause: string, advice: string): UnsupportedFeatureError {
  return new UnsupportedFeatureError(`Cannot write ${clause} for ${dialect.name}: ${advice}`);
}

/** How `dialect` spells a `clause` of a select, such as `full join` or `for share`. It throws if it lacks the clause. */
export function spellClause(dialect: Dialect, clause: string): string {
  const advice = dialect.lacks?.[clause];
  if (advice) throw unsupported(dialect, clause, advice);
  return dialect.spells?.[clause] ?? clause;
}
