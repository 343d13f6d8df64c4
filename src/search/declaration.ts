/** Checks the options of `defineSearch`, so that a mistake shows when the program starts and not on some request. */
import { InvalidSqlError } from "../core/errors.ts";
import { Expression, type SortKey } from "../core/expression.ts";
import { isPlainObject, misplaced, wholeNumber } from "../core/part.ts";
import { expectSortKey } from "../expressions/sorting.ts";
import { Fault } from "./faults.ts";
import { checkFilters, expectOptions, Field, type FilterMap } from "./filters.ts";
import { CONTROLS, GROUPS, splitName } from "./names.ts";
import { readSort, type Sorts } from "./sorts.ts";
import { type TimeZone, timeZoneNamed } from "./times.ts";

/** A search's options, checked and with their defaults. */
export interface Declaration {
  readonly filters: FilterMap;
  readonly sorts: Sorts;
  readonly defaultOrder: readonly SortKey[];
  /** The expression of each facet, by its filter's name. */
  readonly facets: ReadonlyMap<string, Expression>;
  readonly defaultSize: number;
  readonly maxSize: number;
  /** The names to pass over, each in parts. */
  readonly ignored: readonly (readonly string[])[];
  readonly timeZone: TimeZone;
}

const OPTIONS = ["filters", "sorts", "facets", "defaultSort", "defaultSize", "maxSize", "ignore", "timeZone"] as const;

/** Checks a search's options. */
export function declare(given: { readonly [Option in typeof OPTIONS[number]]?: unknown }): Declaration {
  const options = expectOptions("defineSearch", given, OPTIONS);
  const filters = checkFilters(options.filters, CONTROLS);
  const sorts = checkSorts(options.sorts ?? {});
  const maxSize = wholeNumber(options.maxSize ?? 100, "maxSize", 1);
  const defaultSize = wholeNumber(options.defaultSize ?? Math.min(20, maxSize), "defaultSize", 1);
  if (defaultSize > maxSize) throw new InvalidSqlError("Cannot have a defaultSize over maxSize: raise maxSize");
  return {
    filters,
    sorts,
    defaultOrder: checkDefaultSort(expectText("defaultSort", options.defaultSort ?? ""), sorts),
    facets: new Map(expectNames("facets", options.facets).map((name) => [name, checkFacet(name, filters)])),
    defaultSize,
    maxSize,
    ignored: expectNames("ignore", options.ignore).map((name) => checkIgnored(name, filters)),
    timeZone: timeZoneNamed(expectText("timeZone", options.timeZone ?? "UTC")),
  };
}

function expectText(option: string, text: unknown): string {
  if (typeof text === "string") return text;
  throw misplaced(`text in ${option}`, text);
}

function expectNames(option: string, names: unknown = []): string[] {
  if (Array.isArray(names)) return names.map((name) => expectText(option, name));
  throw misplaced(`a list of names as ${option}`, names);
}

function checkSorts(sorts: unknown): Sorts {
  if (!isPlainObject(sorts)) throw misplaced("an object of sorts", sorts);
  for (const [word, key] of Object.entries(sorts)) {
    if (!/^[^-+\s,][^\s,]*$/.test(word)) {
      throw new InvalidSqlError(`Cannot call a sort "${word}": use a word with no sign, comma or space`);
    }
    if (expectSortKey(key) instanceof Expression && (key as Expression)._type.kind === "json") {
      throw new InvalidSqlError(`Cannot sort by "${word}", which is JSON or an array: sort by one value`);
    }
  }
  return { ...sorts } as Sorts;
}

function checkDefaultSort(text: string, sorts: Sorts): readonly SortKey[] {
  try {
    return readSort(text, sorts);
  } catch (error) {
    throw error instanceof Fault ? new InvalidSqlError(`Cannot read defaultSort. ${error.message}`) : error;
  }
}

function checkFacet(name: string, filters: FilterMap): Expression {
  const filter = filters.get(name);
  if (!filter) throw new InvalidSqlError(`Cannot count the facet "${name}": declare a filter of that name`);
  if (filter instanceof Field && filter._expression._type.kind !== "json") return filter._expression;
  throw new InvalidSqlError(
    `Cannot count the facet "${name}": give a filter on one value, and not words, related rows, an array or JSON`,
  );
}

function checkIgnored(name: string, filters: FilterMap): string[] {
  const parts = splitName(name);
  const inUse: readonly string[] = [...filters.keys(), ...GROUPS, ...CONTROLS];
  if (!inUse.includes(parts[0]!)) return parts;
  throw new InvalidSqlError(`Cannot ignore "${name}", which the search reads: remove it from ignore`);
}
