// Cars on a bridge, machine M3, beside TLC and SPIN. CARS_ON_BRIDGE names the Event-B text, which is
// cars-on-bridge.txt of github.com/17451k/eventb-models. The peers need java, spin and gcc on the PATH.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { spin, tlc } from "./checkers.mjs";
import { ROOT, modelOf, printTable, timeCheck, withChromium } from "./harness.mjs";
import { flatten, promela, tla } from "./refinement/translate.mjs";

const MODEL = process.env.CARS_ON_BRIDGE ?? join(ROOT, "../shared/corpus/eventb/cars-on-bridge.eventb");
const LIMIT = 200;
const CONSTANTS = { cars_limit: LIMIT, TRUE: 1, FALSE: 0, green: 1, red: 0, on: 1, off: 0 };

async function compare(inChromium, folder) {
  const [machine, text] = [flatten(readFileSync(MODEL, "utf8")), join(folder, "cars.eventb")];
  writeFileSync(text, readFileSync(MODEL));
  const figures = ({ answer }) => answer.checks.find((check) => check.id === "M3/explored").figures;
  const native = timeCheck([text, "--set", `cars_limit=${LIMIT}`], 5);
  const wasm = await inChromium("pump", { Check: modelOf([text], { set: { cars_limit: `${LIMIT}` } }) }, 3);
  const runs = {
    "Auscult, native": { ...figures(native), seconds: native.seconds },
    "Auscult, Chromium": { ...figures(wasm), seconds: wasm.seconds },
    SPIN: spin(folder, promela(machine, CONSTANTS)),
    "SPIN, without invariants": spin(folder, promela({ ...machine, invariants: [] }, CONSTANTS)),
    "TLC, one worker": tlc(folder, tla(machine, CONSTANTS)),
  };
  const rows = Object.entries(runs).map(([name, { states, seconds, bytes_per_state: bytes }]) => {
    assert.equal(states, figures(native).states, name);
    return { Checker: name, States: states, Seconds: seconds, "÷ native": seconds / native.seconds, "÷ Chromium": seconds / wasm.seconds, "Bytes a state": bytes ?? "" };
  });
  printTable(`Cars on a bridge, cars_limit = ${LIMIT}. The peers search M3; Auscult also proves and explores M0 to M2`, rows);
}

await withChromium(async (inChromium) => {
  const pumps = join(ROOT, "static/examples/pump/three-pumps.eventb");
  const [native, wasm] = [timeCheck([pumps], 5), await inChromium("pump", { Check: modelOf([pumps]) }, 5)];
  printTable("Three pump designs", [{ Checks: wasm.answer.checks.length, "Native (s)": native.seconds, "Chromium (s)": wasm.seconds }]);
  if (!existsSync(MODEL)) return console.log(`No model at ${MODEL}: set CARS_ON_BRIDGE to compare with TLC and SPIN.`);
  const folder = mkdtempSync(join(tmpdir(), "auscult-"));
  await compare(inChromium, folder).finally(() => rmSync(folder, { recursive: true }));
});
