// The times at which a busy chip's core does nothing for CEC. They are in microseconds since reset.

export interface Stall {
  start: number;
  end: number;
}

/** Stalls of 1 ms, with 1 to 4 ms between them. They are the same on every run. */
export function* everyFewMilliseconds(): Generator<Stall> {
  for (let [end, random] = [0, 1]; ; ) {
    random = (random * 48271) % 0x7fffffff;
    const start = end + 1000 + (random % 3000);
    end = start + 1000;
    yield { start, end };
  }
}
