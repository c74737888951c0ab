// What must be true of each tool, whichever tools there are.

import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, exported, offlineCopyIsReady, test } from "../support/fixtures.mjs";
import { ROOT } from "../support/server.mjs";

const TOOLS = readdirSync(`${ROOT}/static/examples`);
const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
// These use up their whole time limit, so how far they get depends on the machine.
const CUT_SHORT = ["A random ward of 50"];

async function show(page, site, route) {
  await page.goto(`${site.url}#/${route}`);
  if (!TOOLS.includes(route)) return;
  const tool = page.locator(`.workspace.${route}`);
  const [tab, first] = [tool.getByRole("tab", { name: "Findings" }), tool.locator(".finding").first()];
  await expect(async () => {
    if (await tab.count()) await tab.click();
    await expect(first).toBeVisible({ timeout: 2_000 });
  }).toPass({ timeout: 60_000 });
}

test("every tool works offline after one visit to the start page", async ({ page, site, context }) => {
  await page.goto(site.url);
  await offlineCopyIsReady(page);
  await context.setOffline(true);
  site.close();
  await page.reload();
  await expect(page.getByRole("navigation").getByRole("link")).toHaveCount(TOOLS.length);
  for (const route of TOOLS) {
    await show(page, site, route);
    await page.getByRole("button", { name: "Help" }).click();
    await expect(page.getByRole("complementary", { name: "Help" })).toBeVisible();
  }
});

test("axe finds nothing serious in either theme, and nothing overflows a phone", async ({ page, site }) => {
  for (const route of ["", "project", ...TOOLS]) {
    await page.setViewportSize({ width: 1440, height: 900 });
    await show(page, site, route);
    await expect(page.locator(".masthead")).toBeVisible();
    await expect(page.locator(".stale, .run-status.running")).toHaveCount(0, { timeout: 60_000 });
    await page.evaluate(AXE);
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
      const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
      expect.soft(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), `#/${route}, ${colorScheme}`).toEqual([]);
    }
    await page.setViewportSize({ width: 390, height: 844 });
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth), `#/${route}`).toBeLessThanOrEqual(390);
  }
});

for (const route of TOOLS) {
  test(`${route}: a run that never ends can be cancelled, and run again`, async ({ page, site }) => {
    await show(page, site, route);
    const findings = page.locator(".findings").first();
    await expect(findings).toHaveAttribute("aria-busy", "false", { timeout: 90_000 });
    // To the page, a check that is swallowed is one that never ends.
    await page.evaluate(() => {
      const post = Worker.prototype.postMessage;
      Worker.prototype.postMessage = function (job) {
        if (!job.Check || window.stuck) return post.call(this, job);
        window.stuck = "running";
        this.terminate = () => (Worker.prototype.terminate.call(this), (window.stuck = "terminated"));
      };
    });
    const menu = page.locator(".toolbar details.menu").first();
    await menu.locator("summary").click();
    await menu.getByRole("button").nth(1).click();
    await show(page, site, route);
    await expect.poll(() => page.evaluate(() => window.stuck)).toBe("running");
    await findings.getByRole("button", { name: "Cancel", exact: true }).click();
    await expect.poll(() => page.evaluate(() => window.stuck)).toBe("terminated");
    await expect(findings).toContainText("Cancelled.");
    await expect(findings.locator(".finding")).toHaveCount(0);
    await findings.getByRole("button", { name: "Run again" }).click();
    await expect(findings.locator(".finding").first()).toBeVisible({ timeout: 60_000 });
  });

  test(`${route}: the browser and the command line agree on every example`, async ({ page, site }) => {
    test.setTimeout(240_000);
    await page.addInitScript(() => {
      window.Worker = class extends Worker {
        constructor(...parameters) {
          super(...parameters);
          this.addEventListener("message", ({ data }) => data.Done?.checks && (window.lastReport = data.Done));
        }
      };
    });
    await show(page, site, route);
    const menu = page.locator(".toolbar details.menu").first();
    const titles = (await menu.locator("button").allTextContents()).filter((title) => !CUT_SHORT.includes(title));
    expect(titles.length).toBeGreaterThan(1);
    for (const title of titles) {
      await show(page, site, route);
      await menu.locator("summary").click();
      await menu.getByRole("button", { name: title, exact: true }).click();
      await expect(page.locator(".about").first()).toContainText(title);
      await show(page, site, route);
      await expect(page.locator(".findings").first()).toHaveAttribute("aria-busy", "false", { timeout: 90_000 });
      const inBrowser = await page.evaluate(() => window.lastReport);
      await page.locator(".project-link").click();
      const run = spawnSync(process.env.AUSCULT, ["check", await exported(page, "Project as a zip"), "--json"], { encoding: "utf8", maxBuffer: 2 ** 28 });
      const essence = (report) => report.checks.map(({ id, verdict, basis, figures }) => ({ id, verdict, basis, figures }));
      expect(essence(inBrowser), title).toEqual(essence(JSON.parse(run.stdout)));
    }
  });
}
