import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chooseFromMenu, expect, exported, finding, offlineCopyIsReady, openFiles, settled, test } from "../support/fixtures.mjs";
import { ROOT } from "../support/server.mjs";

const saved = (name) => join(ROOT, "engine/alarms/tests/data", name);
const card = (page, name) => page.locator(`[data-alarm=${JSON.stringify(name)}]`);
const verdictIs = (page, id, verdict) => expect(finding(page, id)).toHaveAttribute("data-verdict", verdict);
const tab = (page, name) => page.getByRole("tab", { name }).click();

function paste(target, text) {
  return target.evaluate((element, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

test.beforeEach(async ({ page, site }) => {
  await page.goto(`${site.url}#/alarms`);
  await verdictIs(page, "CPU-C1/total", "fails");
});

test("an uploaded sheet is checked, edited, and kept through an offline reload", async ({ page, context, site }) => {
  await openFiles(page, saved("side-by-side.xlsx"));
  await verdictIs(page, "Alarm 2/total", "fails");
  await card(page, "Alarm 2").getByRole("button", { expanded: false }).click();
  await page.getByLabel("Vol (dB), row 1").fill("85");
  await verdictIs(page, "Alarm 2/total", "holds");
  await offlineCopyIsReady(page);
  await context.setOffline(true);
  site.close();
  await page.reload();
  await verdictIs(page, "Alarm 2/total", "holds");
  await card(page, "Alarm 2").getByRole("button", { expanded: false }).click();
  await expect(page.getByLabel("Vol (dB), row 1")).toHaveValue("85");
});

test("a wrong file or cell is named, and the work stays", async ({ page }) => {
  await openFiles(page, saved("letter-in-number.csv"));
  await expect(page.getByRole("alert")).toContainText("cell C4: “8O” is not a level.");
  await verdictIs(page, "CPU-C1/total", "fails");
  await finding(page, "CPU-C1/total").getByRole("button", { name: /^Go to/ }).click();
  await expect(page.getByLabel("Freq (Hz), row 1", { exact: true })).toBeFocused();
  await page.keyboard.type("loud");
  await expect(page.getByLabel("Freq (Hz), row 1", { exact: true })).toHaveAttribute("aria-invalid", "true");
  await expect(page.locator(".finding")).toHaveCount(0);
  await page.keyboard.press("Control+z");
  await verdictIs(page, "CPU-C1/total", "fails");
});

test("pasted cells open as a sheet, or fill the grid", async ({ page }) => {
  await paste(page.locator("body"), "Name\tFreq\tVol\tTime (ms)\r\n=1+1\tA4\t50\t200\r\nLoud\t440\t80\t200\r\n");
  await verdictIs(page, "=1+1/total", "fails");
  await card(page, "=1+1").getByRole("button", { expanded: false }).click();
  await paste(page.getByLabel("Freq (Hz), row 1"), "440\t50\t0.2\r\n3000\t60\t0.2\r\n");
  await verdictIs(page, "=1+1/total", "holds");
  expect(readFileSync(await exported(page, "Sheet as CSV"), "utf8")).toContain("\n'=1+1,440,50,0.2\n,3000,60,0.2\n");
  const workbook = await exported(page, "Sheet as XLSX");
  expect(execFileSync(process.env.AUSCULT, ["export", "csv", workbook], { encoding: "utf8" })).toContain("\n'=1+1,440,50,0.2\n");
});

test("dragging a masker changes the masking, and a click picks an instant", async ({ page }) => {
  await expect(page.locator(".outcome")).toContainText("hides all of CPU-C1");
  const box = await page.locator(".timeline canvas").boundingBox();
  await page.mouse.click(box.x + box.width * 0.55, box.y + 22);
  await expect(page.locator(".instant")).toContainText("CPU-C1 is silent");
  await page.mouse.move(box.x + box.width / 2, box.y + 57);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 2 + 9, box.y + 57, { steps: 3 });
  await page.mouse.up();
  await expect(page.locator(".outcome")).toContainText(/hides \d+% of CPU-C1/);
  await page.getByRole("button", { name: "Back to the finding" }).click();
  await expect(page.locator(".outcome")).toContainText("hides all of CPU-C1");
});

test("listening starts quietly, and the target is as loud alone as in the mix", async ({ page }) => {
  await page.evaluate(() => {
    const connect = AudioBufferSourceNode.prototype.connect;
    window.heard = [];
    AudioBufferSourceNode.prototype.connect = function (gain) {
      window.heard.push({ peak: this.buffer.getChannelData(0).reduce((top, sample) => Math.max(top, sample), 0), gain: gain.gain.value });
      return connect.call(this, gain);
    };
  });
  for (const name of ["Target alone", "Maskers alone", "Together"]) await page.getByRole("button", { name, exact: true }).click();
  const [target, maskers, mix] = await page.evaluate(() => window.heard);
  expect(20 * Math.log10(maskers.peak / target.peak)).toBeCloseTo(81 - 72, 1);
  expect(mix.peak).toBeLessThanOrEqual(1);
  expect(mix.gain).toBeLessThan(0.1);
});

test("a long run shows answers as they come, and can be cancelled", async ({ page }) => {
  await page.getByText("Room and hearing model").click();
  await chooseFromMenu(page, "Examples", "ward of 50");
  await page.getByLabel("Time limit (s)").fill("600");
  await expect(page.locator(".findings .stale")).toHaveCount(0);
  await verdictIs(page, "A6/total", "fails");
  await page.getByRole("button", { name: "Cancel" }).click();
  await settled(page);
  await expect.poll(() => page.workers().length).toBe(0);
  await verdictIs(page, "A6/total", "fails");
  await expect(page.locator(".tally")).toContainText("undecided");
});

test("the matrix, the chances, every case and the screening tell their parts", async ({ page }) => {
  await chooseFromMenu(page, "Examples", "Three short alarms");
  await verdictIs(page, "Alarm 2/total", "fails");
  await tab(page, "Who hides whom");
  await expect(page.locator(".matrix tbody tr").first()).toContainText("Alarm 2");
  await expect(page.locator(".matrix .hides")).toHaveCount(2);
  await tab(page, "How likely");
  await expect(page.getByRole("row", { name: "Alarm 2" })).toContainText(/% to /);
  await expect(page.getByRole("row", { name: "Alarm 1" })).toContainText("never: proved");
  await tab(page, "Every case");
  await expect(page.locator(".cases li")).toHaveText([/Alarm 1 and Alarm 3/]);
  await tab(page, "IEC screening");
  await chooseFromMenu(page, "Add an IEC melody", "Oxygen medium");
  await expect(page.locator(".screened summary")).toHaveText(["Oxygen mediumholds"]);
  await page.getByText("Limits", { exact: true }).click();
  await page.getByRole("group", { name: "Fundamental (Hz)" }).getByLabel("to").fill("500");
  await expect(page.locator(".screened summary")).toHaveText(["Oxygen mediumfails"]);
});

test("a recording becomes an alarm, which a cure then protects", async ({ page }) => {
  await chooseFromMenu(page, "Examples", "Three short alarms");
  const sound = execFileSync(process.env.AUSCULT, ["export", "wav", join(ROOT, "static/examples/alarms/case1.csv"), "--set", "wav.of=Alarm 2"]);
  await openFiles(page, { name: "cut.wav", mimeType: "audio/wav", buffer: sound.subarray(0, 999) });
  await expect(page.getByRole("alert")).toContainText("cut short");
  await openFiles(page, { name: "pump.wav", mimeType: "audio/wav", buffer: sound });
  await expect(page.getByRole("group", { name: "Recording" })).toContainText("2 pulses at 277 Hz");
  await page.getByLabel("Measured level").fill("62");
  await page.getByRole("button", { name: "Add to the sheet" }).click();
  await verdictIs(page, "pump/total", "fails");
  await tab(page, "Cure");
  await page.getByRole("button", { name: "Find a cure" }).click();
  await expect(page.locator(".proposal")).toContainText("The exact engine has confirmed it");
  await page.getByRole("button", { name: "Apply" }).click();
  await tab(page, "Findings");
  await verdictIs(page, "pump/total", "holds");
  await page.locator(".toolbar").getByRole("button", { name: "Undo" }).click();
  await verdictIs(page, "pump/total", "fails");
});

test("a cure reports progress and can be cancelled", async ({ page }) => {
  await chooseFromMenu(page, "Examples", "IEC 60601-1-8 melodies");
  await tab(page, "Cure");
  await page.getByRole("button", { name: "Find a cure" }).click();
  await expect(page.locator(".run-status")).toContainText(/unprotected|Found a cure/);
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(page.getByRole("alert")).toContainText("Cancelled.");
  await expect(page.locator(".proposal")).toHaveCount(0);
});
