import { cpSync, readFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chooseFromMenu, expect, finding, offlineCopyIsReady, settled, test } from "../support/fixtures.mjs";
import { openBlank } from "../support/workers.mjs";

const saved = (page) => expect(page.locator(".save-state")).toHaveText("saved");

async function openExample(page, title, id) {
  await chooseFromMenu(page, "Examples", title);
  await expect(finding(page, id)).toBeVisible();
}

/** Writes `records` to the store as a release would have, and returns all that it holds. */
function withStore(page, records) {
  return page.evaluate(async (records) => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const opening = indexedDB.open("auscult", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("projects", { keyPath: "id" });
    const store = (await done(opening)).transaction("projects", "readwrite").objectStore("projects");
    records.forEach((record) => store.put(record));
    const all = await done(store.getAll());
    await new Promise((resolve) => (store.transaction.oncomplete = resolve));
    return all;
  }, records);
}

test("format 1 opens whole, and a later format is left untouched", async ({ page, site }) => {
  const files = [{ name: "a.csv", text: "Name,Freq (Hz),Vol (dB),Time (s)\nOld,440,70,1\nOther,440,70,1\n" }];
  const future = { format: 99, id: "2", anything: [1] };
  await openBlank(page, site);
  await withStore(page, [{ format: 1, id: "1", name: "Kept", revision: 3, models: { alarms: { files, options: { set: { margin: "20" } } } } }, future]);
  await page.goto(`${site.url}#/alarms`);
  await expect(finding(page, "Old/total")).toHaveAttribute("data-verdict", "fails");
  await expect(page.getByRole("alert")).toContainText("newer version");
  await openExample(page, "Three short alarms", "Alarm 2/total");
  await saved(page);
  expect(await withStore(page, [])).toEqual([expect.objectContaining({ name: "Kept", revision: 4 }), future]);
});

test("two tabs are told of each other, and neither overwrites the other", async ({ page, site, context }) => {
  await page.goto(`${site.url}#/alarms`);
  await openExample(page, "Three short alarms", "Alarm 2/total");
  await saved(page);
  const other = await context.newPage();
  await other.goto(`${site.url}#/alarms`);
  await expect(page.getByRole("alert")).toContainText("also open in another tab");
  await openExample(other, "Masking that adds up", "Alarm B/total");
  await saved(other);
  await openExample(page, "Five open devices", "MakAir high/total");
  await expect(page.getByRole("alert")).toContainText("your changes here are not saved");
  await page.getByRole("button", { name: "Keep both versions" }).click();
  await expect(page.locator(".project-link")).toContainText("(copy)");
  await expect(finding(page, "MakAir high/total")).toBeVisible();
  await other.reload();
  await expect(finding(other, "Alarm B/total")).toBeVisible();
});

test("a blocked store is announced, and the tools still work", async ({ page, site }) => {
  await page.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("denied", "SecurityError");
    };
  });
  await page.goto(`${site.url}#/alarms`);
  await expect(page.getByRole("alert")).toContainText("does not let Auscult store anything");
  await openExample(page, "Three short alarms", "Alarm 2/total");
  await expect(page.locator(".save-state")).toHaveText("not saved");
  // Another tool brings in the whole page, which must take the unsaved work over.
  await page.getByRole("link", { name: "Function tables" }).click();
  await expect(page.locator(".workspace.tables")).toBeVisible();
  await page.getByRole("link", { name: "Alarms" }).click();
  await expect(finding(page, "Alarm 2/total")).toBeVisible();
});

test("a full store is announced, and saving goes on once there is room", async ({ page, site, context }) => {
  const [devtools, origin] = [await context.newCDPSession(page), new URL(site.url).origin];
  await devtools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  await page.addInitScript(() => (navigator.serviceWorker.register = () => new Promise(() => {})));
  await page.goto(`${site.url}#/alarms`);
  await openExample(page, "Five open devices", "MakAir high/total");
  await expect(page.getByRole("alert")).toContainText("storage is full");
  await devtools.send("Storage.overrideQuotaForOrigin", { origin });
  await openExample(page, "Three short alarms", "Alarm 2/total");
  await saved(page);
  await page.reload();
  await expect(finding(page, "Alarm 2/total")).toBeVisible();
});

test("the next build is offered, not forced, and keeps the work", async ({ page, site }) => {
  const build = () => page.locator("meta[name=build]");
  await page.goto(`${site.url}#/alarms`);
  await openExample(page, "Three short alarms", "Alarm 2/total");
  await offlineCopyIsReady(page);
  const next = test.info().outputPath("next");
  cpSync(site.folder, next, { recursive: true });
  const current = readdirSync(next).find((name) => name.startsWith("build-"));
  renameSync(join(next, current), join(next, "build-next"));
  for (const path of ["index.html", "offline.js"].map((name) => join(next, name))) {
    writeFileSync(path, readFileSync(path, "utf8").replaceAll(current, "build-next"));
  }
  site.folder = next;
  await page.reload();
  await expect(page.getByText("A new version of Auscult is ready")).toBeVisible();
  await expect(build()).toHaveAttribute("content", current);
  await page.getByRole("button", { name: "Update now" }).click();
  await expect(build()).toHaveAttribute("content", "build-next");
  await expect(finding(page, "Alarm 2/total")).toBeVisible();
});

test("a crashed worker is reported, takes its old findings with it, and is replaced", async ({ page, site }) => {
  await page.goto(`${site.url}#/alarms`);
  await settled(page);
  await page.workers()[0].evaluate(() => {
    performance.now = () => {
      throw new Error("out of order");
    };
    // The page must see the crash; the test's watch for stray errors need not.
    self.onerror = () => {
      postMessage({ Crashed: "out of order" });
      return true;
    };
  });
  await chooseFromMenu(page, "Examples", "Three short alarms");
  await expect(page.getByRole("alert")).toContainText("The engine stopped: out of order");
  await expect(page.locator(".finding")).toHaveCount(0);
  await page.getByRole("button", { name: "Run again" }).click();
  await expect(finding(page, "Alarm 2/total")).toBeVisible();
});
