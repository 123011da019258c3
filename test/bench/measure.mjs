export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Takes one sample from each contender in turn, so that a slow moment hits them all. Gives medians by name. */
export async function interleave(samplers, rounds, warmUps = 1) {
  const entries = Object.entries(samplers);
  const samples = new Map(entries.map(([name]) => [name, []]));
  for (let round = -warmUps; round < rounds; round++) {
    for (const [name, sample] of round % 2 ? entries.toReversed() : entries) {
      const value = await sample();
      if (round >= 0) samples.get(name).push(value);
    }
  }
  const middle = (values) =>
    typeof values[0] === "number"
      ? median(values)
      : Object.fromEntries(Object.keys(values[0]).map((key) => [key, median(values.map((value) => value[key]))]));
  return Object.fromEntries([...samples].map(([name, values]) => [name, middle(values)]));
}

/** Milliseconds for one run of each job. A sample is as many runs as fit in 50 ms, garbage collection included. */
export function timeJobs(jobs, rounds = 21) {
  const sampler = (job) => async () => {
    const start = performance.now();
    let runs = 0;
    do {
      await job();
      runs++;
    } while (performance.now() - start < 50);
    return (performance.now() - start) / runs;
  };
  return interleave(Object.fromEntries(Object.entries(jobs).map(([name, job]) => [name, sampler(job)])), rounds, 5);
}

export function figure(value, unit = "") {
  return `${Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 4 })}${unit && ` ${unit}`}`;
}

/** One line of the results: ours beside another figure. */
export function compared(work, ours, beside, theirs, unit = "ms") {
  return [work, figure(ours, unit), `${beside}: ${figure(theirs, unit)}`, `${figure(ours / theirs)}×`];
}
