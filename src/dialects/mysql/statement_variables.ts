/** `text` with a variable set for it alone. MariaDB heeds only one such list, and Oracle MySQL skips the comment. */
export function withVariable(text: string, assignment: string): string {
  const start = /^(\/\*M! )?set statement /.exec(text)?.[0];
  return start
    ? `${start}${assignment}, ${text.slice(start.length)}`
    : `/*M! set statement ${assignment} for */ ${text}`;
}
