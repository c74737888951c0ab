// Serves the built site on this machine as a plain static host would: gzipped, and under a sub-path.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const BASE = "/some/sub-path/";
const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webmanifest": "application/manifest+json",
};
const compressed = new Map();

export async function serveSite() {
  const site = {
    folder: join(ROOT, "dist"),
    /** Each file sent, with its gzipped size. */
    sent: [],
  };
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, site.url);
    // Browsers ask for this by themselves when a document names no icon.
    if (pathname === "/favicon.ico") return response.writeHead(204).end();
    const name = pathname.slice(BASE.length) || "index.html";
    const path = join(site.folder, name);
    if (!compressed.has(path)) compressed.set(path, readFile(path).then(promisify(gzip), () => null));
    const body = pathname.startsWith(BASE) && (await compressed.get(path));
    if (!body) return response.writeHead(404).end();
    site.sent.push({ name, bytes: body.length });
    response.writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "text/plain", "Content-Encoding": "gzip" }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  site.url = `http://127.0.0.1:${server.address().port}${BASE}`;
  site.close = () => {
    server.close();
    server.closeAllConnections();
  };
  return site;
}
