/**
 * Where the quote at `start` is closed, in text in which a backslash escapes: at or past the end if it never is. It is
 * scanned by hand, since on very long text a pattern gives up, on Bun without an error.
 */
export function closingQuote(text: string, start: number): number {
  const quote = text[start];
  let at = start + 1;
  while (at < text.length && text[at] !== quote) at += text[at] === "\\" ? 2 : 1;
  return at;
}
