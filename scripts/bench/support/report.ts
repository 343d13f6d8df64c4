/** Prints results as Markdown, laid out as `deno fmt` would, so that they can be pasted into the docs. */

/** Prints a heading. */
export function heading(text: string): void {
  console.log(`### ${text}\n`);
}

/** Prints a paragraph. */
export function note(text: string): void {
  console.log(`${text}\n`);
}

/** Prints a table whose first row is the header. */
export function printTable(rows: string[][]): void {
  const [header = [], ...body] = rows;
  const widths = header.map((_, at) => Math.max(...rows.map((row) => row[at]?.length ?? 0)));
  const line = (row: string[]): string => `| ${widths.map((width, at) => (row[at] ?? "").padEnd(width)).join(" | ")} |`;
  note([header, widths.map((width) => "-".repeat(width)), ...body].map(line).join("\n"));
}

/** Writes a number with thousands separated. */
export function whole(value: number): string {
  return Math.round(value).toLocaleString("en-US");
}

/** Writes milliseconds to three digits, in the unit that suits them. */
export function duration(ms: number): string {
  const units: [number, string][] = [[1e3, "s"], [1, "ms"], [1e-3, "µs"]];
  const [size, unit] = units.find(([size]) => ms >= size) ?? [1e-6, "ns"];
  return `${(ms / size).toLocaleString("en-US", { maximumSignificantDigits: 3, minimumSignificantDigits: 3 })} ${unit}`;
}

/** Writes bytes in units of a million. */
export function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Writes a ratio. */
export function times(ratio: number): string {
  return `${ratio.toFixed(2)}×`;
}

/** Says on standard error if a target is missed, so that standard output holds only what the docs show. */
export function judge(target: string, met: boolean): void {
  if (!met) console.error(`Missed: ${target}`);
}
