/** Letter case on SQLite, whose `lower` and `like` know only ASCII. */

import type { Wrapper } from "../core/kinds/kind.ts";

/** The capitals that are not the `toUpperCase` of their small letter, and the final sigma. */
const IRREGULAR = "ςẞ\u212b\u2126ϴǅǈǋǲᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾼῌῼ";

/** Before 3.46, SQLite's parser runs out of stack at about thirty nested calls, the statement's own included. */
const MOST_NESTED = 12;

const NOT_ASCII = /[^\p{ASCII}]/gu;

/** The one small letter for `letter`. The dotted capital I has two code points as a small letter, and keeps the first. */
function foldLetter(letter: string): string {
  return letter === "ς" ? "σ" : [...letter.toLowerCase()][0]!;
}

/** `text` with every letter outside ASCII in lower case. */
export function foldText(text: string): string {
  return text.replace(NOT_ASCII, foldLetter);
}

/** Every other way to write a letter of `texts` that is outside ASCII. */
function variantsIn(texts: readonly string[]): string[] {
  const variants = new Set<string>();
  for (const letter of new Set(texts.join("").match(NOT_ASCII))) {
    const small = foldLetter(letter);
    for (const other of [letter, small.toUpperCase(), ...IRREGULAR]) {
      if (other !== small && [...other].length === 1 && foldLetter(other) === small) variants.add(other);
    }
  }
  return [...variants];
}

/** The SQL that folds as much of a column's text as it takes to compare it with `texts`, once those are folded. */
export function foldingFor(texts: readonly string[]): Wrapper {
  const variants = variantsIn(texts), { length } = variants;
  if (length <= MOST_NESTED) {
    return (text) =>
      variants.reduce((inner, letter) => `replace(${inner}, '${letter}', '${foldLetter(letter)}')`, `lower(${text})`);
  }
  const nth = (letters: string[]): string => `substr('${letters.join("")}', _done + 1, 1)`;
  const step = `replace(_text, ${nth(variants)}, ${nth(variants.map(foldLetter))})`;
  return (text) =>
    `(with recursive _folded(_done, _text) as (select 0, lower(${text}) union all ` +
    `select _done + 1, ${step} from _folded where _done < ${length}) select _text from _folded where _done = ${length})`;
}
