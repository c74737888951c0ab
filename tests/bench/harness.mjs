// What benchmarks share: timing a program, timing a worker in Chromium, and printing a table.

import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { chromium } from "@playwright/test";
import { launchOptions } from "../support/chromium.mjs";
import { ROOT, serveSite } from "../support/server.mjs";
import { openBlank, runInWorker } from "../support/workers.mjs";

export { modelOf } from "../support/workers.mjs";
export { ROOT };
export const { AUSCULT, PYTHON } = process.env;

/** The run of median time. */
export function median(runs) {
  return runs.toSorted((a, b) => a.seconds - b.seconds)[Math.floor(runs.length / 2)];
}

/** Runs a program `times` times, and returns the median run's output and seconds, start-up included. */
export function timeProgram(program, args, { times = 1, ...options } = {}) {
  const once = () => {
    const began = performance.now();
    const { stdout, stderr, status, error } = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 30, ...options });
    if (error) throw error;
    return { stdout, stderr, status, seconds: (performance.now() - began) / 1000 };
  };
  return median(Array.from({ length: times }, once));
}

/** `auscult check --json`, timed as a whole process. */
export function timeCheck(args, times = 1) {
  const run = timeProgram(AUSCULT, ["check", ...args, "--json"], { times });
  return { ...run, answer: JSON.parse(run.stdout) };
}

/** Calls `measure` with a function that takes a worker's name, a job and a count, and returns the median run. */
export async function withChromium(measure) {
  const [site, browser] = await Promise.all([serveSite(), chromium.launch(launchOptions)]);
  try {
    const page = await browser.newPage();
    const build = await openBlank(page, site);
    console.log(`\n${cpus().length} cores of ${cpus()[0].model}, Chromium ${browser.version()}`);
    await measure(async (worker, job, times = 1) => median(await runInWorker(page, build, worker, job, times)), { page, site, build });
  } finally {
    await browser.close();
    site.close();
  }
}

/** Prints objects with the same keys as a Markdown table, with numbers to three digits. */
export function printTable(title, rows) {
  const cell = (value) => (typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(3)) : value);
  const keys = Object.keys(rows[0]);
  const lines = [keys, keys.map(() => "---"), ...rows.map((row) => keys.map((key) => cell(row[key])))];
  console.log(`\n${title}\n\n${lines.map((line) => `| ${line.join(" | ")} |`).join("\n")}`);
}
