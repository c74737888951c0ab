// Loads the binary that this worker is named after. A failure is reported as the bridge reports a crash.

declare const wasm_bindgen: (options: { module_or_path: string }) => Promise<unknown>;

async function load(): Promise<void> {
  importScripts(`${self.name}.js`);
  await wasm_bindgen({ module_or_path: `${self.name}_bg.wasm` });
}

load().catch((error: unknown) => postMessage({ Crashed: `it could not be loaded (${String(error)})` }));

export {};
