/** Times contenders against each other. */
import process from "node:process";

/** With `--quick`, every part takes fewer samples or smaller sizes: enough to see that it works. */
export const QUICK: boolean = process.argv.includes("--quick");

/** Makes `calls` calls, and gives the milliseconds that they took. */
export type Lap = (calls: number) => number | Promise<number>;

/** The middle sample. */
export function median(samples: number[]): number {
  const sorted = samples.toSorted((a, b) => a - b),
    middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}

/** Runs `lap` for `ms`, and gives how many calls, a multiple of `step`, then fill `lapMs`. */
export async function warmUp(
  lap: Lap,
  ms: number,
  lapMs: number,
  step: number,
): Promise<number> {
  let calls = step;
  for (let spent = 0; spent < ms;) {
    const took = await lap(calls);
    spent += took;
    calls = step * Math.ceil(Math.min(lapMs / took, 4) * calls / step);
  }
  return calls;
}

/**
 * Takes one sample from each contender in every round, and gives each one's samples. The order is shuffled, so that
 * none always inherits the same neighbour's garbage.
 */
export async function interleave<Sample>(
  samplers: (() => Sample | Promise<Sample>)[],
  rounds: number,
): Promise<Sample[][]> {
  const contenders = samplers.map((sample) => ({
    sample,
    samples: [] as Sample[],
  }));
  for (let round = 0; round < rounds; round++) {
    const waiting = [...contenders];
    while (waiting.length) {
      const { sample, samples } = waiting.splice(
        Math.floor(Math.random() * waiting.length),
        1,
      )[0]!;
      samples.push(await sample());
    }
  }
  return contenders.map(({ samples }) => samples);
}

/** Warms each contender up, and gives the function that races them for each one's median milliseconds a call. */
export async function prepareRace(
  laps: Lap[],
  step = 1,
): Promise<() => Promise<number[]>> {
  const [warmMs, lapMs, rounds] = QUICK ? [80, 5, 9] : [250, 15, 25];
  const samplers: (() => Promise<number>)[] = [];
  for (const lap of laps) {
    const calls = await warmUp(lap, warmMs, lapMs, step);
    samplers.push(async () => await lap(calls) / calls);
  }
  return async () => (await interleave(samplers, rounds)).map(median);
}
