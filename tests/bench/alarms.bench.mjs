// The alarms engine beside a CP-SAT model of the same questions. ALARMS_PEER names that script.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { AUSCULT, PYTHON, ROOT, modelOf, printTable, timeCheck, timeProgram, withChromium } from "./harness.mjs";

const PEER = process.env.ALARMS_PEER ?? join(ROOT, "../shared/peers/alarms_cpsat.py");
const sheet = (name) => join(ROOT, `static/examples/alarms/${name}.csv`);

/** The peer's own time, which leaves out starting Python, after checking that it gives our answers. */
function peerSeconds(name, report) {
  if (!existsSync(PEER)) return NaN;
  const { alarms, seconds } = JSON.parse(timeProgram(PYTHON, ["-B", PEER, sheet(name), "--fewest", "--most"]).stdout);
  for (const [alarm, theirs] of Object.entries(alarms)) {
    const ours = report.checks.find((check) => check.id === `${alarm}/total`);
    assert.equal(ours.verdict === "fails", theirs.total, ours.id);
    assert.equal(ours.figures.fewest, theirs.fewest_total, ours.id);
    assert.ok(Math.abs((ours.figures.most_masked ?? 0) - (theirs.most_masked ?? 0)) < 1e-5, ours.id);
  }
  return seconds;
}

const count = (report, test) => report.checks.filter(test).length;

await withChromium(async (inChromium) => {
  if (!existsSync(PEER)) console.log(`No peer at ${PEER}: set ALARMS_PEER to compare.`);
  const small = [];
  for (const name of ["case3", "iec-melodies", "open-devices"]) {
    const native = timeCheck([sheet(name)], 15);
    const wasm = await inChromium("alarms", { Check: modelOf([sheet(name)]) }, 15);
    const peer = peerSeconds(name, native.answer);
    small.push({
      Sheet: name,
      "CP-SAT (ms)": peer * 1000,
      "Native (ms)": native.seconds * 1000,
      "Chromium (ms)": wasm.seconds * 1000,
      "CP-SAT ÷ native": peer / native.seconds,
      "CP-SAT ÷ Chromium": peer / wasm.seconds,
      "Chromium ÷ native": wasm.seconds / native.seconds,
    });
  }
  printTable("Alarms: every verdict and figure", small);

  const wards = [];
  for (const name of ["ward-12", "ward-50"]) {
    const native = timeCheck([sheet(name)]);
    const wasm = await inChromium("alarms", { Check: modelOf([sheet(name)]) });
    wards.push({
      Sheet: name,
      "Native (s)": native.seconds,
      "Chromium (s)": wasm.seconds,
      "First answers (s)": wasm.firstFound,
      "Memory (MB)": wasm.megabytes,
      Checks: wasm.answer.checks.length,
      Undecided: count(wasm.answer, (check) => check.verdict === "undecided"),
      "Figures left as ranges": count(wasm.answer, (check) => Object.keys(check.figures).some((key) => key.endsWith("_low"))),
    });
  }
  printTable("Alarms: random wards, with the default limit of 10 s; all but the first figure in Chromium", wards);

  const design = [];
  for (const [name, alarm] of [["case3", "CPU-C1"], ["iec-melodies", "General medium"], ["open-devices", "IncuNest medium"]]) {
    const chances = await inChromium("alarms", { Ask: { request: [modelOf([sheet(name)]), "Chances"] } }, 3);
    const sound = timeProgram(AUSCULT, ["export", "wav", sheet(name), "--set", `wav.of=${alarm}`], { encoding: "buffer" }).stdout;
    const read = await inChromium("files", { Ask: { request: { ReadRecording: { name: "a.wav", bytes: new Uint8Array(sound) } } } }, 3);
    design.push({
      Sheet: name,
      "Likelihood of every alarm (s)": chances.seconds,
      "One cycle as a recording (s long)": read.answer.Recording.picture.seconds,
      "Importing it (s)": read.seconds,
    });
  }
  printTable("Alarms: design tools in Chromium", design);
});
