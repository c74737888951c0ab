// The service worker: keeps one whole build, and switches to the next only when the user says so.

declare const self: ServiceWorkerGlobalScope;
// Set by xtask, so that this file's bytes change with every build.
declare const BUILD: string;
declare const FILES: string[];

// Several copies of the site can share an origin.
const PREFIX = `auscult ${self.registration.scope} `;
const CACHE = PREFIX + BUILD;

async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  // A build's own folder never changes; the entry points may be stale in the browser's cache.
  await cache.addAll(FILES.map((url) => new Request(url, { cache: url.startsWith(BUILD) ? "default" : "reload" })));
}

async function activate(): Promise<void> {
  // The build before this one stays, as a tab that is still open may yet load its workers.
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function respond(request: Request): Promise<Response> {
  const url = request.url.split(/[?#]/)[0] ?? "";
  const wanted = url === self.registration.scope ? "index.html" : url;
  const options = { ignoreVary: true };
  const kept = (await caches.match(wanted, { ...options, cacheName: CACHE })) ?? (await caches.match(wanted, options));
  return kept ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("message", (event) => {
  if (event.data === "activate") void self.skipWaiting();
});
self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(respond(event.request));
});

export {};
