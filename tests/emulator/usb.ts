// A PC's USB port.
//
// rp2040js takes each packet the moment that the firmware offers it, and knows no suspend. So the tokens are played
// here, on the controller's memory.

import assert from "node:assert/strict";
import type { Board } from "./board.ts";

// Registers of the controller, and their bits.
const [ADDRESS, SIE_CTRL, SIE_STATUS] = [0x00, 0x4c, 0x50];
const [SEND_RESUME, PULL_UP] = [1 << 12, 1 << 16];
const [SUSPENDED, RESUMED, BUS_RESET] = [1 << 4, 1 << 11, 1 << 19];

// Its memory: each endpoint's settings and buffer control, IN before OUT, and endpoint 0's buffer.
const [BUFFER_CONTROL, CONTROL_BUFFER] = [0x80, 0x100];
const [LENGTH, AVAILABLE, STALL, DATA1, FULL] = [0x3ff, 1 << 10, 1 << 11, 1 << 13, 1 << 15];

const [GET_STATUS, CLEAR_FEATURE, SET_FEATURE, SET_ADDRESS, GET_DESCRIPTOR, SET_CONFIGURATION] = [0, 1, 3, 5, 6, 9];
const [DEVICE, CONFIGURATION, STRING, INTERFACE, ENDPOINT] = [1, 2, 3, 4, 5];
const REMOTE_WAKEUP = 1;
const IN = 0x80;
const PACKET_SIZE = 64;
const FRAME_NANOS = 1e6;

/** What is private in rp2040js's controller. */
interface Internals {
  sieStatus: number;
  sieStatusUpdated(): void;
  indicateBufferReady(endpoint: number, out: boolean): void;
}

export interface Interface {
  /** Class, subclass and protocol. */
  kind: number[];
  endpoints: number[];
}

export interface Description {
  /** As `lsusb` prints it. */
  id: string;
  product: string;
  canWake: boolean;
  interfaces: Interface[];
}

export class UsbHost {
  /** How often the device has signalled a remote wake-up. */
  wakeUps = 0;

  private readonly controller;
  private readonly internals: Internals;
  private readonly frame;
  private readonly readers = new Map<number, (packet: Buffer) => void>();
  private readonly outboxes = new Map<number, number[]>();
  /** The endpoints whose next packet is a DATA1. */
  private readonly odd = new Set<number>();
  private running = false;

  constructor(private readonly board: Board) {
    const controller = (this.controller = board.mcu.usbCtrl);
    this.internals = controller as unknown as Internals;
    this.frame = board.clock.createAlarm(() => this.transfer());
    controller.DPRAMUpdated = (): void => this.nextFrame();
    const write = controller.writeUint32.bind(controller);
    controller.writeUint32 = (offset: number, value: number): void => {
      if (offset === SIE_STATUS) this.internals.sieStatus &= ~(value & SUSPENDED);
      if (offset === SIE_CTRL && value & SEND_RESUME) this.wakeUps++;
      write(offset, offset === SIE_CTRL ? value & ~SEND_RESUME : value);
    };
  }

  /** Resets the device, and configures it. */
  enumerate(): Description {
    this.waitFor("the device's pull-up", () => (this.controller.readUint32(SIE_CTRL) & PULL_UP) !== 0);
    this.reset();
    const descriptor = (type: number, index: number, length: number, language = 0): Buffer =>
      this.request(IN, GET_DESCRIPTOR, (type << 8) | index, language, length);
    const device = descriptor(DEVICE, 0, 64);
    assert.deepEqual([device.length, device[7]], [18, PACKET_SIZE]);
    this.request(0, SET_ADDRESS, 7);
    this.waitFor("the new address", () => this.controller.readUint32(ADDRESS) === 7);

    const configuration = descriptor(CONFIGURATION, 0, descriptor(CONFIGURATION, 0, 9).readUInt16LE(2));
    const interfaces: Interface[] = [];
    for (let rest = configuration; rest.length > 0; rest = rest.subarray(rest[0])) {
      if (rest[1] === INTERFACE) interfaces.push({ kind: [...rest.subarray(5, 8)], endpoints: [] });
      if (rest[1] === ENDPOINT) interfaces[interfaces.length - 1].endpoints.push(rest[2]);
    }
    const language = descriptor(STRING, 0, 255).readUInt16LE(2);
    const product = descriptor(STRING, device[15], 255, language).toString("utf16le", 2);
    this.request(0, SET_CONFIGURATION, configuration[5]);
    this.running = true;

    const id = [8, 10].map((offset) => device.readUInt16LE(offset).toString(16).padStart(4, "0")).join(":");
    return { id, product, canWake: (configuration[7] & 0x20) !== 0, interfaces };
  }

