/** What a statement's names can refer to. `resolve.ts` decides which of these one does. */

/** What a scope needs to know of a column. */
export interface ColumnIdentity {
  /** The table that the column belongs to. */
  readonly owner: { readonly label: string } | undefined;
  readonly name: string;
}

/** What a scope needs to know of a table, or of anything else that stands in a FROM. */
export interface ScopeMember {
  /** It is a select that was given bare, and so has no columns of its own to be read by. */
  readonly bare?: boolean;
  /** It is a derived table or a common table expression, whose name is only the statement's own. */
  readonly local?: boolean;
  /** The common table expression that it reads. */
  readonly common?: CommonTable;
  /** On a select that does not offer `column`: whether it may have computed one of that name from the column's table. */
  mayCompute?(column: ColumnIdentity): boolean;
  /** On a select: whether it selects `column` under the column's own name. */
  offers?(column: ColumnIdentity): boolean;
}

/** A table or subquery of a FROM, as one render sees it. */
export interface ScopeEntry {
  readonly owner: ScopeMember;
  /** The alias that the user gave it, if any. */
  readonly alias: string | undefined;
  /** The name of the table that it reads, ready to write. A subquery has none. */
  readonly name: string;
  /** What stands before its columns. Where that is not its name, the FROM writes it as an alias. */
  readonly qualifier: string;
}

/** A common table expression, as a scope knows it. */
export interface CommonTable {
  readonly name: string;
  /** It is an insert, an update or a delete. */
  readonly writes: boolean;
}

/** A common table expression that a WITH has named. */
export interface Declaration {
  readonly table: CommonTable;
  /** The name that it goes by, ready to write. */
  readonly name: string;
  /** False where its name is taken but it cannot be read, as when it comes later in the WITH that is being written. */
  readonly readable: boolean;
}

/** The tables that one query's columns may come from. */
export interface Scope {
  readonly parent: Scope | undefined;
  readonly entries: readonly ScopeEntry[];
  /** Whether columns are qualified even when their table has no alias. */
  readonly qualifies: boolean;
  /** What a WITH declares here. */
  readonly declarations?: readonly Declaration[];
  /** The error for a column of an enclosing query, where the database cannot see those. */
  readonly barrier?: () => Error;
}
