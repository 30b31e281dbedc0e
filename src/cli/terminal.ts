export interface Status {
  fps: number;
  /** Given while the `t` key has frame times switched on. */
  frameMs?: number;
  scale: number;
  level?: number;
  bpm?: number;
  scene?: string;
  saving: boolean;
  last?: string;
}

/** What is used of stderr. */
interface TerminalStream extends NodeJS.WritableStream {
  isTTY?: boolean;
  columns?: number;
  writableLength: number;
  _handle?: { setBlocking?(blocking: boolean): void };
}

const PLAIN_STATUS_INTERVAL_MS = 10_000;
/** Past this much unread output, the reader is taken to be gone and lines are dropped. */
const MAX_BACKLOG_BYTES = 1 << 20;
const METER_CELLS = 8;
const ERASE_LINE = '\r\x1b[2K';
const STYLES = { plain: '', dim: '\x1b[2m', yellow: '\x1b[33m', red: '\x1b[31m' };
const RESET = '\x1b[0m';
/** Characters that move the cursor, start an escape sequence or reverse the text. */
const UNPRINTABLE = /(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu;

/** The performer's terminal: messages scroll above one status line. Elsewhere it writes plain lines. */
export class Terminal {
  private readonly interactive: boolean;
  private readonly coloured: boolean;
  private statusText = '';
  private lastPlainStatus = performance.now();
  private broken = false;
  private closed = false;

  constructor(private readonly stream: TerminalStream = process.stderr) {
    this.interactive = stream.isTTY === true && process.env.TERM !== 'dumb';
    this.coloured = this.interactive && !process.env.NO_COLOR;
    stream.on('error', () => {
      this.broken = true;
    });
  }

  info(text: string): void {
    this.print(text, 'plain');
  }

  warn(text: string): void {
    this.print(text, 'yellow');
  }

  error(text: string): void {
    this.print(text, 'red');
  }

  status(status: Status): void {
    if (this.closed) return;
    const text = printable(formatStatus(status, this.interactive)).replace(/[\n\t]/g, ' ');
    if (this.interactive) {
      if (this.statusText === '') this.setBlocking(false);
      this.statusText = text;
      // A terminal that lags has no use for an old status.
      if (this.stream.writableLength === 0) this.write(ERASE_LINE + this.statusLine());
      return;
    }
    const now = performance.now();
    if (status.frameMs === undefined && now - this.lastPlainStatus < PLAIN_STATUS_INTERVAL_MS) return;
    this.lastPlainStatus = now;
    this.write(`${text}\n`);
  }

  /** Takes the status line away. Messages can still be printed. */
  close(): void {
    if (this.statusText !== '') {
      this.setBlocking(true);
      this.write(ERASE_LINE);
    }
    this.statusText = '';
    this.closed = true;
  }

  /** Only the first line is coloured, so that an excerpt under it stays easy to read. */
  private print(text: string, style: keyof typeof STYLES): void {
    const [headline = '', ...rest] = printable(text).replace(/\n$/, '').split('\n');
    const lines = [this.paint(headline, style), ...rest].join('\n');
    this.write(this.statusText === '' ? `${lines}\n` : `${ERASE_LINE}${lines}\n${this.statusLine()}`);
  }

  /** The last column stays empty: filling it makes some terminals wrap. */
  private statusLine(): string {
    return this.paint(fitWidth(this.statusText, (this.stream.columns || 80) - 1), 'dim');
  }

  private paint(text: string, style: keyof typeof STYLES): string {
    return this.coloured && style !== 'plain' ? STYLES[style] + text + RESET : text;
  }

  /** Node waits for a terminal, so Ctrl-S or a stalled ssh link would stop the show. It has no public switch. */
  private setBlocking(blocking: boolean): void {
    if (process.platform !== 'win32') this.stream._handle?.setBlocking?.(blocking);
  }

  private write(text: string): void {
    if (this.broken || this.stream.writableLength > MAX_BACKLOG_BYTES) return;
    try {
      this.stream.write(text);
    } catch {
      this.broken = true;
    }
  }
}

function formatStatus(
  { fps, frameMs, scale, level, bpm, scene, saving, last }: Status,
  meter: boolean,
): string {
  return [
    `${fps.toFixed(fps < 10 ? 1 : 0)} fps`,
    frameMs !== undefined && `${frameMs.toFixed(1)} ms`,
    scale !== 1 && `scale ${Number(scale.toFixed(2))}`,
    saving && 'SAVING',
    level !== undefined && `level ${meter ? drawMeter(level) : level.toFixed(2)}`,
    bpm && `${bpm.toFixed(1)} bpm`,
    scene && `scene ${scene}`,
    last,
  ]
    .filter(Boolean)
    .join(' | ');
}

function drawMeter(level: number): string {
  const lit = Math.round(Math.min(1, Math.max(0, level)) * METER_CELLS);
  return '#'.repeat(lit).padEnd(METER_CELLS, '.');
}

/** File names, shader text and messages from the network all pass through here. */
export function printable(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(UNPRINTABLE, '\ufffd');
}

/** Anything from the East Asian scripts upwards is counted as two columns, which errs on the short side. */
function fitWidth(text: string, columns: number): string {
  let fitted = '';
  let width = 0;
  for (const character of text) {
    width += character < '\u1100' ? 1 : 2;
    if (width > columns) break;
    fitted += character;
  }
  return fitted;
}
