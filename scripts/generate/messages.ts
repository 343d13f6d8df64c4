/** Keeps passwords out of what the command prints. */

/** A failure whose message was written here, and repeats no argument but through {@link shown}. */
export class Refusal extends Error {}

/** Whether `text` could be a connection string of any form, however mistyped. A drive letter's colon is harmless. */
function mayHoldPassword(text: string): boolean {
  return /[:=]/.test(text.replace(/^[a-z]:[\\/]/i, ""));
}

/** An argument as a message may show it. */
export function shown(text: string): string {
  return mayHoldPassword(text) ? "(not shown, in case it holds a password)" : `"${text}"`;
}

/** `text` with its percent escapes undone, unless one of them is malformed. */
export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Someone else's message, without the passwords that any of `urls` holds, before its host or as a parameter. */
export function withoutPasswords(message: string, urls: readonly string[]): string {
  const found = urls.flatMap((url) => [
    ...url.matchAll(/\/\/[^:]*:(.+)@/gs),
    ...url.matchAll(/(?:pass|pwd|token)\w*=([^&]+)/gi),
  ]);
  const spellings = found.flatMap(([, secret]) => [secret!, decoded(secret!), decoded(secret!.replaceAll("+", " "))]);
  return spellings.sort((a, b) => b.length - a.length).reduce((text, each) => text.replaceAll(each, "***"), message);
}
