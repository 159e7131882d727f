// The remote, as it would be flashed, between a scripted PC and a scripted TV. `tests/rp2040_remote.rs` has its logic.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Board } from "./board.ts";
import { Display } from "./display.ts";
import { Peer, SECOND } from "./peer.ts";
import { type Description, UsbHost } from "./usb.ts";

const [IMAGE_VIEW_ON, ACTIVE_SOURCE, STANDBY] = ["40:04", "4f:82:20:00", "40:36"];
const ONE_TOUCH_PLAY = [IMAGE_VIEW_ON, ACTIVE_SOURCE];
const [SET_STREAM_PATH, RELEASE] = ["0f:86:20:00", "04:45"];
const NO_KEY = "0000000000000000";

class Room {
  readonly board = new Board("rp2040-remote");
  readonly display = new Display(this.board);
  readonly pc = new UsbHost(this.board);
  readonly tv = new Peer(this.board);
  readonly description: Description = this.pc.enumerate();
  private readonly reports: string[] = [];

  /** A PC that is on, and not plugged into a display. */
  constructor() {
    for (const { endpoints } of this.description.interfaces) {
      this.pc.listen(endpoints[0], (report) => this.reports.push(report.toString("hex")));
    }
  }

  /** The same on the TV's second input, which it shows. */
  static playing(): Room {
    const room = new Room();
    room.display.plug(0x2000);
    assert(room.frames().includes(ACTIVE_SOURCE));
    return room;
  }

  /** What the board sends until it has been silent for `seconds`. The TV says that it is on, and refuses the rest. */
  frames(seconds = 4): string[] {
    const frames: string[] = [];
    for (let frame; (frame = this.tv.listen(seconds * SECOND)?.text); ) {
      assert(frames.push(frame) < 50, "the board never falls silent");
      if (frame === "40:8f") assert(this.tv.send("04:90:00"));
      if (frame === "40:8c") assert(this.tv.send("04:00:8c:00"));
    }
    return frames;
  }

  /** A poll goes first, so that the board's next frame waits until the script listens again. */
  resume(): void {
    assert(this.tv.send("04"));
    this.pc.resume();
  }

  /** The reports that the PC gets for a frame of the TV's. */
  typed(frame: string, micros = 10_000): string[] {
    assert(this.tv.send(frame));
    this.board.runFor(micros);
    return this.reports.splice(0);
  }
}

function announcements(frames: string[]): string[] {
  return frames.filter((frame) => frame.startsWith("4f:84"));
}

describe("rp2040-remote", () => {
  it("enumerates as a boot keyboard with media keys and a test ID, which can wake the PC", () => {
    const { pc, description } = new Room();
    const { id, product, canWake, interfaces } = description;
    const reportDescriptor = (index: number): string => pc.request(0x81, 6, 0x2200, index, 255).toString("hex");

    assert.deepEqual([id, product, canWake], ["1209:0001", "TV remote", true]);
    assert.deepEqual(interfaces.map(({ kind }) => kind), [[3, 1, 1], [3, 0, 0]]);
    // The usage page and the usage of each application collection: Keyboard, and Consumer Control.
    assert.match(reportDescriptor(0), /^05010906a101/);
    assert.match(reportDescriptor(1), /^050c0901a101/);
  });

  it("takes 2.0.0.0 from the EDID, and does One Touch Play", () => {
    const room = new Room();
    room.display.plug(0x2000);

    const frames = room.frames();

    assert.deepEqual(announcements(frames), ["4f:84:20:00:04"]);
    assert.deepEqual(frames.filter((frame) => ONE_TOUCH_PLAY.includes(frame)), ONE_TOUCH_PLAY);
  });

  it("reads the EDID again after a hot-plug pulse, however short", () => {
    const room = Room.playing();

    room.display.unplug();
    room.display.plug(0x3100);

    assert.deepEqual(announcements(room.frames()), ["4f:84:31:00:04"]);
  });

  for (const wires of ["open", "stuck"] as const) {
    it(`types on while the EDID's wires are ${wires}, and reads it once they are sound`, () => {
      const room = Room.playing();
      room.display.unplug();
      room.display.wires = wires;
      room.display.plug(0x1000);

      assert.deepEqual(room.frames(1.2), []);
      assert.deepEqual(room.typed("04:44:00", SECOND), ["0000280000000000", NO_KEY]);
      room.display.wires = "sound";

      assert.deepEqual(announcements(room.frames()), ["4f:84:10:00:04"]);
    });
  }

  it("types and releases Up, and Play", () => {
    const room = Room.playing();

    const reports = ["04:44:01", "04:44:01", RELEASE, "04:44:44", RELEASE].map((frame) => room.typed(frame));

    assert.deepEqual(reports, [["0000520000000000"], [], [NO_KEY], ["b000"], ["0000"]]);
  });

  it("turns the TV off when the PC sleeps, and on when it resumes", () => {
    const room = Room.playing();

    room.pc.suspend(true);
    assert(room.frames().includes(STANDBY));
    room.resume();

    assert.deepEqual(room.frames().filter((frame) => ONE_TOUCH_PLAY.includes(frame)), ONE_TOUCH_PLAY);
    assert.equal(room.pc.wakeUps, 0);
  });

  it("wakes the PC when the TV selects it, and then takes the picture", () => {
    const room = Room.playing();
    room.pc.suspend(true);
    room.frames();

    assert(room.tv.send(SET_STREAM_PATH));
    assert(!room.frames().includes(ACTIVE_SOURCE));
    assert.equal(room.pc.wakeUps, 1);
    room.resume();

    assert(room.frames().includes(ACTIVE_SOURCE));
  });

  it("does not wake a PC that has not allowed it", () => {
    const room = Room.playing();
    room.pc.suspend(false);
    room.frames();

    assert(room.tv.send(SET_STREAM_PATH));

    assert(!room.frames().includes(ACTIVE_SOURCE));
    assert.equal(room.pc.wakeUps, 0);
  });

  it("runs no instruction while all is quiet, whether the PC is on or asleep", () => {
    const room = Room.playing();
    const instructionsInAnHour = (): number => {
      room.frames(60);
      const before = room.board.instructions;
      room.board.runFor(3600 * SECOND);
      return room.board.instructions - before;
    };

    assert.equal(instructionsInAnHour(), 0);
    room.pc.suspend(true);
    assert.equal(instructionsInAnHour(), 0);
  });
});
