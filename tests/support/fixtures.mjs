// Every browser test gets its own site, and fails if the page logs an error or calls another origin.

import { test as base, expect } from "@playwright/test";
import { serveSite } from "./server.mjs";

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  site: async ({}, use) => {
    const site = await serveSite();
    await use(site);
    site.close();
  },
  complaints: [
    async ({ context, site }, use) => {
      const complaints = [];
      context.on("weberror", (error) => complaints.push(String(error.error())));
      context.on("console", (message) => {
        const isOffline = message.text().includes("net::ERR_") || message.text().includes("fetching the script");
        if (message.type() === "error" && !isOffline) complaints.push(message.text());
      });
      context.on("request", (request) => {
        if (new URL(request.url()).origin !== new URL(site.url).origin && request.url().startsWith("http")) {
          complaints.push(`request to ${request.url()}`);
        }
      });
      await use(complaints);
      expect(complaints).toEqual([]);
    },
    { auto: true },
  ],
});

export { expect };

/** The list item of one check, which has the attribute `data-verdict`. */
export function finding(page, id) {
  return page.locator(`[data-check=${JSON.stringify(id)}]`);
}

/** Waits until the findings are those of the model as it stands. */
export async function settled(page) {
  await expect(page.locator(".findings").first()).toHaveAttribute("aria-busy", "false");
}

export async function chooseFromMenu(page, menu, item) {
  const details = page.locator("details.menu", { has: page.locator("summary", { hasText: menu }) });
  await details.locator("summary").click();
  await details.getByRole("button", { name: item }).click();
}

export async function openFiles(page, files) {
  await page.locator("#file-picker").setInputFiles(files);
}

/** The path of the file that an entry of the Export menu downloads. */
export async function exported(page, item, menu = "Export") {
  const [download] = await Promise.all([page.waitForEvent("download"), chooseFromMenu(page, menu, item)]);
  const path = test.info().outputPath(download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

export async function offlineCopyIsReady(page) {
  await expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state)).toBe("activated");
}
