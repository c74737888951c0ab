// Starts the page, and keeps its offline copy. The events here are shared with app/src/shell.

const FIRST_RESULT_WAIT_MS = 8000;

interface Page {
  default(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
}

function event(name: string): Promise<unknown> {
  return new Promise((resolve) => addEventListener(`auscult:${name}`, resolve, { once: true }));
}

/** Fetches and compiles a page, and returns what starts it. */
async function load(name: string): Promise<() => Promise<unknown>> {
  const address = (file: string): string => new URL(file, import.meta.url).href;
  const [page, bytes] = await Promise.all([
    import(address(`${name}.js`)) as Promise<Page>,
    fetch(address(`${name}_bg.wasm`)).then((response) => response.arrayBuffer()),
  ]);
  const module_or_path = await WebAssembly.compile(bytes);
  return () => page.default({ module_or_path });
}

// Until the site is kept offline, a small page with the first tool starts, and the whole one when it is needed.
async function start(): Promise<void> {
  if ("serviceWorker" in navigator && navigator.serviceWorker.controller) return void (await (await load("whole"))());
  const [wanted, handedOver] = [event("whole-wanted"), event("handed-over")];
  await (await load("first-visit"))();
  await wanted;
  const startWhole = await load("whole");
  dispatchEvent(new Event("auscult:whole-loaded"));
  await handedOver;
  await startWhole();
}

function offerUpdate(waiting: ServiceWorker): void {
  dispatchEvent(new Event("auscult:update-ready"));
  addEventListener("auscult:update", () => {
    // Another tab may have switched already, and then only the reload is left to do.
    if (waiting.state !== "installed") location.reload();
    navigator.serviceWorker.addEventListener("controllerchange", () => location.reload());
    waiting.postMessage("activate");
  });
}

async function keepOffline(): Promise<void> {
  // The rest of the site is fetched only after the first result, so as not to delay it.
  await Promise.race([event("result"), new Promise((resolve) => setTimeout(resolve, FIRST_RESULT_WAIT_MS))]);
  const registration = await navigator.serviceWorker.register("offline.js");
  const watch = (worker: ServiceWorker | null): void => {
    const offerIfWaiting = (): void => {
      if (worker?.state === "installed" && registration.active) offerUpdate(worker);
    };
    worker?.addEventListener("statechange", offerIfWaiting);
    offerIfWaiting();
  };
  watch(registration.waiting ?? registration.installing);
  registration.addEventListener("updatefound", () => watch(registration.installing));
  await registration.update();
}

// Without a service worker, or without a network, the page works on as it is.
if ("serviceWorker" in navigator) keepOffline().catch(() => undefined);

start().catch((error: unknown) => {
  const status = document.querySelector(".loading");
  if (status) status.textContent = `Auscult could not start (${String(error)}). Reload to try again; it needs a browser with WebAssembly.`;
});

export {};
