import type { Dialect } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { type ParameterOf, Parameters, type PlaceholderStyle } from "../core/parameters.ts";
import { misplaced, OWN, Part } from "../core/part.ts";
import { Plan } from "../core/plan.ts";
import { checkSettings, type Settings } from "../core/settings.ts";
import { Output, Writer } from "../core/writer.ts";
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
  readonly style: PlaceholderStyle;

  constructor(dialect: Dialect, settings: Settings, { spell, nameOf, unboundPaging, plannedAhead }: PlaceholderStyle) {
    super();
    this.dialect = dialect;
    this.settings = settings;
    this.style = { spell, nameOf, unboundPaging, plannedAhead };
  }

  override get _description(): string {
    return "a strategy";
  }
}

/** Makes the strategy function that carries these. */
export function makeStrategy(dialect: Dialect, settings: Settings, style: PlaceholderStyle = {}): Strategy {
  const own: Strategy = ({ index }) => dialect.numbered ? "$" + index : "?";
  const strategy: Strategy = (parameter) => (style.spell as Strategy | undefined ?? own)(parameter);
  return Object.assign(strategy, { [OWN]: new Profile(dialect, settings, style) });
}

/** What `strategy` carries. A bare function is plain, with no settings. */
function profileOf(strategy: Strategy): Profile {
  const mark: unknown = (strategy as unknown as Part | undefined)?.[OWN];
  if (mark instanceof Profile) return mark;
  if (mark || typeof strategy !== "function") throw misplaced("a strategy, such as postgresStrategy", strategy);
  return new Profile(PLAIN, {}, { spell: strategy });
}

/** Starts one render, with a statement's own `settings` over the strategy's. */
export function writerFor(
  strategy: Strategy,
  own?: Settings,
  purpose: Output["purpose"] = "render",
  plan: Plan = new Plan(),
): Writer {
  const { dialect, settings: shared, style } = profileOf(strategy);
  const settings = own ? { ...shared, ...own } : shared;
  const parameters = new Parameters(dialect, style, settings.maxParameters ?? dialect.maxParameters);
  return new Writer(dialect, settings, new Output(parameters, plan, purpose));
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
  return makeStrategy(profile.dialect, merged, profile.style);
}

/** Gives a strategy with the dialect and settings of `strategy`, whose placeholders `spell` writes. */
export function withPlaceholder(strategy: Strategy, spell: Strategy): Strategy {
  const { dialect, settings, style } = profileOf(strategy);
  if (typeof spell !== "function") throw misplaced("a function", spell);
  return makeStrategy(dialect, settings, { spell, nameOf: style.nameOf });
}

/**
 * Gives a strategy whose numbered values go by `nameOf(1)`, `nameOf(2)` and so on, in place of `p1` and `p2`. A name that
 * repeats, or is no identifier, is an `InvalidSqlError` at render.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { countFrom, integer, isEqualTo, springStrategy, table, withParameterNames } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { id: integer() });
 * const named = withParameterNames(springStrategy, (n) => "arg" + n);
 * const { sql, parameters } = countFrom(pet).where(pet.id, isEqualTo(7)).render(named);
 * assertEquals([sql, parameters], ["select count(*) from pet where id = :arg1", { arg1: 7 }]);
 * ```
 */
export function withParameterNames(strategy: Strategy, nameOf: (position: number) => string): Strategy {
  const { dialect, settings, style } = profileOf(strategy);
  if (typeof nameOf !== "function") throw misplaced("a function", nameOf);
  const chosen = new WeakMap<Parameters, Set<string>>();

  function checkedName(position: number, render: Parameters): string {
    const name = nameOf(position);
    if (!chosen.has(render)) chosen.set(render, new Set(["__proto__"]));
    // A record that is itself the value goes by "row".
    const taken = chosen.get(render)!.has(name) || name === "row" && render.names?.includes(name);
    if (typeof name !== "string" || !/^[\p{L}_][\p{L}\p{M}\d_]*$/u.test(name) || taken) {
      throw new InvalidSqlError(
        `Cannot name value ${position}: withParameterNames must give each a different identifier`,
      );
    }
    chosen.get(render)!.add(name);
    return name;
  }

  return makeStrategy(dialect, settings, { ...style, nameOf: checkedName });
}

/** Gives `strategy` for a driver that keeps its statements on the server. */
export function forNamedStatements(strategy: Strategy): Strategy {
  const { dialect, settings, style } = profileOf(strategy);
  return makeStrategy(dialect, settings, { ...style, plannedAhead: true });
}
