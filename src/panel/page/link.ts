import type { Command } from '../../control/params.ts';
import type { View } from '../messages.ts';
import type { PageMessage } from '../requests.ts';

/** `expired`: a show answers, but it was started after this page's address was printed. */
export type ConnectionState = 'connecting' | 'live' | 'expired';
/** `picked` is the address whose bindings are open, and `mapping` says that a click picks a control. */
export type Shown = View & { connection: ConnectionState; picked: string | null; mapping: boolean };

const RETRY_MS = 700;
/** A phone that loses its Wi-Fi gets no close event, only silence. */
const SILENCE_MS = 4000;
const TOKEN = new URLSearchParams(location.search).get('token') ?? '';

export function addressOf(path: string, query: Record<string, string> = {}): string {
  return `${path}?${new URLSearchParams({ ...query, token: TOKEN })}`;
}

/** A hidden page stops asking. An animation frame would do that too, but costs as much as a repaint. */
export function onceVisible(ask: () => void): void {
  if (document.hidden) document.addEventListener('visibilitychange', ask, { once: true });
  else ask();
}

/** The page's one connection to the show, which it keeps up by itself. */
class ShowConnection {
  shown: Shown = {
    connection: 'connecting',
    picked: null,
    mapping: false,
    scenes: [],
    scene: null,
    cued: null,
    fade: 0,
    blackout: false,
    saving: false,
    fps: 0,
    scale: 1,
    layers: [],
    held: [],
    holding: false,
    previewed: null,
    bindings: [],
    moved: {},
    learning: null,
    canLearn: false,
    unheard: [],
    peers: null,
    params: {},
    transitions: [],
    presets: [],
    preset: null,
    written: null,
    controls: [],
    values: [],
    meters: {},
    outputs: [],
    limiting: false,
    errors: [],
  };
  readonly listeners: Set<() => void> = new Set();
  drawPreview?: (picture: Blob) => Promise<void>;
  private socket?: WebSocket;
  private silenceTimer?: number;

  connect(): void {
    const socket = new WebSocket(`ws://${location.host}${addressOf('/live')}`);
    socket.binaryType = 'arraybuffer';
    this.socket = socket;
    this.expectAnswer();
    socket.onopen = () => {
      this.send({ type: 'update' });
      this.send({ type: 'preview' });
    };
    socket.onmessage = ({ data }) => {
      if (typeof data === 'string') this.takeUpdate(JSON.parse(data));
      else void this.takePreview(new Blob([data]));
    };
    socket.onclose = () => void this.reconnect();
  }

  command(command: Command): void {
    this.send({ type: 'command', command });
  }

  /** While there is no connection it is dropped: a cue that arrives late is worse than none. */
  send(message: PageMessage): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(message));
  }

  private takeUpdate(changes: Partial<View>): void {
    clearTimeout(this.silenceTimer);
    this.show({ ...changes, connection: 'live' });
    onceVisible(() => {
      this.send({ type: 'update' });
      this.expectAnswer();
    });
  }

  private async takePreview(picture: Blob): Promise<void> {
    try {
      await this.drawPreview?.(picture);
    } finally {
      onceVisible(() => this.send({ type: 'preview' }));
    }
  }

  private expectAnswer(): void {
    clearTimeout(this.silenceTimer);
    if (this.socket) this.silenceTimer = window.setTimeout(() => void this.reconnect(), SILENCE_MS);
  }

  private async reconnect(): Promise<void> {
    clearTimeout(this.silenceTimer);
    if (this.socket) {
      this.socket.onclose = null;
      this.socket.close();
      this.socket = undefined;
    }
    if (this.shown.connection === 'live') this.show({ connection: 'connecting' });
    // A WebSocket never tells why it was refused.
    const reply = await fetch(addressOf('/'), { signal: AbortSignal.timeout(SILENCE_MS) }).catch(() => {});
    if (reply?.status === 403) this.show({ connection: 'expired' });
    else setTimeout(() => this.connect(), RETRY_MS);
  }

  show(changes: Partial<Shown>): void {
    this.shown = { ...this.shown, ...changes };
    for (const listener of this.listeners) listener();
  }
}

export const link: ShowConnection = new ShowConnection();
