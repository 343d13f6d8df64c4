import type { Dialect } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { Expression } from "../core/expression.ts";
import { asSubquery, asWrite } from "../core/query.ts";
import { renameIfAlike } from "../core/resolve.ts";
import type { Writer } from "../core/writer.ts";
import { isCriterion } from "../criteria/predicate.ts";
import { Relation } from "../schema/relation.ts";

/** Writes a fragment: its `strings`, with each of `operands` between two of them. */
export function writeFragment(outer: Writer, strings: readonly string[], operands: readonly unknown[]): string {
  outer.output.hasEffects = true;
  // The tables that a fragment names are its FROM.
  const relations = [...new Set(operands.filter((each) => each instanceof Relation))];
  const entries = relations.map((relation, at) => relation.enter(outer, relation.alias, at));
  const qualifies = !!outer.scope || entries.length > 1;
  const w = entries.length ? outer.within({ parent: outer.scope, entries, qualifies }) : outer;
  entries.forEach((entry, at) => entries.slice(0, at).forEach((earlier) => renameIfAlike(w, entry, earlier)));
  let text = strings[0]!;
  operands.forEach((each, i) => {
    const before = strings[i]!, after = strings[i + 1]!;
    const piece = each instanceof Relation
      ? each.write(each.lateral ? w : outer, entries[relations.indexOf(each)]!)
      : writePiece(w, each, before, after);
    // A negative constant after a minus sign would start a comment.
    text += (text.endsWith("-") && piece[0] === "-" ? " " : "") + piece + after;
  });
  return endsInComment(strings.join(" "), w.dialect) ? text + "\n" : text;
}

/** Whether a comment runs to the end of `text`, and so would swallow the rest of the statement. */
function endsInComment(text: string, dialect: Dialect): boolean {
  if (!/--|#/.test(text)) return false;
  const code = text.replace(/'[^'\n]*'|"[^"\n]*"|`[^`\n]*`|(--.*)/g, "$1");
  const lastLine = code.slice(code.lastIndexOf("\n") + 1);
  return lastLine.includes("--") || dialect.id === "mysql" && lastLine.includes("#");
}

/** What stands before a subquery's own parenthesis. Any other word is a function, whose argument needs a second pair. */
const BEFORE_SUBQUERY = /^(|in|exists|any|all|some|as|from|join|array|lateral|and|or|not|select|where)$/i;

function writePiece(w: Writer, piece: unknown, before: string, after: string): string {
  if (piece instanceof Expression) return piece._write(w);
  if (isCriterion(piece)) {
    const written = piece._write(w);
    if (written) return `(${written.text})`;
    throw new InvalidSqlError("Cannot write a criterion whose conditions all dropped into a fragment: use where");
  }
  const write = asWrite(piece);
  if (write) return write._write(w);
  const select = asSubquery(piece)!._write(w), tail = before.slice(-40);
  // A select is parenthesised, unless the text has done that or it is the rest of the statement.
  const opening = /(\w*)\s*\(\s*$/.exec(tail);
  const enclosed = opening && /^\s*\)/.test(after) && BEFORE_SUBQUERY.test(opening[1]!);
  return enclosed || /(\bas|^\s*explain[\w ]*)\s*$/i.test(tail) && !after.trim() ? select : `(${select})`;
}
