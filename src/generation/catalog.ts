import type { Fragment } from "../expressions/fragment.ts";

/** How the source declares the values of a column. */
export interface Declaration {
  /** The name of the function that makes the column or, for an array, its items. */
  readonly maker: string;
  readonly isArray?: boolean;
  /** The labels of an `enumeration`, in their order. */
  readonly labels?: readonly string[];
  /** The argument of `withSqlType`. */
  readonly sqlType?: string | undefined;
  /** The arguments of `storedAs`. */
  readonly storedAs?: readonly (string | number)[] | undefined;
  /** What a reader should know beyond that, for the doc comment. */
  readonly note?: string | undefined;
}

/** A column, in the same words for every database. */
export interface CatalogColumn {
  readonly name: string;
  /** What the option `types` may call its type, the most exact name first. */
  readonly typeNames: readonly string[];
  /** The same for the items of an array. */
  readonly itemTypeNames?: readonly string[];
  readonly declaration: Declaration;
  /** Its values are timestamps or booleans in a form that its type does not tell. */
  readonly needsSample?: boolean;
  /** Its maker is the one that the option `types` gives. */
  readonly isChosen?: boolean;
  /** The SQL of its default, where that may tell the form. */
  readonly defaultSql?: string | null;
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
  /** The columns in whose order its rows are stored, so that both ends are quick to read. */
  readonly storageOrder?: readonly string[];
}

/** A table, and the name under which the source exports it. */
export interface ExportedTable extends CatalogTable {
  readonly exportName: string;
}

/** The name of a table after that of its schema, if it has one. */
export function qualifiedName({ schema, name }: Pick<CatalogTable, "schema" | "name">): string {
  return schema ? `${schema}.${name}` : name;
}

/** Runs a query, and gives the cells of its rows. */
export type Ask = (query: Fragment) => Promise<string[][]>;

/** Reads the tables of one schema or, given none, those that the database's users would expect. */
export type CatalogReader = (ask: Ask, schema: string | undefined) => Promise<CatalogTable[]>;

/** Runs a query whose one cell is JSON cast to text, which every driver hands over unchanged. */
export async function askJson<Row>(ask: Ask, query: Fragment): Promise<Row[]> {
  return (await ask(query)).map(([text]) => JSON.parse(text!));
}
