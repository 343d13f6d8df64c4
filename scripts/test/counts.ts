/** Reads how many tests passed from what a runner printed. */
import type { Outcome } from "./command.ts";

/** How many tests ended in each way. */
export interface Counts {
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
}

/** A program that runs tests. */
export type Runner = "deno" | "bun" | "node";

/** For each count, the summary lines whose numbers add up to it. */
const SUMMARIES: Record<Runner, Record<keyof Counts, RegExp[]>> = {
  deno: {
    passed: [/^(?:ok|FAILED) \| (\d+) passed/gm],
    failed: [/^(?:ok|FAILED) \|.* (\d+) failed/gm],
    skipped: [/^(?:ok|FAILED) \|.* (\d+) ignored/gm],
  },
  bun: { passed: [/^ *(\d+) pass$/gm], failed: [/^ *(\d+) fail$/gm], skipped: [/^ *(\d+) skip$/gm] },
  node: {
    passed: [/^ℹ pass (\d+)$/gm],
    failed: [/^ℹ fail (\d+)$/gm, /^ℹ cancelled (\d+)$/gm],
    skipped: [/^ℹ skipped (\d+)$/gm],
  },
};

/** Counts a run. One that printed no count, or exited with an error that no test accounts for, has one failure. */
export function countsOf(runner: Runner, { ok, output }: Pick<Outcome, "ok" | "output">): Counts {
  const summary = SUMMARIES[runner];
  // A test may itself print something that looks like a summary, but never last.
  const last = (line: RegExp): string | undefined => [...output.matchAll(line)].at(-1)?.[1];
  const read = (lines: RegExp[]): number => lines.reduce((sum, line) => sum + Number(last(line) ?? 0), 0);
  const sound = ok && summary.passed.every((line) => last(line) !== undefined);
  return {
    passed: read(summary.passed),
    failed: read(summary.failed) || (sound ? 0 : 1),
    skipped: read(summary.skipped),
  };
}

/** Adds counts up. */
export function total(all: readonly Counts[]): Counts {
  const sum = (key: keyof Counts): number => all.reduce((sum, counts) => sum + counts[key], 0);
  return { passed: sum("passed"), failed: sum("failed"), skipped: sum("skipped") };
}