  reset(): void {
    this.running = false;
    this.odd.clear();
    this.signal(BUS_RESET);
    this.waitFor("the reset", () => !(this.internals.sieStatus & BUS_RESET));
    this.board.runFor(500);
  }

  suspend(mayWake: boolean): void {
    if (mayWake) this.request(0, SET_FEATURE, REMOTE_WAKEUP);
    this.running = false;
    this.board.runFor(3000);
    this.signal(SUSPENDED);
  }

  /** The controller does not report a resume that it has asked for. */
  resume(): void {
    if (this.wakeUps === 0) this.signal(RESUMED);
    this.board.runFor(500);
    const mayWake = this.request(IN, GET_STATUS, 0, 0, 2)[0] & 2;
    if (mayWake) this.request(0, CLEAR_FEATURE, REMOTE_WAKEUP);
    this.running = true;
    this.nextFrame();
  }

  /** A control transfer. One to the device has no data. */
  request(type: number, request: number, value = 0, index = 0, length = 0): Buffer {
    const setup = Buffer.from([type, request, ...[value, index, length].flatMap((word) => [word & 0xff, word >> 8])]);
    this.controller.sendSetupPacket(setup);
    this.odd.add(IN).add(0);
    const packets: Buffer[] = [];
    do {
      this.waitFor(`the answer to ${setup.toString("hex")}`, () => this.isReady(IN));
      packets.push(this.take(IN));
    } while (packets[packets.length - 1].length === PACKET_SIZE && packets.length * PACKET_SIZE < length);
    this.board.runFor(50);
    if (type & IN) {
      this.waitFor("the status stage", () => this.isReady(0));
      this.give(0, []);
      this.board.runFor(50);
    }
    return Buffer.concat(packets);
  }

  /** Starts asking an IN endpoint for packets. */
  listen(endpoint: number, read: (packet: Buffer) => void): void {
    this.readers.set(endpoint, read);
    this.nextFrame();
  }

  /** Starts sending `bytes` to an OUT endpoint. */
  write(endpoint: number, bytes: Iterable<number>): void {
    this.outboxes.set(endpoint, [...(this.outboxes.get(endpoint) ?? []), ...bytes]);
    this.nextFrame();
  }

  private nextFrame(): void {
    this.frame.schedule(FRAME_NANOS - (this.board.clock.nanos % FRAME_NANOS));
  }

  private transfer(): void {
    if (!this.running) return;
    for (const [endpoint, read] of this.readers) {
      if (this.isReady(endpoint)) read(this.take(endpoint));
    }
    for (const [endpoint, bytes] of this.outboxes) {
      if (bytes.length > 0 && this.isReady(endpoint)) this.give(endpoint, bytes.splice(0, PACKET_SIZE));
    }
  }

  private take(endpoint: number): Buffer {
    const start = this.buffer(endpoint);
    const packet = Buffer.from(this.board.mcu.usbDPRAM.slice(start, start + (this.control(endpoint) & LENGTH)));
    this.finish(endpoint, packet.length);
    return packet;
  }

  private give(endpoint: number, bytes: number[]): void {
    this.board.mcu.usbDPRAM.set(bytes, this.buffer(endpoint));
    this.finish(endpoint, FULL | bytes.length);
  }

  private finish(endpoint: number, result: number): void {
    const control = this.control(endpoint);
    const odd = this.odd.delete(endpoint);
    if (!odd) this.odd.add(endpoint);
    assert.equal((control & DATA1) !== 0, odd, `the data toggle of endpoint ${endpoint.toString(16)}`);
    const rest = control & ~(LENGTH | AVAILABLE | FULL);
    this.board.mcu.usbDPRAMView.setUint32(BUFFER_CONTROL + slot(endpoint), rest | result, true);
    this.internals.indicateBufferReady(endpoint & 15, !(endpoint & IN));
  }

  private isReady(endpoint: number): boolean {
    assert(!(this.control(endpoint) & STALL), `endpoint ${endpoint.toString(16)} has stalled`);
    return (this.control(endpoint) & AVAILABLE) !== 0;
  }

  private control(endpoint: number): number {
    return this.board.mcu.usbDPRAMView.getUint32(BUFFER_CONTROL + slot(endpoint), true);
  }

  private buffer(endpoint: number): number {
    return endpoint & 15 ? this.board.mcu.usbDPRAMView.getUint16(slot(endpoint), true) : CONTROL_BUFFER;
  }

  private signal(status: number): void {
    this.internals.sieStatus |= status;
    this.internals.sieStatusUpdated();
  }

  private waitFor(what: string, done: () => boolean): void {
    assert(this.board.runTo(this.board.now + 50_000, done), `waited in vain for ${what}`);
  }
}

function slot(endpoint: number): number {
  return 8 * (endpoint & 15) + (endpoint & IN ? 0 : 4);
}
