/** Lays statements and rows out for a terminal. */
import type { Rendered } from "@dynamic-sql/core";

/** Prints a heading. */
export function printTitle(title: string): void {
  console.log(`\n${title}\n${"=".repeat(title.length)}`);
}

/** Prints a labelled text, with its later lines under the first. */
export function printField(label: string, text: string): void {
  console.log(label.padEnd(8) + text.replaceAll("\n", "\n" + " ".repeat(8)));
}

/** Prints a statement, one clause a line, and its bound values. */
export function printStatement({ sql, values }: Rendered): void {
  printField("SQL", sql.replace(/ (from|join|where|group by|having|order by) /g, "\n$1 "));
  printField("Values", JSON.stringify(values));
}

/** Prints rows as a table, with numbers to the right. */
export function printRows(rows: readonly Record<string, unknown>[]): void {
  if (!rows.length) return printField("Rows", "none");
  const columns = Object.keys(rows[0]!).map((key) => {
    const cells = [key, ...rows.map((row) => String(row[key]))], width = Math.max(...cells.map((cell) => cell.length));
    const numeric = rows.some((row) => typeof row[key] === "number");
    return cells.map((cell) => numeric ? cell.padStart(width) : cell.padEnd(width)).toSpliced(1, 0, "-".repeat(width));
  });
  printField(
    "Rows",
    columns[0]!.map((_, line) => columns.map((cells) => cells[line]).join(" | ").trimEnd()).join("\n"),
  );
}
