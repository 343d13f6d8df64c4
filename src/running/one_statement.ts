import { closingQuote } from "../core/closing_quote.ts";
import { InvalidSqlError } from "../core/errors.ts";
import type { Driver } from "../drivers/driver.ts";

/**
 * Strings, quoted names and comments. Of a string in which a backslash escapes (any in MySQL, elsewhere one after an E)
 * they match only the opening: on a very long one a pattern gives up, on Bun without an error.
 */
const MYSQL_TEXT = /(?<opening>['"])|`[^`]*`|(?:--\s|#).*|\/\*[^]*?\*\//g;
const STANDARD_TEXT =
  /(?<opening>\be')|'[^']*'|"[^"]*"|`[^`]*`|--.*|\/\*[^]*?\*\/|(?<tag>\$(?:[a-z_]\w*)?\$)[^]*?\k<tag>/gi;

/** Where the string with escapes that opens at `start` ends, if it is closed. A doubled quote does not close it. */
function endOfString(sql: string, start: number): number | undefined {
  let end = closingQuote(sql, start) + 1;
  while (sql[end] === sql[start]) end = closingQuote(sql, end) + 1;
  return end <= sql.length ? end : undefined;
}

/** `sql` with a space for each string, quoted name and comment. */
function codeOf(sql: string, dialect: Driver["dialect"]): string {
  const text = new RegExp(dialect === "mysql" ? MYSQL_TEXT : STANDARD_TEXT);
  let code = "", at = 0;
  for (let found = text.exec(sql); found; found = text.exec(sql)) {
    const end = found.groups?.opening ? endOfString(sql, text.lastIndex - 1) : text.lastIndex;
    if (end === undefined) continue;
    code += `${sql.slice(at, found.index)} `;
    at = text.lastIndex = end;
  }
  return code + sql.slice(at);
}

/** Throws if `sql` holds a second statement, which some drivers would skip and others run. */
export function expectOneStatement(sql: string, dialect: Driver["dialect"]): void {
  if (!sql.includes(";")) return;
  const code = codeOf(sql, dialect)
    // The body of a trigger or a routine has semicolons of its own.
    .replace(/^\s*(create\b[^;]*?\b(trigger|procedure|function|event)|begin not atomic)\b[^]*\bend\b/i, " ");
  if (/;\s*[^\s;]/.test(code)) {
    throw new InvalidSqlError("Cannot run several statements at once: give each its own call");
  }
}
