/** Finds the stored form of the columns whose type does not tell it. */

import { QueryError } from "../core/errors.ts";
import { enclose } from "../core/spelling.ts";
import { sql } from "../expressions/fragment.ts";
import type { Ask, CatalogColumn, CatalogTable, Declaration, ExportedTable } from "./catalog.ts";
import type { Previous } from "./previous.ts";
import { declarationFor, isStoredForm } from "./stored_forms.ts";

/** How many values are read from each end of a table. A form that changed over the years shows at one or the other. */
const SAMPLE_SIZE = 500;

/** Longer than any timestamp. */
const MOST_CHARACTERS = 64;

/** The first and last values of a column that are not null, as text. A view has no ends, so it gives its first only. */
async function readSample(ask: Ask, dialect: string, table: CatalogTable, column: string): Promise<string[]> {
  const quote = (name: string): string => enclose(dialect === "postgres" ? '"' : "`", name);
  const { schema = dialect === "sqlite" ? "main" : undefined, storageOrder = [] } = table;
  const source = (schema ? quote(schema) + "." : "") + quote(table.name), value = quote(column);
  // Bytes need not be valid text.
  const printable = dialect === "sqlite" ? `iif(typeof(${value}) = 'blob', '', ${value})` : value;
  const text = `substr(cast(${printable} as ${dialect === "mysql" ? "char" : "text"}), 1, ${MOST_CHARACTERS})`;

  async function readEnd(direction: string): Promise<string[]> {
    const keys = storageOrder.map((key) => `${quote(key)} ${direction}`);
    const order = keys.length ? ` order by ${keys.join(", ")}` : "";
    const rows = await ask(
      sql.raw(`select ${text} as _sample from ${source} where ${value} is not null${order} limit ${SAMPLE_SIZE}`),
    );
    return rows.flat();
  }

  const first = await readEnd("asc");
  return first.length === SAMPLE_SIZE && storageOrder.length ? first.concat(await readEnd("desc")) : first;
}

/** A value such as the column's default would store, where that is plain to see. */
function sampleOfDefault({ defaultSql }: CatalogColumn): string[] {
  const text = defaultSql?.replace(/\s/g, "") ?? "";
  const [clock, inMilliseconds] = /^(?:unixepoch\((?:'now')?\)|strftime\('%s','now'\))(\*1000)?$/i.exec(text) ?? [];
  if (clock) return [inMilliseconds ? "1700000000000" : "1700000000"];
  return /^'(\w+)'$/.exec(text)?.slice(1) ?? [];
}

/** Whether sampling a column of `maker` could have given `earlier`. If not, its type or its entry in `types` has changed. */
function couldBeSampled(maker: string, earlier: Declaration): boolean {
  if (earlier.maker === "column") return !!earlier.note?.includes(`${maker}()`);
  const isSameKind = earlier.maker === maker || maker === "date" && earlier.maker === "timestamp";
  return isSameKind && isStoredForm(earlier);
}

/** `found`, as far as the user's choice of a maker allows it. */
function fitted(dialect: string, { isChosen, declaration: { maker } }: CatalogColumn, found: Declaration): Declaration {
  if (!isChosen) return found;
  // PostgreSQL takes no true or false for a column that is not its own boolean.
  const digits = dialect === "postgres" && maker === "boolean" ? [1, 0] : undefined;
  return { ...found, maker, storedAs: found.storedAs ?? digits };
}

/** Gives `table` with each stored form taken from its rows, or else from the previous source, or else from its default. */
export async function declareForms(
  ask: Ask,
  dialect: string,
  table: ExportedTable,
  previous: Previous,
): Promise<ExportedTable> {
  async function declare(column: CatalogColumn): Promise<Declaration> {
    const { maker } = column.declaration;
    const sample = await readSample(ask, dialect, table, column.name).catch((error) => {
      // A view may call a function, or use a collation, that only its own application defines.
      if (!table.storageOrder?.length && error instanceof QueryError && error.kind === "other") return [];
      throw error;
    });
    if (sample.length) return declarationFor(maker, sample);
    const earlier = previous(table, column.name);
    if (earlier && couldBeSampled(maker, earlier)) return earlier;
    const ofDefault = sampleOfDefault(column);
    const guessed = ofDefault.length ? declarationFor(maker, ofDefault) : undefined;
    return guessed?.storedAs ? guessed : column.declaration;
  }

  const columns: CatalogColumn[] = [];
  for (const column of table.columns) {
    columns.push(
      column.needsSample ? { ...column, declaration: fitted(dialect, column, await declare(column)) } : column,
    );
  }
  return { ...table, columns };
}
