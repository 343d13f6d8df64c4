/**
 * Eleven characters that stand for `text`: two 32-bit multiplicative hashes, cut to 53 bits. It detects accidents and
 * is no signature. Stored page cursors hold its output, so it must never change.
 */
export function hash(text: string): string {
  let low = 0x811c9dc5, high = 0x9e3779b9;
  for (let i = 0; i < text.length; i++) {
    low = Math.imul(low ^ text.charCodeAt(i), 0x01000193);
    high = Math.imul(high ^ low ^ (high >>> 15), 0x85ebca6b);
  }
  return ((high >>> 11) * 2 ** 32 + (low >>> 0)).toString(36).padStart(11, "0");
}
