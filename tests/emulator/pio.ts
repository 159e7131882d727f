// A PIO block on the chip's clock.
//
// rp2040js runs its state machines on the host's time, and has neither their dividers nor joined FIFOs. This keeps its
// instructions, and adds the rest.

import { FIFO, type RP2040, type RPPIO, type Simulator, type StateMachine } from "rp2040js";

const [JOIN_TX, JOIN_RX] = [2 ** 30, 2 ** 31];

// The top of an instruction without its delay: the jumps that depend on nothing but X and a pin.
const JUMP_MASK = 0xe0e0;
const [JUMP, JUMP_X_DECREMENT, JUMP_PIN] = [0x0000, 0x0040, 0x00c0];

/** Rounding must not put a cycle just after the alarm that was set for it. */
const EPSILON_NANOS = 0.01;

export class Pio {
  private readonly machines: Machine[];

  constructor(
    private readonly block: RPPIO,
    mcu: RP2040,
    clock: Simulator["clock"],
  ) {
    this.machines = block.machines.map((machine) => new Machine(machine, mcu, clock));
    block.run = (): void => undefined;
    const write = block.writeUint32.bind(block);
    block.writeUint32 = (offset: number, value: number): void => this.disturb(() => write(offset, value));
  }

  /** Makes a `change` that the machines may notice. */
  disturb(change: () => void): void {
    for (const machine of this.machines) machine.catchUp();
    change();
    for (const machine of this.machines) machine.lookAgain();
    this.block.checkChangedPins();
  }
}

/** Runs cycle by cycle, but for a wait or a loop that only counts X down, which cost nothing however long they last. */
class Machine {
  private readonly alarm;
  /** When its next instruction runs. */
  private next = 0;
  private stalled = true;
  /** Its last count, if it has only jumped since. */
  private lastCount?: { pc: number; nanos: number };
  /** How long a turn takes of the loop that it is at the start of. */
  private turnNanos?: number;
  private joins = 0;

  constructor(
    private readonly state: StateMachine,
    private readonly mcu: RP2040,
    private readonly clock: Simulator["clock"],
  ) {
    this.alarm = clock.createAlarm(() => {
      this.catchUp();
      this.schedule();
      state.pio.checkChangedPins();
    });
  }

  catchUp(): void {
    const now = this.clock.nanos + EPSILON_NANOS;
    while (!this.stalled && this.next <= now) {
      if (this.turnNanos) {
        const turns = Math.min(this.state.x, Math.floor((now - this.next) / this.turnNanos));
        this.state.x -= turns;
        this.next += turns * this.turnNanos;
        this.lastCount = this.turnNanos = undefined;
      }
      this.step();
    }
  }

  lookAgain(): void {
    this.joinFifos();
    this.lastCount = this.turnNanos = undefined;
    if (this.stalled) this.next = (Math.floor(this.clock.nanos / this.cycleNanos) + 1) * this.cycleNanos;
    this.stalled = !this.state.enabled;
    this.schedule();
  }

  private step(): void {
    const { state } = this;
    const { pc, cycles } = state;
    if (this.kind === JUMP_X_DECREMENT) this.lastCount = state.x > 0 ? { pc, nanos: this.next } : undefined;
    else if (this.kind !== JUMP && this.kind !== JUMP_PIN) this.lastCount = undefined;

    state.step();
    this.next += (state.cycles - cycles) * this.cycleNanos;
    // rp2040js would end the wait between two cycles. Here the instruction is tried again, as on the chip.
    this.stalled = state.waiting;
    state.waiting = false;
    // It would also keep the flag of a dropped word from being cleared.
    state.pio.rxStall = 0;
    if (state.pc === this.lastCount?.pc) this.turnNanos = this.next - this.lastCount.nanos;
  }

  private schedule(): void {
    if (this.stalled) this.alarm.cancel();
    else this.alarm.schedule(this.next + this.state.x * (this.turnNanos ?? 0) - this.clock.nanos);
  }

  /** Any change of the two bits empties both FIFOs. */
  private joinFifos(): void {
    const joins = (this.state.shiftCtrl & (JOIN_TX | JOIN_RX)) >>> 0;
    if (joins === this.joins) return;
    this.joins = joins;
    const [txFIFO, rxFIFO] = [JOIN_TX, JOIN_RX].map((own) => new FIFO(joins === 0 ? 4 : joins === own ? 8 : 0));
    Object.assign(this.state, { txFIFO, rxFIFO });
    this.state.pio.checkInterrupts();
  }

  private get kind(): number {
    return this.state.pio.instructions[this.state.pc] & JUMP_MASK;
  }

  private get cycleNanos(): number {
    return ((this.state.clockDivInt + this.state.clockDivFrac / 256) * 1e9) / this.mcu.clkSys;
  }
}
