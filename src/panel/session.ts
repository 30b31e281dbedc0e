import type { WebSocket } from 'ws';
import type { Say } from '../errors.ts';
import type { NextPreview } from './previews.ts';
import { type PageMessage, parsePageMessage } from './requests.ts';
import type { PanelHost } from './types.ts';
import { viewOf } from './view.ts';

const UPDATE_PAUSE_MS = { gpu: 50, cpu: 110 };
const MAX_MESSAGES_PER_SECOND = 2000;
/** A page that asks for more without reading what it has would fill our memory. */
const MAX_UNSENT_BYTES = 4 << 20;
const POLICY_VIOLATION = 1008;

/** Serves one open page. Nothing here runs unless that page asks. */
export function servePage(socket: WebSocket, show: PanelHost, nextPreview: NextPreview, warn: Say): void {
  const sentFields = new Map<string, string>();
  const withinRate = rateLimit(MAX_MESSAGES_PER_SECOND);
  let updateTimer: NodeJS.Timeout | undefined;
  let pauseMs = 0;
  let previewAsked = false;
  let learning: string | null = null;

  function send(data: string | Uint8Array): void {
    if (socket.bufferedAmount > MAX_UNSENT_BYTES) socket.terminate();
    else socket.send(data);
  }

  function sendUpdate(): void {
    updateTimer = undefined;
    const state = show.state();
    pauseMs = UPDATE_PAUSE_MS[state.drawsOnCpu ? 'cpu' : 'gpu'];
    const changed: string[] = [];
    for (const [field, value] of Object.entries(viewOf(state))) {
      const json = JSON.stringify(value);
      if (sentFields.get(field) !== json) changed.push(`"${field}":${json}`);
      sentFields.set(field, json);
    }
    send(`{${changed.join(',')}}`);
  }

  async function sendPreview(): Promise<void> {
    previewAsked = true;
    let picture: Uint8Array | undefined;
    while (!picture && socket.readyState === socket.OPEN) picture = await nextPreview();
    previewAsked = false;
    if (picture) send(picture);
  }

  function handle(message: PageMessage): void {
    switch (message.type) {
      case 'update':
        updateTimer ??= setTimeout(sendUpdate, pauseMs);
        break;
      case 'preview':
        if (!previewAsked) void sendPreview();
        break;
      case 'set':
        // An edit or a switch may have taken the uniform away while the message was under way.
        if (show.state().uniforms.some(({ uniform }) => uniform.name === message.name)) show.send(message);
        break;
      case 'command':
        show.send(message);
        break;
      default:
        if (message.type === 'learn') learning = message.address;
        show.perform(message);
    }
  }

  function dismiss(reason: string): void {
    warn(`Closed a panel connection that sent ${reason}.`);
    socket.close(POLICY_VIOLATION, reason);
  }

  socket.on('message', (data, isBinary) => {
    if (socket.readyState !== socket.OPEN) return;
    const message = isBinary ? undefined : parsePageMessage(data.toString());
    if (!message) dismiss('a message that the panel does not know');
    else if (!withinRate()) dismiss(`over ${MAX_MESSAGES_PER_SECOND} messages in a second`);
    else handle(message);
  });
  socket.on('error', (error) => warn(`Closed a panel connection: ${error.message}.`));
  socket.on('close', () => {
    clearTimeout(updateTimer);
    // With nobody there to see it, the next knob to move must not be taken.
    if (learning !== null && show.state().learning === learning)
      show.perform({ type: 'learn', address: null });
  });
}

/** Counts a call, and says whether this second has room for it. */
function rateLimit(perSecond: number): () => boolean {
  let windowEnd = 0;
  let count = 0;
  return () => {
    const now = performance.now();
    if (now >= windowEnd) {
      windowEnd = now + 1000;
      count = 0;
    }
    return ++count <= perSecond;
  };
}
