import { InvalidValueError } from "../core/errors.ts";
import { unfit } from "../core/part.ts";
import type { Settings } from "../core/settings.ts";

const WHERE_KEY = "nonRenderingWhereClauseAllowed";
const LIST_KEY = "emptyListConditionRenderingAllowed";

/** Resolves Java's backslash escapes. The control characters that matter here are all white space. */
function unescape(text: string): string {
  return text.replace(
    /\\(?:u([\da-fA-F]{4})|([tnrf])|(.))/g,
    (_, code, control, other) => code ? String.fromCharCode(parseInt(code, 16)) : control ? " " : other,
  );
}

/** Whether a line ends in an odd number of backslashes, which continues it on the next. */
function continues(line: string): boolean {
  let end = line.length;
  while (line[end - 1] === "\\") end--;
  return (line.length - end) % 2 === 1;
}

/**
 * Gives the settings that the text of a `mybatis-dynamic-sql.properties` file names. An unknown key, or a value that is
 * no boolean, is an `InvalidValueError` that names the line.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { parseConfiguration } from "@dynamic-sql/core";
 *
 * const text = "# ours\nnonRenderingWhereClauseAllowed = TRUE\nemptyListConditionRenderingAllowed: false";
 * assertEquals(parseConfiguration(text), { nonRenderingWhereClauseAllowed: true, emptyList: "drop" });
 * ```
 */
export function parseConfiguration(text: string): Settings {
  if (typeof text !== "string") throw unfit("parseConfiguration", "the file's text", text);
  const settings: { -readonly [Key in keyof Settings]: Settings[Key] } = {};
  // Trimming also takes a byte-order mark.
  const lines = text.split(/\r\n?|\n/).map((line) => line.trimStart());
  for (let i = 0; i < lines.length; i++) {
    const number = i + 1;
    const refuse = (reason: string): Error =>
      new InvalidValueError(`Cannot read line ${number} of the configuration: ${reason}`);
    if (lines[i]!.includes("\0")) throw refuse("it looks like UTF-16, so save the file as UTF-8");
    if (/^($|[#!])/.test(lines[i]!)) continue;
    let line = "";
    while (continues(lines[i] ?? "")) line += lines[i++]!.slice(0, -1);
    line += lines[i] ?? "";
    const [head, written] = /^([^\s=:]*)\s*[=:]?/.exec(line)!;
    const key = unescape(written!), value = unescape(line.slice(head.length)).trim().toLowerCase();
    if (key !== WHERE_KEY && key !== LIST_KEY) {
      throw refuse(`the key "${key.slice(0, 60)}" is neither ${WHERE_KEY} nor ${LIST_KEY}`);
    }
    if (value !== "true" && value !== "false") throw refuse(`${key} must be true or false`);
    if (key === WHERE_KEY) settings[key] = value === "true";
    else settings.emptyList = value === "true" ? "error" : "drop";
  }
  return settings;
}
