// The board's USB serial port, opened by a PC.

import assert from "node:assert/strict";
import type { Board } from "./board.ts";
import { type Description, UsbHost } from "./usb.ts";

const CDC_DATA = 10;
const [TO_INTERFACE, SET_CONTROL_LINE_STATE, DTR_AND_RTS] = [0x21, 0x22, 3];

export class UsbSerial {
  /** What has arrived from the board. */
  readonly received: number[] = [];
  readonly usb: UsbHost;
  readonly description: Description;
  private readonly out: number;

  constructor(board: Board) {
    this.usb = new UsbHost(board);
    this.description = this.usb.enumerate();
    const data = this.description.interfaces.find(({ kind }) => kind[0] === CDC_DATA) ?? assert.fail("no serial port");
    const [out, from] = [...data.endpoints].sort((one, other) => one - other);
    this.out = out;
    this.usb.request(TO_INTERFACE, SET_CONTROL_LINE_STATE, DTR_AND_RTS);
    this.usb.listen(from, (packet) => this.received.push(...packet));
  }

  write(bytes: Iterable<number>): void {
    this.usb.write(this.out, bytes);
  }
}
