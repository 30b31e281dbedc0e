import { Writable } from 'node:stream';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Terminal } from '../../src/cli/terminal.ts';
import { formatValues } from '../../src/cli/values-listing.ts';

const STATUS = {
  fps: 59.9,
  scale: 0.5,
  level: 0.25,
  bpm: 120,
  scene: 'tunnel',
  saving: true,
  last: 'cc21 64',
};

function open(tty: { isTTY?: boolean; columns?: number } = {}) {
  let output = '';
  const write = (chunk: Buffer, _: string, done: () => void) => {
    output += chunk;
    done();
  };
  const terminal = new Terminal(Object.assign(new Writable({ write }), tty));
  /** What a terminal would show, once erased text is gone. */
  const screen = () => output.split('\n').map((line) => line.split('\r\x1b[2K').at(-1));
  return { terminal, screen };
}

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubEnv('TERM', 'xterm');
  vi.stubEnv('NO_COLOR', '1');
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

describe('the terminal', () => {
  test('messages scroll above one status line, which goes at the end', () => {
    const { terminal, screen } = open({ isTTY: true, columns: 100 });
    terminal.status({ fps: 1, scale: 1, saving: false });
    terminal.error('a.glsl:4:1: oops\n  4 | oops');
    terminal.status(STATUS);
    terminal.info('reloaded');
    const messages = ['a.glsl:4:1: oops', '  4 | oops', 'reloaded'];
    const status = '60 fps | scale 0.5 | SAVING | level ##...... | 120.0 bpm | scene tunnel | cc21 64';
    expect(screen()).toEqual([...messages, status]);
    terminal.close();
    terminal.status(STATUS);
    expect(screen()).toEqual([...messages, '']);
  });

  test('the status line never wraps, wide characters included', () => {
    const { terminal, screen } = open({ isTTY: true, columns: 21 });
    terminal.status({ fps: 60, scale: 1, saving: false, scene: '夜\nの海の色' });
    expect(screen()).toEqual(['60 fps | scene 夜 の']);
  });

  test('a log gets plain lines, and a status every ten seconds unless frame times are on', () => {
    const { terminal, screen } = open();
    for (let second = 1; second <= 25; second++) {
      vi.advanceTimersByTime(1000);
      terminal.status({ fps: second, scale: 1, level: 0.25, saving: false });
    }
    terminal.status({ fps: 30, frameMs: 4.25, scale: 1, saving: false });
    expect(screen()).toEqual(['10 fps | level 0.25', '20 fps | level 0.25', '30 fps | 4.3 ms', '']);
  });

  test("escapes in users' text are shown, not obeyed", () => {
    const { terminal, screen } = open();
    terminal.warn('a\x1b[2Jb\rc\x9bd\u202ee\r\n\tf');
    expect(screen()).toEqual(['a\ufffd[2Jb\ufffdc\ufffdd\ufffde', '\tf', '']);
  });

  test('a reader that has stopped costs a bounded backlog, and one that has gone no exception', async () => {
    const stream = new Writable({ write: () => {} });
    const terminal = new Terminal(stream);
    for (let line = 0; line < 5000; line++) terminal.info('x'.repeat(1000));
    expect(stream.writableLength).toBeLessThan(1_100_000);
    expect(() => stream.emit('error', new Error('EPIPE'))).not.toThrow();
    expect(() => terminal.error('unheard')).not.toThrow();
  });
});

test('the listing has the values of each layer, then the names that no shader took', () => {
  const declared = [
    { layer: 'a.glsl', name: 'speed', value: [1 / 3] },
    { layer: 'b.glsl', name: 'wave', value: Array(32).fill(0) },
    { layer: 'a.glsl', name: 'm0', value: [2] },
  ];
  const arrived = Object.entries({ m10: [1], speed: [1], 'wave[3]': [1], m2: [1, 2] });
  expect(formatValues(declared, arrived).split('\n')).toEqual([
    'a.glsl:',
    '  speed  0.3333',
    '  m0     2',
    'b.glsl:',
    '  wave  0 0 0 0 0 0 0 0 ... (32 values)',
    'Received, but no shader declares and uses them:',
    '  m2   1 2',
    '  m10  1',
  ]);
});
