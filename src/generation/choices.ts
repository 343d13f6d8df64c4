/** The options by which a user chooses tables and makers. */

import { InvalidValueError } from "../core/errors.ts";
import { isPlainObject, unfit } from "../core/part.ts";
import { type CatalogColumn, type CatalogTable, type ExportedTable, qualifiedName } from "./catalog.ts";
import { plainMakers } from "./type_names.ts";

type Names = readonly string[] | undefined;

/** Refuses choices that no database could satisfy, before any is asked. */
export function checkChoices(options: { schemas?: Names; tables?: Names; exclude?: Names; types?: unknown }): void {
  for (const option of ["schemas", "tables", "exclude"] as const) {
    const names = options[option], mayBeEmpty = option === "exclude";
    if (names === undefined) continue;
    const areNames = Array.isArray(names) && [...names].every((name) => typeof name === "string" && name);
    if (!areNames || !names.length && !mayBeEmpty) {
      throw unfit(option, `an array of ${mayBeEmpty ? "" : "one or more "}names`, names);
    }
  }
  const { types = {} } = options, makers = plainMakers();
  if (!isPlainObject(types)) throw unfit("types", 'an object such as { bigint: "integer" }', types);
  for (const [from, maker] of Object.entries(types)) {
    if (makers.includes(maker as string)) continue;
    throw new InvalidValueError(`Cannot use the maker given for "${from}" in types: give one of ${makers.join(", ")}`);
  }
}

/** What a user may call a table, the most exact name first. */
function namesOf(table: CatalogTable): string[] {
  return [qualifiedName(table), table.name];
}

function matchesNothing(option: string, names: readonly string[], advice: string): InvalidValueError {
  const quoted = names.map((name) => `"${name}"`).join(", ");
  return new InvalidValueError(`Cannot find ${quoted}, given in ${option}: ${advice}`);
}

/** The tables that are in `only`, if that is given, and not in `exclude`. */
export function chooseTables(tables: readonly ExportedTable[], only: Names, exclude: Names): ExportedTable[] {
  const known = new Set(tables.flatMap(namesOf));
  for (const [option, names] of [["tables", only], ["exclude", exclude]] as const) {
    const unknown = names?.filter((name) => !known.has(name));
    if (unknown?.length) throw matchesNothing(option, unknown, "name a table as the database does, in its letter case");
  }
  const isAmong = (names: Names, table: CatalogTable): boolean => namesOf(table).some((name) => names?.includes(name));
  const chosen = tables.filter((table) => (!only || isAmong(only, table)) && !isAmong(exclude, table));
  if (chosen.some((table) => table.columns.length)) return chosen;
  throw new InvalidValueError("Cannot generate tables: the options tables and exclude leave none that can be read");
}

/** A type's name without the letter case and spaces that make no difference to it. */
function foldType(name: string): string {
  return name.toLowerCase().replace(/\s/g, "");
}

function withMaker(column: CatalogColumn, maker: string, isArray: boolean): CatalogColumn {
  const { declaration } = column;
  const isSame = maker === declaration.maker && isArray === !!declaration.isArray;
  // Numbers or text that the user calls timestamps or booleans are stored in some form, on any database.
  const hasForms = !isArray && (maker === "timestamp" || maker === "boolean");
  const needsSample = hasForms && (!isSame || !!column.needsSample);
  return { ...column, declaration: isSame ? declaration : { maker, isArray }, needsSample, isChosen: true };
}

/** Gives each column the maker that `types` has for it, or else for its type, or else for the type of its items. */
export function overrideTypes(
  tables: readonly ExportedTable[],
  types: Readonly<Record<string, string>>,
): ExportedTable[] {
  const keys = Object.keys(types), unused = new Set(keys);

  function makerFor(names: readonly string[], fold = (name: string): string => name): string | undefined {
    const matching = names.flatMap((name) => keys.filter((key) => name && fold(key) === fold(name)));
    for (const key of matching) unused.delete(key);
    return matching.length ? types[matching[0]!] : undefined;
  }

  function override(table: CatalogTable, column: CatalogColumn): CatalogColumn {
    const own = makerFor(namesOf(table).map((name) => `${name}.${column.name}`));
    const ofType = makerFor(column.typeNames, foldType), ofItems = makerFor(column.itemTypeNames ?? [], foldType);
    const whole = own ?? ofType;
    if (whole) return withMaker(column, whole, false);
    if (!ofItems) return column;
    return /^(json|blob|column)$/.test(ofItems) ? withMaker(column, "column", false) : withMaker(column, ofItems, true);
  }

  const overridden = tables.map((table) => ({ ...table, columns: table.columns.map((each) => override(table, each)) }));
  if (!unused.size) return overridden;
  throw matchesNothing(
    "types",
    [...unused],
    "give a type that some column has, or table.column in the database's names",
  );
}
