// A chip whose emulator has no alarm that could end the line's rise.

import { Chip } from "./chip.ts";

export abstract class SteppedChip extends Chip {
  private riseAt = Infinity;

  /** Runs a few instructions, or sleeps until `limit` at the latest. */
  protected abstract step(limit: number): void;

  runTo(time: number, done: () => boolean = () => false): boolean {
    while (!done()) {
      if (this.now >= time) return false;
      this.step(Math.min(time, this.riseAt));
      if (this.now >= this.riseAt) {
        this.riseAt = Infinity;
        this.finishRise();
      }
    }
    return true;
  }

  protected scheduleRise(micros = Infinity): void {
    this.riseAt = this.now + micros;
  }
}
