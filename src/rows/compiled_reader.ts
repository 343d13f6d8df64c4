import { ignore } from "../core/ignore.ts";
import { statementCache } from "../core/statement_cache.ts";
import type { ResultColumn } from "../statements/select/derived.ts";
import type { Row } from "./objects.ts";

/** Makes an object of each row, or gives `undefined` on meeting a cell that is not yet a value of its column's type. */
export type CompiledReader = (rows: unknown[][]) => Row[] | undefined;

/** From how many rows on compiling pays for itself. */
export const MANY_ROWS = 200;

/** For the kinds that most drivers give ready: the test of a cell `c`. */
const TESTS: Readonly<Record<string, string>> = {
  text: 'typeof c==="string"',
  integer: "Number.isSafeInteger(c)",
  real: "Number.isFinite(c)",
};

/** Whether the compiled reader tests this column's cells. Those of any other must be decoded first. */
export function isTested({ like: { _type: type } }: ResultColumn): boolean {
  return !type.fromDatabase && !type.decoder && type.kind in TESTS;
}

function compile(body: string): CompiledReader {
  try {
    return new Function("rows", body) as CompiledReader;
  } catch {
    // A content security policy or a runtime may forbid it. The caller then reads the rows in the ordinary way.
    return () => undefined;
  }
}

const compiled = /* @__PURE__ */ statementCache(64, compile, ignore);

/**
 * Code that reads rows of just these columns: an engine makes an object literal several times faster than it sets keys
 * that it does not know. Its source holds no value, and a key only as a JSON string.
 */
export function compiledReader(columns: readonly ResultColumn[]): CompiledReader {
  let tests = "", fields = "";
  columns.forEach((column, at) => {
    const key = JSON.stringify(column.output._rowKey), orNull = column.nullable ? "&&c!==null" : "";
    if (isTested(column)) tests += `c=row[${at}];if(!(${TESTS[column.like._type.kind]})${orNull})return;`;
    // Unless it is computed, this one key sets the prototype.
    fields += `${key === '"__proto__"' ? `[${key}]` : key}:row[${at}],`;
  });
  return compiled(
    `const all=Array(rows.length);for(let r=0,c;r<rows.length;r++){const row=rows[r];${tests}all[r]={${fields}}}return all`,
  );
}
