// Starts the page, and keeps its offline copy. The events here are shared with app/src/shell/offline.rs.

const FIRST_RESULT_WAIT_MS = 8000;

async function start(): Promise<void> {
  const app = (await import(new URL("auscult-app.js", import.meta.url).href)) as { default(): Promise<unknown> };
  await app.default();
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
  await new Promise((resolve) => {
    addEventListener("auscult:result", resolve, { once: true });
    setTimeout(resolve, FIRST_RESULT_WAIT_MS);
  });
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
  if (status) status.textContent = `Auscult could not start (${String(error)}). It needs a browser with WebAssembly.`;
});

export {};
