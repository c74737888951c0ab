// The compiled firmware on a simulated ATmega328P, with probes on its pins.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as avr from "avr8js";
import { ROOT } from "../../support/server.mjs";

const CYCLES_A_MS = 16_000;

export class Chip {
  /** Bytes on their way to the chip, and from it. */
  input = [];
  output = [];

  constructor() {
    const flash = new Uint8Array(32_768);
    flash.set(readFileSync(join(ROOT, "target/firmware/luxamet.bin")));
    const cpu = (this.cpu = new avr.CPU(new Uint16Array(flash.buffer), 2048));
    const [b, d] = [avr.portBConfig, avr.portDConfig].map((config) => new avr.AVRIOPort(cpu, config));
    for (const config of [avr.timer0Config, avr.timer1Config, avr.timer2Config]) new avr.AVRTimer(cpu, config);
    this.uart = new avr.AVRUSART(cpu, avr.usart0Config, CYCLES_A_MS * 1000);
    this.uart.onByteTransmit = (byte) => this.output.push(byte);
    // avr8js forgets a received byte when a control register is written. On the chip, its flag is read-only.
    for (const register of [avr.usart0Config.UCSRA, avr.usart0Config.UCSRB]) {
      const write = cpu.writeHooks[register];
      cpu.writeHooks[register] = (...values) => {
        const hasReceived = cpu.data[avr.usart0Config.UCSRA] & this.uart.RXC.flagMask;
        write(...values);
        if (hasReceived) cpu.setInterruptFlag(this.uart.RXC);
        return true;
      };
    }
    this.lights = [[d, 3], [b, 1], [b, 2], [b, 3]];
    this.button = (channel, isDown) => d.setPin(4 + channel, !isDown);
    for (const channel of [0, 1, 2, 3]) this.button(channel, false);
  }

  get milliseconds() {
    return this.cpu.cycles / CYCLES_A_MS;
  }

  /** Feeds the line as fast as its baud rate allows, whether or not the firmware keeps up. */
  run(milliseconds) {
    const { cpu, uart, input } = this;
    for (const end = cpu.cycles + milliseconds * CYCLES_A_MS; cpu.cycles < end; cpu.tick()) {
      avr.avrInstruction(cpu);
      if (input.length > 0 && !uart.rxBusy && uart.writeByte(input[0])) input.shift();
    }
  }

  press(channel) {
    for (const isDown of [true, false]) {
      this.button(channel, isDown);
      this.run(25);
    }
  }

  /** For each channel, the duty cycle in 255ths and the period in µs, from the edges at its pin. */
  measure() {
    const isHigh = ([port, pin]) => port.pinState(pin) === avr.PinState.High;
    const probes = this.lights.map((light) => {
      const probe = { light, level: isHigh(light), edges: [] };
      probe.listener = () => {
        if (isHigh(light) === probe.level) return;
        probe.level = !probe.level;
        if (probe.level || probe.edges.length > 0) probe.edges.push(this.cpu.cycles);
      };
      light[0].addListener(probe.listener);
      return probe;
    });
    this.run(1);
    return probes.map(({ light, listener, level, edges }) => {
      light[0].removeListener(listener);
      const periods = Math.floor((edges.length - 1) / 2);
      if (periods < 1) return { duty: level ? 255 : 0 };
      let high = 0;
      for (let at = 0; at < periods; at++) high += edges[2 * at + 1] - edges[2 * at];
      const whole = edges[2 * periods] - edges[0];
      return { duty: (255 * high) / whole, period: whole / periods / 16 };
    });
  }

  duties() {
    return this.measure().map(({ duty }) => Math.round(duty));
  }
}

/** A command frame, written from the protocol's description. */
export function frame(kind, sequence, ...data) {
  const bytes = [0xa5, kind.charCodeAt(0), sequence % 256, ...[...data, 0, 0, 0, 0].slice(0, 4)];
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return [...bytes, crc >> 8, crc & 255];
}
