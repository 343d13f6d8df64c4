/** Writes the program that is type-checked. */
import { listOf } from "../support/people.ts";
import type { Column, Kind, Spelling } from "./spelling.ts";

const COLUMNS: Column[] = [
  ["parent", "integer", false],
  ["name", "text", false],
  ["status", "text", false],
  ["note", "text", true],
  ["amount", "integer", false],
  ["active", "boolean", false],
  ["created", "timestamp", false],
  ["closed", "timestamp", true],
];

/** The row that each query must give, if it gives rows. */
const ROWS: Record<Kind, string | undefined> = {
  lookUp: "{ id: number; name: string; note: string | null; active: boolean; created: Date }",
  search: "{ id: number; name: string; note: string | null }",
  join: "{ id: number; name: string; status: string | null }",
  report: "{ status: string; total: number }",
  subquery: "{ id: number; name: string }",
  insert: "{ id: number }",
  update: undefined,
  delete: undefined,
};

/**
 * Gives `queries` functions over `tables` tables, the kinds taken in turn. With `wrong`, each row is declared with
 * one wrong type and the compiler is told to expect that error, which types that had become `any` would not give.
 */
export function programOf(spelling: Spelling, tables: number, queries: number, wrong = false): string {
  const kinds = Object.keys(ROWS) as Kind[], nameOf = (at: number): string => `table${at % tables}`;
  const functions = listOf(queries, (at) => {
    const kind = kinds[at % kinds.length]!, row = ROWS[kind];
    const result = row ? `${wrong ? row.replace("number", "string") : row}[]` : "void";
    return `
      export async function query${at}(id: number, name: string, form: Form): Promise<${result}> {
        const result = await ${spelling.queries[kind](nameOf(at), nameOf(at + 1))};
        ${row && wrong ? "// @ts-expect-error" : ""}
        ${row ? "return result;" : ""}
      }`;
  });
  return [
    spelling.head,
    "interface Form { name?: string; least?: number; active?: boolean }",
    spelling.schema(listOf(tables, (at) => [nameOf(at), [...COLUMNS, [`extra${at}`, "text", true]]])),
    ...functions,
  ].join("\n");
}
