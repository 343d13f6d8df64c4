import type { Dialect } from "./dialect.ts";
import { InvalidSqlError, LimitExceededError } from "./errors.ts";
import { checkDepth } from "./limits.ts";
import { misplaced } from "./part.ts";
import { flat, numbered } from "./placeholders.ts";
import type { Scope } from "./scope.ts";
import type { Settings } from "./settings.ts";
import { isText } from "./value_type.ts";

/** What a bound value is for. */
export type ParameterRole = "value" | "record" | "limit" | "offset" | "fetchFirst";

/** One bound value, as a strategy is told of it. */
export interface ParameterOf<Column> {
  /** Its place among the statement's values, from 1. */
  readonly index: number;
  /** Its key in `parameters`: `p1`, `row.key` or `records[0].key`. */
  readonly name: string;
  /** What it is for. */
  readonly role: ParameterRole;
  /** The column that it is checked against, or `undefined` for paging and untyped values. */
  readonly column: Column | undefined;
}

/** A strategy function, as this layer sees it: columns are defined above it. */
export type Spelling = (parameter: ParameterOf<never>) => string;

/** Spells a limit or offset that is supplied from outside the statement, and so is not bound. */
export type UnboundPaging = (role: ParameterRole) => string;

/** Texts by their meaning, which never is a key that objects inherit. */
export type Repeats = Record<string, string>;

function tooMany(most: number): Error {
  return new LimitExceededError(`Cannot bind over ${most} values (maxParameters): send fewer at once`);
}

/**
 * The state of one render. Parts return their text, and must ask for their placeholders in the order in which those
 * stand in it.
 */
export class Writer {
  declare readonly dialect: Dialect;
  declare readonly settings: Settings;
  /** Spells placeholders when the dialect's own are not wanted. */
  declare readonly spell: Spelling | undefined;
  declare readonly unboundPaging: UnboundPaging | undefined;
  declare readonly maxParameters: number;
  declare readonly values: unknown[];
  /** Gives the names of the values that come from records, by position. The others are numbered. */
  declare names: (() => string[]) | undefined;
  /** How many values have come from records. */
  declare named: number;
  declare scope: Scope | undefined;
  declare depth: number;
  /** Whether the criterion just written has several members, and so needs parentheses among others. */
  declare loose: boolean;
  /** The subject of the last condition that dropped. */
  declare dropped: { readonly _label: string } | undefined;
  /** Where an expression must repeat with the same placeholders: its first text, by its meaning. */
  declare repeats: Repeats | undefined;
  /** The common table expressions that an enclosing WITH has declared. */
  declare declared: readonly { readonly name: string }[] | undefined;
  /** The name of a written table that has lost its alias, which subqueries must therefore not hide. */
  declare reserved: string | undefined;

  constructor(dialect: Dialect, settings: Settings, spell?: Spelling, unboundPaging?: UnboundPaging) {
    this.dialect = dialect;
    this.settings = settings;
    this.spell = spell;
    this.unboundPaging = unboundPaging;
    this.maxParameters = settings.maxParameters ?? dialect.maxParameters;
    this.values = [];
    this.named = this.depth = 0;
    this.loose = false;
    this.names =
      this.scope =
      this.dropped =
      this.repeats =
      this.declared =
      this.reserved =
        undefined;
  }

  /** Binds a value that is already checked and encoded, and gives the dialect's own placeholder. */
  push(value: unknown): string {
    const index = this.values.push(value);
    if (index > this.maxParameters) throw tooMany(this.maxParameters);
    return this.dialect.numbered ? numbered(index) : "?";
  }

  /** As {@link push}, but `spell` writes the placeholder if there is one. */
  parameter(value: unknown, role: ParameterRole, column?: object, name?: string, spell = this.spell): string {
    const own = this.push(value), index = this.values.length;
    if (!spell) return own;
    const text = spell({ index, name: name ?? "p" + (index - this.named), role, column: column as never });
    if (typeof text !== "string") throw misplaced("the strategy to return a placeholder", text);
    return text;
  }

  /** A name that the database already has, made safe. */
  name(name: string, quote = this.dialect.quote): string {
    if (isText(name) && name && !name.includes("\0")) return quote(name);
    throw new InvalidSqlError("Cannot write a name that is empty, holds NUL or is not well-formed text");
  }

  /** A name that the statement itself introduces, made safe. */
  alias(alias: string): string {
    const { shorten, aliases } = this.dialect;
    let text = aliases.get(alias);
    if (text) return text;
    text = flat(this.name(shorten && isText(alias) ? shorten(alias) : alias));
    if (aliases.size < 1000 && alias.length < 64) aliases.set(alias, text);
    return text;
  }

  /** Goes one level deeper. */
  enter(): void {
    checkDepth(++this.depth);
  }

  /** Comes back from {@link enter}, handing `text` through. */
  leave(text: string): string {
    this.depth--;
    return text;
  }
}
