// The page's end of the WebSocket. docs/server.md describes the messages.
import type { BlobName, Blobs, Display, Monitor, Table } from "../data";

export interface Parameter {
  name: string;
  label: string;
  category: string;
  type: string;
  /** As it is typed in its field. */
  value: string;
  min?: number;
  max?: number;
  step?: number;
  among: string[];
  readOnly: boolean;
}

export interface Frame {
  number: number;
  experiment: string;
  experiments: string[];
  cycle: number;
  playing: boolean;
  parameters: Parameter[];
  commands: string[];
  monitors: Monitor[];
  displays: Display[];
  tables: Table[];
  inspected: Table | null;
  /** What the model wrote since the last frame, and how many earlier lines are left out. */
  written: string[];
  skipped: number;
  /** The blobs that the frame uses. Those with a length follow it; the rest came with the last frame. */
  blobs: [BlobName, number | null][];
}

export interface Message {
  type: string;
  content: unknown;
  command?: { id?: number };
}

export interface Listener {
  opened(): void;
  closed(): void;
  framed(frame: Frame, blobs: Blobs): void;
  /** A message that answers no command. */
  told(message: Message): void;
}

export class Connection {
  private readonly socket: WebSocket;
  private readonly waiting = new Map<number, (answer: Message) => void>();
  private blobs = new Map<BlobName, ArrayBuffer>();
  private nextId = 0;

  constructor(private readonly listener: Listener) {
    this.socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/${location.search}`);
    this.socket.binaryType = "arraybuffer";
    this.socket.onopen = () => listener.opened();
    this.socket.onclose = () => listener.closed();
    this.socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
      if (typeof data === "string") this.receive(JSON.parse(data) as Message);
      else this.unpack(data);
    };
  }

  /** Sends a command that has no answer of its own. */
  tell(command: object): void {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(command));
  }

  ask(command: object): Promise<Message> {
    const id = this.nextId++;
    this.tell({ ...command, id });
    return new Promise((resolve) => this.waiting.set(id, resolve));
  }

  private receive(message: Message): void {
    const id = message.command?.id ?? -1;
    const answer = this.waiting.get(id);
    this.waiting.delete(id);
    if (answer) answer(message);
    else this.listener.told(message);
  }

  private unpack(bytes: ArrayBuffer): void {
    let offset = 4 + new DataView(bytes).getUint32(0, true);
    const frame = JSON.parse(new TextDecoder().decode(bytes.slice(4, offset))) as Frame;
    const blobs = new Map<BlobName, ArrayBuffer>();
    for (const [name, length] of frame.blobs) {
      const blob = length === null ? this.blobs.get(name) : bytes.slice(offset, (offset += length));
      if (blob) blobs.set(name, blob);
    }
    this.blobs = blobs;
    this.listener.framed(frame, (name) => {
      const blob = blobs.get(name);
      return blob ? Promise.resolve(blob) : Promise.reject(new Error(`the frame lacks its part ${name}`));
    });
  }
}
