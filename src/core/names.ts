import type { Dialect } from "./dialect.ts";
import { InvalidSqlError } from "./errors.ts";
import { flattened } from "./placeholders.ts";
import { isText } from "./well_formed.ts";

/** How many aliases a dialect keeps quoted, and how long they may be. */
const MOST_ALIASES = 1000, LONGEST_ALIAS = 63;

/** A name that the database already has, made safe. */
export function quoteName(dialect: Dialect, name: string, quote = dialect.quote): string {
  if (isText(name) && name && !name.includes("\0")) return quote(name);
  throw new InvalidSqlError("Cannot write a name that is empty, holds NUL or is not well-formed text");
}

/** A name that the statement itself introduces, made safe. */
export function quoteAlias(dialect: Dialect, alias: string): string {
  const { shorten, aliases } = dialect;
  const kept = aliases.get(alias);
  if (kept) return kept;
  const quoted = flattened(quoteName(dialect, shorten && isText(alias) ? shorten(alias) : alias));
  if (aliases.size < MOST_ALIASES && alias.length <= LONGEST_ALIAS) aliases.set(alias, quoted);
  return quoted;
}

/**
 * A name that remembers how it was last quoted, which halves the time of a render. Nothing else outlives one. The fields
 * are private, so that a table can be frozen.
 */
export class QuotedName {
  readonly #quote: (dialect: Dialect) => string;
  #dialect: Dialect | undefined;
  #qualifier = "";
  #text = "";

  constructor(quote: (dialect: Dialect) => string) {
    this.#quote = quote;
  }

  /** The name in `dialect`, after `qualifier` if there is one. */
  in(dialect: Dialect, qualifier = ""): string {
    if (dialect !== this.#dialect || qualifier !== this.#qualifier) {
      const name = this.#quote(dialect);
      this.#text = flattened(qualifier ? qualifier + "." + name : name);
      this.#dialect = dialect;
      this.#qualifier = qualifier;
    }
    return this.#text;
  }
}

/** The last part of a table's name in double quotes. */
export function withoutSchema(quoted: string): string {
  return /"([^"]|"")*"$/.exec(quoted)![0];
}
