/**
 * Seeded randomness for property tests. Each case has a seed of its own, counted from 1, so every run draws the same
 * cases. `SEED=n` replays that one case, `CASES=n` runs n cases of each property, and both run n cases from that seed.
 */
import process from "node:process";

/** A generator and its pickers. The same seed gives the same draws on every runtime. */
export function randomFrom(seed: number) {
  let state = seed | 0;

  /** From 0 up to 1: a counter, scrambled so that neighbouring seeds have nothing in common. */
  function fraction(): number {
    let bits = state = (state + 0x9e3779b9) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** Both ends are included. */
  const integer = (least: number, most: number): number => least + Math.floor(fraction() * (most - least + 1));
  const chance = (probability = 0.5): boolean => fraction() < probability;
  const pick = <T>(choices: ArrayLike<T>): T => choices[integer(0, choices.length - 1)]!;

  /** From `least` to `most` results of `make`. */
  const list = <T>(least: number, most: number, make: (index: number) => T): T[] =>
    Array.from({ length: integer(least, most) }, (_, index) => make(index));

  /** From `least` to `most` of the pieces, joined. */
  const text = (pieces: ArrayLike<string>, least: number, most: number): string =>
    list(least, most, () => pick(pieces)).join("");

  /** A copy in a random order. */
  function shuffle<T>(items: readonly T[]): T[] {
    const left = [...items];
    return items.map(() => left.splice(integer(0, left.length - 1), 1)[0]!);
  }

  return { fraction, integer, chance, pick, list, text, shuffle };
}

/** What a property draws its case from. */
export type Random = ReturnType<typeof randomFrom>;

function setting(name: string): number | undefined {
  const text = process.env[name];
  if (text && !/^\d+$/.test(text)) throw new Error(`Cannot read ${name}: "${text}" is not a whole number`);
  return text ? Number(text) : undefined;
}

/** Checks a property on `count` cases, one after another. Await it. The first failure says how to replay its case. */
export async function forEachSeed(count: number, check: (random: Random, seed: number) => unknown): Promise<void> {
  const chosen = setting("SEED"), first = chosen ?? 1;
  const end = first + (setting("CASES") ?? (chosen === undefined ? count : 1));
  for (let seed = first; seed < end; seed++) {
    try {
      await check(randomFrom(seed), seed);
    } catch (cause) {
      throw new Error(`Replay this case with SEED=${seed}: ${(cause as Error)?.message ?? cause}`, { cause });
    }
  }
}
