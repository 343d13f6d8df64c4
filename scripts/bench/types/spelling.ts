/** A table's columns: name, type, and whether it is nullable. Each table also has one column that no other has. */
export type Column = [name: string, type: "integer" | "text" | "boolean" | "timestamp", nullable: boolean];

/** The queries. The result type of each is declared apart, so that all libraries must infer the same rows. */
export type Kind =
  | "lookUp"
  | "search"
  | "join"
  | "report"
  | "subquery"
  | "insert"
  | "update"
  | "delete";

/** How one library writes the program that is type-checked. */
export interface Spelling {
  /** The imports and the declaration of `db`. */
  head: string;
  /** Declares the tables, whose `id` is a generated primary key. */
  schema(tables: [name: string, columns: Column[]][]): string;
  /** Each gives an expression to await, on table `t` and its child `c`, in terms of `id`, `name` and `form`. */
  queries: Record<Kind, (t: string, c: string) => string>;
}
