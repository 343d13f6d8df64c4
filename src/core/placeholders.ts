/** How many numbered placeholders are kept, so that no render spells them anew. */
const KEPT = 4096;

const NUMBERED = [""];

/** For each separator, all the kept placeholders with it between them. */
const SEQUENCES: Record<string, string> = {};

/** For text that is kept: reading it makes the runtime join its pieces now, and not again in every statement. */
export function flattened(text: string): string {
  text.charCodeAt(0);
  return text;
}

/** The placeholder `$index`. */
export function numbered(index: number): string {
  if (index === NUMBERED.length && index < KEPT) NUMBERED.push(flattened("$" + index));
  return NUMBERED[index] ?? "$" + index;
}

/** `$first` to `$last`, cut from one kept string. */
function sequence(first: number, last: number, separator: string): string {
  const all = SEQUENCES[separator] ??= Array.from({ length: KEPT }, (_, i) => "$" + (i + 1)).join(separator);
  return all.slice(offsetOf(first, separator), offsetOf(last + 1, separator) - separator.length);
}

function offsetOf(index: number, separator: string): number {
  const extraDigits = Math.max(0, index - 10) + Math.max(0, index - 100) + Math.max(0, index - 1000);
  return (index - 1) * (2 + separator.length) + extraDigits;
}

/**
 * Joins what `write` gives for each of `count` items, where `bound` values came before them. As long as each item is
 * just the next numbered placeholder there is nothing to join, which is most of the cost of a long list.
 */
export function writeList(bound: number, count: number, separator: string, write: (at: number) => string): string {
  let at = 0, text = write(0);
  while (text === NUMBERED[bound + at + 1]) {
    if (++at === count) return sequence(bound + 1, bound + at, separator);
    text = write(at);
  }
  const pieces = at ? [sequence(bound + 1, bound + at, separator), text] : [text];
  while (++at < count) pieces.push(write(at));
  return pieces.join(separator);
}
