/** Times contenders against each other. */
import process from "node:process";

/** With `--quick`, every part takes fewer samples or smaller sizes: enough to see that it works. */
export const QUICK: boolean = process.argv.includes("--quick");

/** With `--cpu`, the parts that wait for nothing count CPU time, which a busy machine disturbs less. */
export const now: () => number = process.argv.includes("--cpu") ? cpuMs : () => performance.now();

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Makes `calls` calls, and gives the milliseconds that they took. */
export type Lap = (calls: number) => number | Promise<number>;

/** The middle sample. */
export function median(samples: number[]): number {
  const sorted = samples.toSorted((a, b) => a - b), middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}

/** The mean that suits ratios and speeds. */
export function geometricMean(numbers: number[]): number {
  return numbers.reduce((product, each) => product * each) ** (1 / numbers.length);
}

/** Runs `lap` for `ms`, three times at least, and gives how many calls, a multiple of `step`, then fill `lapMs`. */
async function warmUp(lap: Lap, ms: number, lapMs: number, step: number): Promise<number> {
  let calls = step;
  for (let spent = 0, laps = 0; spent < ms || laps < 3; laps++) {
    const took = await lap(calls);
    spent += took;
    // It only grows, so that one stall cannot leave a contender with laps too short to fill the caches.
    calls = Math.max(calls, step * Math.floor(Math.min(lapMs / took, 4) * calls / step));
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
  const contenders = samplers.map((sample) => ({ sample, samples: [] as Sample[] }));
  for (let round = 0; round < rounds; round++) {
    const waiting = [...contenders];
    while (waiting.length) {
      const { sample, samples } = waiting.splice(Math.floor(Math.random() * waiting.length), 1)[0]!;
      samples.push(await sample());
    }
  }
  return contenders.map(({ samples }) => samples);
}

/**
 * Each contender's median, with every round first scaled to the pace of the median round. A shared machine changes its
 * speed from second to second, and plain medians could then come from rounds of different speeds.
 */
function pacedMedians(samples: number[][]): number[] {
  const paces = samples[0]!.map((_, round) => geometricMean(samples.map((own) => own[round]!))), usual = median(paces);
  return samples.map((own) => median(own.map((sample, round) => sample * usual / paces[round]!)));
}

/**
 * Warms each contender up for `warmMs`, and gives the function that races them for each one's median milliseconds a
 * call. A lap's calls are a multiple of `step`.
 */
export async function prepareRace(
  laps: Lap[],
  warmMs: number,
  step: number,
  rounds = 25,
): Promise<() => Promise<number[]>> {
  const lapMs = QUICK ? 5 : 15;
  const samplers: (() => Promise<number>)[] = [];
  for (const lap of laps) {
    const calls = await warmUp(lap, QUICK ? warmMs / 4 : warmMs, lapMs, step);
    samplers.push(async () => await lap(calls) / calls);
  }
  return async () => pacedMedians(await interleave(samplers, QUICK ? Math.min(9, rounds) : rounds));
}
