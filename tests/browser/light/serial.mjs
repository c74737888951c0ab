// A stand-in for navigator.serial, on real streams, with the simulated chip behind it.

import { Chip } from "./chip.mjs";

/** Runs in the page. Its clock is the chip's, so no test depends on how fast the simulation is. */
function install() {
  const line = (globalThis.line = { now: 0, sent: [], isOpen: false, dismisses: false, hasTimers: true });
  performance.now = () => line.now;
  const every = setInterval;
  globalThis.setInterval = (work, delay) => every(() => line.hasTimers && work(), delay);
  const port = { getInfo: () => ({ usbVendorId: 0x2341, usbProductId: 0x43 }) };
  const renew = () => (port.readable = new ReadableStream({ start: (it) => (line.stream = it), cancel: () => (line.stream = null) }));
  port.open = async ({ baudRate }) => {
    if (line.isOpen) throw new DOMException("The port is already open.", "InvalidStateError");
    Object.assign(line, { isOpen: true, baudRate });
    port.writable = new WritableStream({ write: (bytes) => void line.sent.push(...bytes) });
    renew();
  };
  port.close = async () => {
    if (port.readable.locked || port.writable.locked) throw new TypeError("Cannot cancel a locked stream");
    Object.assign(line, { isOpen: false, stream: null });
  };
  line.fail = (name) => {
    line.stream.error(new DOMException(name, name));
    if (name === "NetworkError") line.stream = null;
    else renew();
  };
  const requestPort = async () => {
    if (line.dismisses) throw new DOMException("No port selected by the user.", "NotFoundError");
    return port;
  };
  Object.defineProperty(navigator, "serial", { value: { requestPort, getPorts: async () => [port] } });
}

export async function plugIn(page) {
  await page.addInitScript(install);
  const chip = new Chip();
  const rig = {
    chip,
    toChip: (bytes) => bytes,
    toPage: (bytes) => bytes,
    /** Lets the chip run, and carries bytes both ways every `step` ms. */
    async run(milliseconds, step = 20) {
      for (let done = 0; done < milliseconds; done += step) {
        chip.run(step);
        const sent = await page.evaluate(async ([now, bytes]) => {
          const { line } = globalThis;
          line.now = now;
          if (bytes.length > 0) line.stream?.enqueue(new Uint8Array(bytes));
          await new Promise((resolve) => setTimeout(resolve));
          return line.sent.splice(0);
        }, [chip.milliseconds, rig.toPage(chip.output.splice(0))]);
        chip.input.push(...rig.toChip(sent));
      }
    },
    /** Runs until the element shows the text. */
    async until(locator, text, step = 20) {
      for (let waited = 0; !(await locator.allTextContents()).join().includes(text); waited += step) {
        if (waited > 8000) throw new Error(`Never saw “${text}”, only “${await locator.allTextContents()}”`);
        await rig.run(step, step);
      }
    },
  };
  return rig;
}
