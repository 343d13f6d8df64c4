/** A prepared statement takes memory in proportion to its text, so that is bounded as well as their number. */
const MOST_CHARACTERS = 1_000_000;

/** Gives what `open` made of a text. It keeps the `most` that were used last, and has the others closed. */
export function statementCache<Statement extends object>(
  most: number,
  open: (sql: string) => Statement,
  close: (statement: Statement) => void,
): (sql: string) => Statement {
  // A map keeps its keys in order, so the first is the one that was used longest ago.
  const kept = new Map<string, Statement>();
  let characters = 0, lastText: string, last: Statement;
  return (sql) => {
    if (sql === lastText) return last;
    const statement = kept.get(sql) ?? open(sql);
    if (!kept.delete(sql)) {
      characters += sql.length;
      for (const [text, oldest] of kept) {
        if (kept.size < most && characters <= MOST_CHARACTERS) break;
        kept.delete(text);
        characters -= text.length;
        close(oldest);
      }
    }
    kept.set(sql, statement);
    lastText = sql;
    return last = statement;
  };
}
