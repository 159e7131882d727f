// Counts the instructions that the link and the driver take on a Cortex-M0+. `benches/footprint.sh` runs it on the
// images of `benches/footprint/src/bin/link.rs` and `timed.rs`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { type RP2040, Simulator } from "rp2040js";

const [elf, binary] = process.argv.slice(2);
const symbols = new Map<string, number>();
for (const line of execFileSync("arm-none-eabi-nm", [elf], { encoding: "utf8" }).trim().split("\n")) {
  const [address, , name] = line.split(" ");
  symbols.set(name, parseInt(address, 16));
}

function symbol(name: string): number {
  return symbols.get(name) ?? assert.fail(`no symbol ${name}`);
}

const [NOW, ALARM, DISARM, INPUT, OUTPUT] = [0, 4, 8, 9, 10].map((offset) => symbol("REGISTERS") + offset);
const [DRIVER, BYTES, FRAME, OPTIONS, OBSERVED] = [1, 2, 3, 4, 5].map((page) => 0x20000000 + page * 0x400);
const RETURN = 0x10080000;

/** The capture and compare channels of `timed.rs`: a register for each edge, and pulses that are set ahead. */
class Channels {
  private edges: { fell: boolean; at: number }[] = [];
  private answer = 0;
  private start = 0;
  /** Our own lows, as start and end. */
  lows: [number, number][] = [];

  constructor(mcu: RP2040, base: number) {
    const [read, write] = [mcu.readUint32.bind(mcu), mcu.writeUint32.bind(mcu)];
    mcu.readUint32 = (address) => (address >= base && address < base + 12 ? this.read(address - base) : read(address));
    mcu.writeUint32 = (address, value) =>
      address >= base && address < base + 28 ? this.write(address - base, value) : write(address, value);
  }

  capture(fell: boolean, at: number): void {
    this.edges.push({ fell, at });
    if (fell && this.answer) this.lows.push([at, at + this.answer]);
    if (fell) this.answer = 0;
  }

  private read(offset: number): number {
    if (offset > 0) return this.edges.shift()?.at ?? assert.fail("an empty capture register was read");
    if (this.edges.length === 0) return 0;
    return this.edges.length > 2 ? 3 : this.edges[0].fell ? 1 : 2;
  }

  private write(offset: number, value: number): void {
    if (offset === 12) this.start = value;
    else if (offset === 16) this.lows.push([this.start, this.start + value]);
    else if (offset === 20) this.answer = value;
    else if (value === 0) [this.lows, this.answer] = [[], 0];
    else this.edges = [];
  }
}

/** The driver on a line that it shares with a script. Time stands still during a call. */
class Bench {
  private readonly mcu = new Simulator().rp2040;
  private readonly channels = symbols.has("CHANNELS") ? new Channels(this.mcu, symbol("CHANNELS")) : undefined;
  /** The script's lows, as start and end. */
  private lows: [number, number][] = [];
  private high = true;
  private alarm = Infinity;
  now = 0;
  instructions = 0;
  steps = 0;
  worstStep = 0;
  stateBytes: number;
  /** Told of each fall of the line. */
  onFall: () => void = () => undefined;

  constructor(address: number) {
    this.mcu.flash.set(readFileSync(binary));
    this.stateBytes = this.call("boot", DRIVER);
    this.mcu.writeUint32(BYTES, 1 << address);
    this.call("set_addresses", DRIVER, BYTES);
    this.instructions = 0;
  }

  call(name: string, ...parameters: number[]): number {
    const core = this.mcu.core;
    this.mcu.writeUint32(NOW, this.now);
    this.mcu.writeUint32(ALARM, 0);
    this.mcu.writeUint8(DISARM, 0);
    parameters.forEach((value, index) => (core.registers[index] = value));
    const entry = name === "step" ? this.mcu.readUint32(symbol("STEP")) : symbol(name);
    [core.SP, core.LR, core.PC] = [0x20010000, RETURN | 1, entry & ~1];
    while (core.PC !== RETURN) {
      core.executeInstruction();
      this.instructions += name.startsWith("harness") ? 0 : 1;
    }
    this.alarm = this.mcu.readUint8(DISARM) ? Infinity : this.mcu.readUint32(ALARM) || this.alarm;
    return core.registers[0];
  }

  load(frame: number[]): void {
    frame.forEach((byte, index) => this.mcu.writeUint8(BYTES + index, byte));
    this.call("harness_frame", BYTES, frame.length, FRAME, OPTIONS);
  }

  pull(start: number, micros: number): void {
    this.lows.push([start, start + micros]);
  }

