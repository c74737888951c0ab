// The table checks beside Z3 on the exported queries, the whole check in Chromium, and how both grow.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runInWorker } from "../support/workers.mjs";
import { AUSCULT, PYTHON, ROOT, modelOf, median, printTable, timeCheck, timeProgram, withChromium } from "./harness.mjs";

const example = (name) => join(ROOT, `static/examples/tables/${name}.tables`);

// Z3's own time for a script, without starting Python or making its context: the best of 30.
const Z3 = `
import json, sys, time, z3
script, seconds = sys.stdin.read(), []
for _ in range(30):
    context = z3.Context()
    began = time.perf_counter()
    lines = z3.Z3_eval_smtlib2_string(context.ref(), script).split()
    seconds.append(time.perf_counter() - began)
print(json.dumps({"seconds": min(seconds), "answers": dict(zip(lines[::2], lines[1::2]))}))`;

function z3Seconds(path, report) {
  const input = timeProgram(AUSCULT, ["export", "smt2", path]).stdout;
  const { seconds, answers } = JSON.parse(timeProgram(PYTHON, ["-c", Z3], { input }).stdout);
  for (const [id, answer] of Object.entries(answers)) {
    assert.equal(report.checks.find((check) => check.id === id).verdict, { sat: "fails", unsat: "holds" }[answer], id);
  }
  return seconds;
}

/** A spec of independent isolettes, each with its own tables, requirements and scenarios. */
function isolettes(copies) {
  const text = readFileSync(example("isolette"), "utf8");
  const start = text.indexOf("monitored");
  const declared = [...text.matchAll(/^(?:monitored|controlled|internal|define|requirement|scenario) +(\w+)/gm)];
  const names = new RegExp(`\\b(${declared.map((match) => match[1]).join("|")})\\b`, "g");
  const bodies = Array.from({ length: copies }, (_, copy) => text.slice(start).replace(names, `$1_${copy}`));
  const path = join(ROOT, `target/bench/isolettes-${copies}.tables`);
  mkdirSync(join(path, ".."), { recursive: true });
  writeFileSync(path, text.slice(0, start) + bodies.join("\n"));
  return path;
}

await withChromium(async (inChromium, { page, build }) => {
  const examples = [];
  for (const name of ["isolette", "isolette-corrected", "pca-pump", "faults"]) {
    const native = timeCheck([example(name)], 15);
    const job = { Check: modelOf([example(name)]) };
    const runs = await runInWorker(page, build, "tables", job, 30);
    const [first, wasm] = [runs[0], median(runs)];
    // The first findings that the worker sends are the table checks, with the reading of the spec.
    const tableSeconds = Math.min(...runs.map((run) => run.firstFound));
    const z3 = z3Seconds(example(name), wasm.answer);
    examples.push({
      Spec: name,
      "Table checks: Z3 (ms)": z3 * 1000,
      "Table checks: Chromium (ms)": tableSeconds * 1000,
      "Z3 ÷ Chromium": z3 / tableSeconds,
      "All checks: native (ms)": native.seconds * 1000,
      "All checks: Chromium (ms)": wasm.seconds * 1000,
      "In a new worker (ms)": first.seconds * 1000,
    });
  }
  printTable("Function tables: the examples; table checks are the best of 30 runs, and all checks the median", examples);

  const growth = [];
  for (const copies of [1, 10, 100]) {
    const { answer, seconds, megabytes } = await inChromium("tables", { Check: modelOf([isolettes(copies)]) }, copies < 100 ? 7 : 1);
    assert.equal(answer.checks.filter((check) => check.verdict === "fails").length, 5 * copies);
    assert.equal(answer.checks.filter((check) => check.verdict === "holds").length, 31 * copies);
    const ratio = seconds / (growth[0]?.["Chromium (s)"] ?? seconds);
    growth.push({ Tables: 7 * copies, Checks: answer.checks.length, "Chromium (s)": seconds, "÷ one isolette": ratio, "Memory (MB)": megabytes });
  }
  printTable("Function tables: independent isolettes, all checks", growth);
});
