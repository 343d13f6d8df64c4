import { UnsupportedFeatureError } from "./errors.ts";

/** Whose SQL is being written. `"plain"` is what MyBatis Dynamic SQL writes, for a database that is not known. */
export type DialectId = "postgres" | "mysql" | "sqlite" | "plain";

/**
 * How one database spells names, literals and placeholders. How it spells a function, a clause or a kind of value is said
 * beside that function, clause or kind, as a {@link PerDialect}.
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
  /** An insert cannot ask for a column's default in one row only. */
  readonly lacksDefaultKeyword?: boolean;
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
