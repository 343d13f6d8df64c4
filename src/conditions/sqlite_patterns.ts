/** Cloudflare D1 refuses a pattern of over 50 bytes. One that only looks for a piece of text needs no LIKE. */

import { wrap } from "../core/conversion.ts";
import type { Expression } from "../core/expression.ts";
import type { Writer } from "../core/writer.ts";
import { foldText } from "./sqlite_folding.ts";
import { writeTextSubject, writeTextValue } from "./text_operands.ts";

const MOST_BYTES = 50;

/** As LIKE does: it ignores the case of ASCII letters, unless a pragma says otherwise. */
function asLikeFolds(text: string): string {
  return `iif('a' like 'A', lower(${text}), cast(${text} as text))`;
}

/** Writes the test for a long `pattern` whose only wildcards are `%` at its ends. For any other it gives `undefined`. */
export function writeLongPattern(w: Writer, target: Expression, pattern: string, fold: boolean): string | undefined {
  if (new TextEncoder().encode(fold ? foldText(pattern) : pattern).length <= MOST_BYTES) return undefined;
  const tokens: string[] = pattern.match(/\\.|%+|./gsu)!;
  const openStart = tokens[0]![0] === "%" && !!tokens.shift(), openEnd = tokens.at(-1)?.[0] === "%" && !!tokens.pop();
  if (tokens.some((token) => token[0] === "%" || token === "_" || token === "\\")) return undefined;
  const piece = tokens.map((token) => token[0] === "\\" ? token.slice(1) : token).join("");

  const wrapper = fold ? undefined : asLikeFolds;
  const text = wrap(wrapper, () => writeTextSubject(w, target, fold ? [piece] : undefined));
  const sought = wrap(wrapper, () => writeTextValue(w, target, piece, fold));
  if (openEnd || !piece) return `instr(${text}, ${sought}) ${openStart ? "> 0" : "= 1"}`;
  return `${openStart ? `substr(${text}, -${tokens.length})` : text} = ${sought}`;
}
