import { hash } from "./hash.ts";
import { exactIso } from "./microseconds.ts";

/** `text` between two of `mark`, with every `mark` inside it doubled. */
export function enclose(mark: string, text: string): string {
  return mark + (text.includes(mark) ? text.replaceAll(mark, mark + mark) : text) + mark;
}

/** `alias` within 63 bytes. PostgreSQL would cut a longer one, which could make two the same. */
export function shorten(alias: string): string {
  if (alias.length < 22 || new TextEncoder().encode(alias).length < 64) return alias;
  return [...alias].slice(0, 12).join("") + "_" + hash(alias);
}

/** An instant in UTC as `YYYY-MM-DD HH:MM:SS`, with three or six more digits unless those are zero. */
export function utcClock(date: Date): string {
  const iso = exactIso(date);
  return iso.slice(0, 10) + " " + iso.slice(11, iso.endsWith(".000Z") ? -5 : -1);
}

/** An instant in UTC as `YYYY-MM-DD HH:MM:SS.SSSSSS`. */
export function microsecondClock(date: Date): string {
  return exactIso(date).slice(0, -1).replace("T", " ").padEnd(26, "0");
}

/** Bytes as lower-case hexadecimal. */
export function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** The bytes that {@link hex} wrote. */
export function unhex(digits: string): Uint8Array {
  const bytes = new Uint8Array(digits.length >> 1);
  const digit = (code: number): number => (code & 15) + 9 * (code >> 6);
  for (let i = 0; i < bytes.length; i++) {
    bytes[i] = digit(digits.charCodeAt(2 * i)) << 4 | digit(digits.charCodeAt(2 * i + 1));
  }
  return bytes;
}