  /** Scripts a frame from another initiator, and returns when it ends. */
  play(start: number, frame: number[], period = 2400): number {
    this.pull(start, 3700);
    const bits = frame.flatMap((byte, index) => [
      ...[7, 6, 5, 4, 3, 2, 1, 0].map((bit) => (byte >> bit) & 1),
      Number(index === frame.length - 1),
      1,
    ]);
    bits.forEach((bit, index) => this.pull(start + 4500 + index * period, bit ? 600 : 1500));
    return start + 4500 + bits.length * period;
  }

  /** Steps the driver on every edge and alarm up to `end`. */
  runTo(end: number): void {
    for (;;) {
      this.lows = this.lows.filter(([, until]) => until > this.now);
      if (this.channels) this.channels.lows = this.channels.lows.filter(([, until]) => until > this.now);
      const lows = [...this.lows, ...(this.channels?.lows ?? [])];
      const high = this.mcu.readUint8(OUTPUT) === 0 && !lows.some(([start]) => start <= this.now);
      if (high !== this.high || this.alarm <= this.now) {
        const fell = this.high && !high;
        if (high !== this.high) this.channels?.capture(fell, this.now);
        this.high = high;
        this.mcu.writeUint8(INPUT, Number(!high));
        if (fell) this.onFall();
        const before = this.instructions;
        this.call("step", DRIVER);
        this.steps += 1;
        this.worstStep = Math.max(this.worstStep, this.instructions - before);
      } else if (this.now < end) {
        this.now = Math.min(end, this.alarm, ...lows.flat().filter((time) => time > this.now));
      } else {
        return;
      }
    }
  }
}

/** Sixteen bytes with as many ones as zeros in the data. */
const longFrame = (header: number): number[] => [header, ...Array.from({ length: 15 }, (_, n) => (n * 0x11 + 8) & 0xff)];

function receive(): Bench {
  const bench = new Bench(4);
  bench.load(longFrame(0x04));
  bench.runTo(bench.play(1000, longFrame(0x04)) + 10_000);
  assert.ok(bench.call("observe", DRIVER, OBSERVED) && bench.call("harness_is_frame", OBSERVED, FRAME));
  return bench;
}

function send(): Bench {
  const bench = new Bench(4);
  let falls = 0;
  bench.onFall = () => {
    if (falls > 0 && falls % 10 === 0) bench.pull(bench.now, 1500);
    falls += 1;
  };
  bench.load(longFrame(0x40));
  assert.ok(bench.call("send", DRIVER, FRAME, OPTIONS));
  bench.runTo(500_000);
  assert.equal(falls, 161);
  assert.equal(bench.call("take_outcome", DRIVER) & 0xff, 0, "acknowledged");
  return bench;
}

/** Collisions, refusals, bad timing and noise, for the sake of the worst call. */
function trouble(): Bench {
  const bench = new Bench(4);
  let seed = 1;
  const random = (limit: number): number => (seed = (seed * 48271) % 0x7fffffff) % limit;
  for (let round = 0; round < 600; round++) {
    const start = bench.now + 12_000 + random(3);
    const frame = (header: number): number[] => [header, ...Array.from({ length: random(3) }, () => random(256))];
    bench.call("set_mode", DRIVER, random(2));
    bench.load(frame([0x40, 0x4f][random(2)]));
    if (random(2)) bench.call("send", DRIVER, FRAME, OPTIONS);
    bench.play(start, frame([0x04, 0x0f, 0x05, 0x54, 0x40][random(5)]), [2400, 2381, 2450, 1800][random(4)]);
    for (let noise = random(3); noise > 0; noise--) bench.pull(start + random(150_000), [30, 600, 1500, 3600][random(4)]);
    bench.runTo(start + 500_000);
    bench.call("take_outcome", DRIVER);
    if (random(3)) bench.call("observe", DRIVER, OBSERVED);
  }
  return bench;
}

const [rx, tx] = [receive(), send()];
const busySteps = [rx.steps, tx.steps];
const figures = {
  state_bytes: rx.stateBytes,
  rx_instructions: rx.instructions,
  tx_instructions: tx.instructions,
  worst_call_instructions: Math.max(rx.worstStep, tx.worstStep, trouble().worstStep),
  rx_calls: rx.steps,
  tx_calls: tx.steps,
};
[rx, tx].forEach((bench) => bench.runTo(bench.now + 1_000_000));
const idle = { idle_calls_per_second: Math.max(rx.steps - busySteps[0], tx.steps - busySteps[1]) };
for (const [name, value] of Object.entries({ ...figures, ...idle })) console.log(name, value);
