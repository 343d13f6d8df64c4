/** Finds its way around a SQLite statement, for the adapters that must rewrite one. */

/** A string, a name in any of its quotes, a comment, a word, a placeholder, or any other single character. */
const TOKEN = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[^]*?\*\/|[\w$\u0080-\uffff]+|\?\d*|\S/g;

const WRITES = ["insert", "update", "delete", "replace"];

interface Token {
  /** In lower case. */
  readonly text: string;
  readonly start: number;
}

/** The tokens that stand outside all parentheses, without comments. */
function* outerTokens(sql: string): Generator<Token> {
  let depth = 0;
  for (const { 0: text, index } of sql.matchAll(TOKEN)) {
    if (text === "(") depth++;
    else if (text === ")") depth--;
    else if (depth === 0 && !/^(--|\/\*)/.test(text)) yield { text: text.toLowerCase(), start: index! };
  }
}

/** The keyword that says what a statement does: its first, or the one after its common table expressions. */
export function verbOf(sql: string): string {
  let inWithClause = false;
  for (const { text } of outerTokens(sql)) {
    if (text === "with") inWithClause = true;
    else if (!inWithClause || text === "select" || text === "values" || WRITES.includes(text)) return text;
  }
  return "";
}

/** Whether a statement inserts, updates or deletes rows. */
export function changesRows(sql: string): boolean {
  return WRITES.includes(verbOf(sql));
}

/** Whether a statement begins or ends a transaction or a savepoint. */
export function controlsTransaction(sql: string): boolean {
  return ["begin", "commit", "end", "rollback", "savepoint", "release"].includes(verbOf(sql));
}

/** Cuts a write into the text before its `returning`, and the items after it. Gives `undefined` if it has none. */
export function splitReturning(sql: string): { write: string; items: string[] } | undefined {
  const tokens = [...outerTokens(sql)];
  const keyword = tokens.find(({ text }) => text === "returning");
  if (!keyword) return undefined;
  const separators = [keyword, ...tokens.filter(({ text, start }) => text === "," && start > keyword.start)];
  const items = separators.map(({ text, start }, at) => sql.slice(start + text.length, separators[at + 1]?.start));
  return { write: sql.slice(0, keyword.start), items };
}

/** Replaces each `?` by what `spell` gives for its position, which counts from 0. */
export function replacePlaceholders(sql: string, spell: (position: number) => string): string {
  let position = 0;
  return sql.replace(TOKEN, (token) => token === "?" ? spell(position++) : token);
}
