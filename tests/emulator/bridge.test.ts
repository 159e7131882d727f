// The Pulse-Eight bridges, as they would be flashed, between a scripted host and a scripted bus.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Board } from "./board.ts";
import { Peer, SECOND } from "./peer.ts";
import { UsbSerial } from "./usb-serial.ts";

interface Port {
  readonly received: number[];
  write(bytes: number[]): void;
}

/** Plays the host. Packets are written in hex, without the ff and fe around each. */
class Host {
  constructor(
    private readonly board: Board,
    private readonly port: Port,
  ) {}

  write(...packets: string[]): void {
    this.port.write([...Buffer.from(packets.map((packet) => `ff${packet}fe`).join(""), "hex")]);
  }

  /** The packets that have come, after a wait for more. */
  read(wait = 100_000): string[] {
    this.board.runFor(wait);
    const bytes = this.port.received.splice(0).map((byte) => byte.toString(16).padStart(2, "0"));
    const text = bytes.join(" ");
    assert.match(text, /^(ff (?:(?!f[ef]).. )+fe ?)*$/, "only whole packets");
    return [...text.matchAll(/ff (.*?) fe/g)].map((match) => match[1].replaceAll(" ", ""));
  }
}

interface Bench<P> {
  board: Board;
  port: P;
  host: Host;
  tv: Peer;
}

/** A bridge whose host has taken address 4, and the TV. */
function connect<P extends Port>(name: string, open: (board: Board) => P): Bench<P> {
  const board = new Board(name);
  const port = open(board);
  const host = new Host(board, port);
  assert.deepEqual(host.read(), []);
  host.write("01", "0a0010");
  assert.deepEqual(host.read(), ["0801", "080a"]);
  return { board, port, host, tv: new Peer(board) };
}

const BRIDGES = {
  "rp2040-bridge": () => connect("rp2040-bridge", (board) => board.serial),
  "rp2040-usb-adapter": () => connect("rp2040-usb-adapter", (board) => new UsbSerial(board)),
};

for (const [name, boot] of Object.entries(BRIDGES)) {
  describe(name, () => {
    it("boots without touching the line", () => {
      const { board } = boot();

      assert.deepEqual([board.pulls, board.floating], [[], true]);
    });

    it("sends the host's frame, and says that it was acknowledged", () => {
      const { host, tv } = boot();

      host.write("0d05", "0e00", "0b40", "0c04");

      assert.equal(tv.listen()?.text, "40:04");
      assert.deepEqual(host.read(), ["080d", "080e", "080b", "080c", "10"]);
    });

    it("makes one attempt at a frame for nobody, and says so", () => {
      const { host, tv } = boot();

      host.write("0e00", "0c45");

      assert.deepEqual(tv.listenAll().map((frame) => frame.text), ["45"]);
      assert.deepEqual(host.read(), ["080e", "080c", "12"]);
    });

    it("acknowledges a frame for the host, and hands it over", () => {
      const { host, tv } = boot();

      assert(tv.send("04:8f"));

      assert.deepEqual(host.read(), ["4504", "c68f"]);
    });

    it("hands over a frame that is longer than a UART's FIFO", () => {
      const { host, tv } = boot();
      const operands = Array.from({ length: 14 }, (_, index) => `1${index.toString(16)}`);

      assert(tv.send(["04", "47", ...operands].join(":")));

      const rest = operands.map((byte, index) => (index < 13 ? "46" : "c6") + byte);
      assert.deepEqual(host.read(), ["4504", "4647", ...rest]);
    });

    it("keeps time while the host talks", () => {
      const { host, tv } = boot();
      const pings = Array<string>(100).fill("01");

      host.write("0e00", "0b40", "0c04", ...pings);

      assert.equal(tv.listen()?.text, "40:04");
      const answers = host.read();
      assert.deepEqual(answers.filter((packet) => packet !== "0801"), ["080e", "080b", "080c", "10"]);
      assert.equal(answers.filter((packet) => packet === "0801").length, pings.length);
    });

    it("takes no interrupt while the bus and the host are quiet", () => {
      const { board, host, tv } = boot();
      assert(tv.send("04:8f"));
      host.read();
      const [interrupts, instructions] = [board.interrupts, board.instructions];

      board.runFor(3600 * SECOND);

      assert.deepEqual([board.interrupts, board.instructions], [interrupts, instructions]);
    });
  });
}

describe("rp2040-bridge's UART", () => {
  it("runs at libCEC's baud rate", () => {
    assert(Math.abs(BRIDGES["rp2040-bridge"]().port.baudRate - 38_400) < 300);
  });
});

describe("rp2040-usb-adapter's USB", () => {
  const boot = BRIDGES["rp2040-usb-adapter"];

  it("enumerates as a CDC-ACM port with a test ID", () => {
    const { id, product, interfaces } = boot().port.description;

    assert.deepEqual([id, product], ["1209:0002", "CEC adapter"]);
    assert.deepEqual(interfaces.map(({ kind }) => kind), [[2, 2, 0], [10, 0, 0]]);
  });

  it("keeps a frame for a host that sleeps", () => {
    const { port, host, tv } = boot();
    port.usb.suspend(false);

    assert(tv.send("04:8f"));
    assert.deepEqual(host.read(), []);
    port.usb.resume();

    assert.deepEqual(host.read(), ["4504", "c68f"]);
  });

  it("forgets its host's address and frames at a reset", () => {
    const { port, host, tv } = boot();
    port.usb.suspend(false);
    assert(tv.send("04:8f"));

    port.usb.enumerate();

    assert(!tv.send("04"));
    assert.deepEqual(host.read(), []);
    host.write("01");
    assert.deepEqual(host.read(), ["0801"]);
  });
});
