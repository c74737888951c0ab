// A chain of twelve buffers (Roscoe's ncopy) and LUXAMET, beside equivalent models in TLC and SPIN.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { spin, tlc } from "./checkers.mjs";
import { ROOT, modelOf, printTable, timeCheck, withChromium } from "./harness.mjs";

const CELLS = 12;
const example = (name) => readFileSync(join(ROOT, "static/examples/light", name), "utf8");

// A peer's model is variables that start at 0 and rules: [guard, { variable: new value }].
const cell = (at) => `c${at}`;
const chain = {
  title: `A chain of ${CELLS} buffers: deadlock`,
  check: "assert-1",
  files: {
    "chain.csp": `channel c : {0..${CELLS}}.{0, 1}\nCELL(n) = c.n?x -> c.n+1!x -> CELL(n)
      assert (|| n : {0..${CELLS - 1}} @ [{| c.n, c.n+1 |}] CELL(n)) :[deadlock free [F]]`,
  },
  invariant: "c0 < 3",
  rules: [
    ...[1, 2].map((value) => ["c0 == 0", { c0: value }]),
    ...Array.from({ length: CELLS - 1 }, (_, at) => [`${cell(at)} > 0 && ${cell(at + 1)} == 0`, { [cell(at + 1)]: cell(at), [cell(at)]: 0 }]),
    [`${cell(CELLS - 1)} > 0`, { [cell(CELLS - 1)]: 0 }],
  ],
};

// A held command is 1 + 2 × (is intensity) + level. CNT's phases are: 0 idle, 1 I_CNT,
// 2 T_CNT_OFF, 3 off and waiting, 4 T_CNT_ON, 5 on and waiting.
const feed = (guard, level, after) =>
  [0, 1].map((side) => [`${guard} && side == ${side}`, { [`buff${1 - side}`]: level, side: 1 - side, ...after }]);
const luxamet = {
  title: "LUXAMET with its machine: invariant and deadlock",
  check: "MAIN/explored",
  files: { "luxamet.csp": example("luxamet.csp").replace(/^assert.*$/gm, ""), "shared_memory.mch": example("shared_memory.mch") },
  invariant: "out < 3 && side < 2 && buff0 < 2 && buff1 < 2",
  rules: [
    ...[1, 2, 3, 4].map((command) => ["rx == 0", { rx: command }]),
    ["rx > 0 && held == 0", { held: "rx", rx: 0 }],
    ["held > 0 && acked == 0 && tx == 0", { acked: 1, tx: 1 }],
    ["tx == 1", { tx: 0 }],
    ...[0, 3, 5].flatMap((phase) =>
      [1, 2, 3, 4].map((command) => [
        `acked == 1 && held == ${command} && phase == ${phase}`,
        { phase: command > 2 ? 1 : 2, level: (command - 1) % 2, held: 0, acked: 0 },
      ]),
    ),
    ["pressed == 0", { pressed: 1 }],
    ...[[0, 0], [3, 4], [5, 2]].map(([from, to]) => [`pressed == 1 && phase == ${from}`, { pressed: 0, phase: to }]),
    ...feed("phase == 1", "level", { phase: 0, level: 0 }),
    ...feed("phase == 2", 0, { phase: 3 }),
    ...feed("phase == 4", "level", { phase: 5 }),
    ...[0, 1].map((side) => [`side == ${side}`, { out: `(out + 1 + buff${side}) % 3` }]),
  ],
};

const variablesOf = (rules) => [...new Set(rules.flatMap(([, writes]) => Object.keys(writes)))];

function promela({ rules, invariant }) {
  const rule = ([guard, writes]) => `:: d_step { ${guard} -> ${Object.entries(writes).map((it) => it.join(" = ")).join("; ")}; assert(${invariant}) }`;
  return `byte ${variablesOf(rules).join(", ")};\nactive proctype main() { do\n${rules.map(rule).join("\n")}\nod }\n`;
}

function tla({ rules, invariant }) {
  const [names, formula] = [variablesOf(rules), (text) => text.replaceAll("&&", "/\\").replaceAll("==", "=")];
  const rule = ([guard, writes]) => `  \\/ (${[formula(guard), ...names.map((name) => `${name}' = ${writes[name] ?? name}`)].join(" /\\ ")})`;
  return `---- MODULE Model ----\nEXTENDS Naturals\nVARIABLES ${names.join(", ")}
Init == ${names.map((name) => `${name} = 0`).join(" /\\ ")}\nInv == ${formula(invariant)}\nNext ==\n${rules.map(rule).join("\n")}\n====\n`;
}

async function compare(inChromium, folder, model) {
  const paths = Object.entries(model.files).map(([name, text]) => (writeFileSync(join(folder, name), text), join(folder, name)));
  const own = ({ answer, seconds }) => ({ seconds, states: answer.checks.find((check) => check.id === model.check).figures.states });
  const [native, wasm] = [own(timeCheck(paths, 5)), own(await inChromium("light", { Check: modelOf(paths) }, 3))];
  const runs = { "Auscult, native": native, "Auscult, Chromium": wasm, SPIN: spin(folder, promela(model)), "TLC, one worker": tlc(folder, tla(model)) };
  const rows = Object.entries(runs).map(([name, { states, seconds }]) => {
    assert.equal(states, native.states, name);
    return { Checker: name, States: states, Seconds: seconds, "÷ native": seconds / native.seconds, "÷ Chromium": seconds / wasm.seconds };
  });
  printTable(model.title, rows);
}

await withChromium(async (inChromium) => {
  for (const model of [chain, luxamet]) {
    const folder = mkdtempSync(join(tmpdir(), "auscult-"));
    await compare(inChromium, folder, model).finally(() => rmSync(folder, { recursive: true }));
  }
});
