import type { Fragment } from "../expressions/fragment.ts";

/** A column, in the same words for every database. */
export interface CatalogColumn {
  readonly name: string;
  /** The database's name for its type, or nothing where it does not know. */
  readonly type: string;
  /** An enum's labels, in their order. */
  readonly labels?: readonly string[] | null | undefined;
  readonly primaryKey: boolean;
  readonly nullable: boolean;
  /** The database fills it: an identity, a default or a computed value. */
  readonly generated: boolean;
  readonly comment?: string | null;
}

/** A table or a view. It has no columns when the database cannot say what they are. */
export interface CatalogTable {
  /** Absent where the table is to be found through the connection's own database. */
  readonly schema: string | undefined;
  readonly name: string;
  /** It is in the schema that most people never name: `public`, the current database or `main`. */
  readonly home: boolean;
  readonly comment?: string | null;
  readonly columns: readonly CatalogColumn[];
}

/** Runs a query, and gives the cells of its rows. */
export type Ask = (query: Fragment) => Promise<string[][]>;

/** Reads the tables of one schema or, given none, those that the database's users would expect. */
export type CatalogReader = (ask: Ask, schema: string | undefined) => Promise<CatalogTable[]>;

/** Runs a query whose one cell is JSON cast to text, which every driver hands over unchanged. */
export async function askJson<Row>(ask: Ask, query: Fragment): Promise<Row[]> {
  return (await ask(query)).map(([text]) => JSON.parse(text!));
}
