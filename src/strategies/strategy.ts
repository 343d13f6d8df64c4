import type { Dialect } from "../core/dialect.ts";
import { misplaced, OWN, Part } from "../core/part.ts";
import { checkSettings, type Settings } from "../core/settings.ts";
import { type ParameterOf, type Spelling, type UnboundPaging, Writer } from "../core/writer.ts";
import type { SqlColumn } from "../schema/column.ts";
import { PLAIN } from "./plain_dialect.ts";

/** One bound value, as a strategy is told of it. */
export type Parameter = ParameterOf<SqlColumn>;

/**
 * Spells the placeholder of one bound value. Any such function renders plain SQL; the built-in ones for PostgreSQL,
 * MySQL and SQLite also carry their database's dialect.
 */
export type Strategy = (parameter: Parameter) => string;

/** What a strategy function carries besides its spelling. */
class Profile extends Part {
  readonly dialect: Dialect;
  readonly settings: Settings;
  /** Absent when the placeholders are the dialect's own, which the writer spells without a call. */
  readonly spell: Spelling | undefined;
  readonly unboundPaging: UnboundPaging | undefined;

  constructor(dialect: Dialect, settings: Settings, spell?: Spelling, unboundPaging?: UnboundPaging) {
    super();
    this.dialect = dialect;
    this.settings = settings;
    this.spell = spell;
    this.unboundPaging = unboundPaging;
  }
}

/** Makes the strategy function that carries these. */
export function makeStrategy(dialect: Dialect, settings: Settings, spell?: Strategy, paging?: UnboundPaging): Strategy {
  const strategy: Strategy = (parameter) => spell ? spell(parameter) : dialect.numbered ? "$" + parameter.index : "?";
  return Object.assign(strategy, { [OWN]: new Profile(dialect, settings, spell, paging) });
}

/** What `strategy` carries. A bare function is plain, with no settings. */
function profileOf(strategy: Strategy): Profile {
  const mark: unknown = (strategy as unknown as Part | undefined)?.[OWN];
  if (mark instanceof Profile) return mark;
  if (mark || typeof strategy !== "function") throw misplaced("a strategy, such as postgresStrategy", strategy);
  return new Profile(PLAIN, {}, strategy);
}

/** Starts one render, with a statement's own `settings` over the strategy's. */
export function writerFor(strategy: Strategy, settings?: Settings): Writer {
  const profile = profileOf(strategy);
  const merged = settings ? { ...profile.settings, ...settings } : profile.settings;
  return new Writer(profile.dialect, merged, profile.spell, profile.unboundPaging);
}

/**
 * Gives a strategy that carries an application's settings.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { countFrom, integer, isIn, jdbcStrategy, table, withConfiguration } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { id: integer() });
 * const logical = withConfiguration(jdbcStrategy, { emptyList: "logical" });
 * assertEquals(countFrom(pet).where(pet.id, isIn([])).render(logical).sql, "select count(*) from pet where 1 = 0");
 * ```
 */
export function withConfiguration(strategy: Strategy, settings: Settings): Strategy {
  const profile = profileOf(strategy), merged = { ...profile.settings, ...checkSettings(settings) };
  return makeStrategy(profile.dialect, merged, profile.spell as Strategy, profile.unboundPaging);
}

/** Gives a strategy with the dialect and settings of `strategy`, whose placeholders `spell` writes. */
export function withPlaceholder(strategy: Strategy, spell: Strategy): Strategy {
  const { dialect, settings } = profileOf(strategy);
  if (typeof spell !== "function") throw misplaced("a function", spell);
  return makeStrategy(dialect, settings, spell);
}
