// One of the STM32's general-purpose timers, counting up, with its compare flags.

const [CR1, DIER, SR, EGR, CNT, PSC, ARR, CCR1] = [0x00, 0x0c, 0x10, 0x14, 0x24, 0x28, 0x2c, 0x34].map((at) => at / 4);
const [CEN, URS] = [1 << 0, 1 << 2];

/** The bits of DIER and SR: the update, and the four channels. */
const EVENTS = [0, 1, 2, 3, 4];

export class Timer {
  private readonly registers = new Uint16Array(0x100).fill(0xffff, ARR, ARR + 1);
  /** PSC takes effect at the next update. */
  private divider = 1;
  /** Cycles since the last count. */
  private phase = 0;

  get interrupting(): boolean {
    return (this.registers[SR] & this.registers[DIER]) !== 0;
  }

  /** How many cycles of its clock can pass before it raises an interrupt. */
  get cyclesToInterrupt(): number {
    if (!(this.registers[CR1] & CEN)) return Infinity;
    const awaited = EVENTS.filter((event) => (this.registers[DIER] >> event) & 1);
    return Math.min(...awaited.map((event) => this.countsTo(event))) * this.divider - this.phase;
  }

  advance(cycles: number): void {
    const { registers } = this;
    if (!(registers[CR1] & CEN)) return;
    const counts = Math.floor((this.phase + cycles) / this.divider);
    this.phase += cycles - counts * this.divider;
    for (const event of EVENTS) {
      if (counts >= this.countsTo(event)) registers[SR] |= 1 << event;
    }
    if (counts >= this.countsTo(0)) this.divider = registers[PSC] + 1;
    registers[CNT] = (registers[CNT] + counts) % (registers[ARR] + 1);
  }

  read(offset: number): number {
    return this.registers[offset / 4];
  }

  write(offset: number, value: number): void {
    const { registers } = this;
    if (offset / 4 === SR) {
      registers[SR] &= value;
    } else if (offset / 4 === EGR) {
      if (value & 1) [registers[CNT], this.phase, this.divider] = [0, 0, registers[PSC] + 1];
      registers[SR] |= registers[CR1] & URS ? value & ~1 : value;
    } else {
      registers[offset / 4] = value;
    }
  }

  private countsTo(event: number): number {
    const { registers } = this;
    const [target, period] = [event === 0 ? 0 : registers[CCR1 + event - 1], registers[ARR] + 1];
    return (target - registers[CNT] + period) % period || period;
  }
}
