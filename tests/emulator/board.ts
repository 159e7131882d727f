// An emulated RP2040 with a CEC line on GP3. Times are in microseconds since reset.

import assert from "node:assert/strict";
import { GPIOPinState, Simulator } from "rp2040js";
import { Chip } from "./chip.ts";
import { BOOT2_SIZE, FLASH, loadImage } from "./image.ts";
import { Pio } from "./pio.ts";
import { Serial } from "./serial.ts";
import type { Stall } from "./stalls.ts";

const CEC_PIN = 3;
const FUNCTION_PIO0 = 6;
const NEVER: Stall = { start: Infinity, end: Infinity };

/** Warnings of the emulator that would be a hard fault on a chip. */
const FAULT = /invalid memory|undefined address|Instruction/;

export class Board extends Chip {
  private readonly simulator = new Simulator();
  readonly clock = this.simulator.clock;
  readonly mcu = this.simulator.rp2040;
  readonly serial: Serial;

  private readonly pio = new Pio(this.mcu.pio[0], this.mcu, this.clock);
  private readonly rise = this.clock.createAlarm(() => this.finishRise());
  private asleep = false;
  private stalls?: Iterator<Stall>;
  private stall = NEVER;

  /** Flashes the image of the board `name`, and holds it at its first instruction. */
  constructor(name: string) {
    super();
    const { mcu } = this;
    const { core } = mcu;
    loadImage(name, mcu.flash);
    // There is no boot ROM, so start where boot2 would jump.
    core.VTOR = FLASH + BOOT2_SIZE;
    core.SP = mcu.readUint32(core.VTOR);
    core.PC = mcu.readUint32(core.VTOR + 4) & ~1;
    this.serial = new Serial(mcu.uart[0], this.clock);

    const ignore = (): void => undefined;
    mcu.logger = {
      debug: ignore,
      // Start-up code writes registers that are not modelled, such as those of the ring oscillator.
      warn: (part: string, message: string): void => assert(!FAULT.test(message), `${part}: ${message}`),
      // rp2040js only logs `sev`, which must keep the next `wfe` awake.
      info: (_: string, message: string): void => void (core.eventRegistered ||= message === "SEV"),
      error: (part: string, message: string): void => assert.fail(`${part}: ${message}`),
    };
    mcu.onBreak = (): void => assert.fail(`${name} stopped at 0x${core.PC.toString(16)}`);
    const enter = core.exceptionEntry.bind(core);
    core.exceptionEntry = (exception: number): void => {
      this.interrupts++;
      enter(exception);
    };

    mcu.gpio[CEC_PIN].setInputValue(true);
    mcu.gpio[CEC_PIN].addListener((state: GPIOPinState) => this.pinChanged(state));
  }

  get now(): number {
    return this.clock.micros;
  }

  get floating(): boolean {
    return this.mcu.gpio[CEC_PIN].value === GPIOPinState.Input;
  }

  get hasSchmittTrigger(): boolean {
    return this.mcu.gpio[CEC_PIN].schmittEnabled;
  }

  /** The timed port first makes sure that the fall is no spike. */
  override get answerDelay(): number {
    return this.mcu.gpio[CEC_PIN].functionSelect === FUNCTION_PIO0 ? 100 : 0;
  }

  /** Stops the core at these times, in whatever instruction it is. The rest of the chip runs on. */
  stopCore(stalls: Iterable<Stall>): this {
    this.stalls = stalls[Symbol.iterator]();
    this.stall = { start: 0, end: 0 };
    return this;
  }

  runTo(time: number, done: () => boolean = () => false): boolean {
    const { clock, mcu } = this;
    const { core } = mcu;
    const end = Math.round(time * 1000);
    while (!done()) {
      if (clock.nanos >= end) return false;
      this.asleep &&= !(core.pendingInterrupts & core.enabledInterrupts);
      while (this.stall.end * 1000 <= clock.nanos) this.stall = this.stalls?.next().value ?? NEVER;
      if (this.asleep || this.stall.start * 1000 <= clock.nanos) {
        if (!this.asleep) this.longestStall = Math.max(this.longestStall, this.stall.end - this.stall.start);
        const until = this.asleep ? end : Math.min(end, this.stall.end * 1000);
        clock.tick(Math.min(until - clock.nanos, clock.nanosToNextAlarm || Infinity));
        continue;
      }
      const cycles = core.executeInstruction();
      this.instructions++;
      // rp2040js sleeps through an interrupt that is already pending, and on waking takes one that is masked. A real
      // core does neither, and sleeping with interrupts masked depends on that. So the sleeping is done here.
      this.asleep = core.waiting;
      core.waiting = false;
      clock.tick((cycles * 1e9) / mcu.clkSys);
    }
    return true;
  }

  private pinChanged(state: GPIOPinState): void {
    assert.notEqual(state, GPIOPinState.High, "the board drove the line high");
    this.pullFromInside(state === GPIOPinState.Low);
  }

  protected sense(low: boolean): void {
    this.pio.disturb(() => this.mcu.gpio[CEC_PIN].setInputValue(!low));
  }

  protected scheduleRise(micros?: number): void {
    if (micros === undefined) this.rise.cancel();
    // Never 0, which the clock cannot tell from "no alarm".
    else this.rise.schedule(micros * 1000 + 1);
  }
}
