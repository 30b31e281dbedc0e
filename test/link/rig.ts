// Link multicasts on every interface, so all that speaks it runs in a network namespace of the test's own.
import { readFileSync, readlinkSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { LinkState } from '../../src/control/link/link.ts';
import { bundled } from '../../src/paths.ts';
import { type ProcessOptions, RunningProcess, runOk, tempDir } from '../support/index.ts';

/** The machine's monotonic clock, which all its processes share. */
export const seconds = (): number => Number(process.hrtime.bigint()) / 1e9;

/** How far bar phase `a` is ahead of `b`. */
export function phaseGapMs(a: number, b: number, bpm: number): number {
  return ((a - b - 4 * Math.round((a - b) / 4)) * 60_000) / bpm;
}

/** A machine with only loopback, until a cable is added. It ends with the test. */
export class Namespace {
  private readonly pid: number;

  private constructor(pid: number) {
    this.pid = pid;
  }

  /** Only a namespace made `beside` another can be wired to it. */
  static async create(beside?: Namespace): Promise<Namespace> {
    const hold = ['--net', 'sleep', 'infinity'];
    const holder = beside
      ? beside.start('unshare', hold)
      : new RunningProcess('unshare', ['--map-root-user', ...hold]);
    await holder.until(
      () => holder.running && readFileSync(`/proc/${holder.pid}/comm`, 'utf8') === 'sleep\n',
    );
    const namespace = new Namespace(holder.pid);
    await namespace.ip('link set lo up');
    return namespace;
  }

  /** The program and arguments that run a command inside. It keeps the process id that it starts with. */
  command(program: string, args: string[]): [string, string[]] {
    return [
      'nsenter',
      ['--target', `${this.pid}`, '--user', '--net', '--preserve-credentials', program, ...args],
    ];
  }

  start(program: string, args: string[], options?: ProcessOptions): RunningProcess {
    return new RunningProcess(...this.command(program, args), options);
  }

  async ip(words: string): Promise<void> {
    await runOk(...this.command('ip', words.split(' ')));
  }

  /** Plugs in cable `n`, with 10.0.n.1 at this end and 10.0.n.2 at the other. */
  async plug(other: Namespace, n: number): Promise<void> {
    await this.ip(`link add name cable${n} type veth peer name cable${n} netns ${other.pid}`);
    for (const [index, end] of [this, other].entries()) {
      await end.ip(`address add 10.0.${n}.${index + 1}/24 dev cable${n}`);
      await end.ip(`link set cable${n} up`);
    }
  }

  unplug(n: number): Promise<void> {
    return this.ip(`link delete cable${n}`);
  }
}

/** `at` is when it held, by `seconds`. */
export type Reading = LinkState & { at: number };

const WIRES =
  '0 0 1 0, 1 0 2 0, 3 0 2 0, 0 0 4 0, 4 0 8 0, 8 0 5 1, 2 1 5 0, 5 0 6 0, 6 1 7 0, 7 0 5 1, 6 0 9 0, 2 3 9 1, ' +
  '10 0 9 2, 9 0 11 0';

/**
 * Prints the bar phase, the tempo and the count of peers 50 times a second, each from a fresh DSP tick.
 * Without `offset 0`, abl_link~ runs about 7 ms off the session, to allow for a sound card.
 */
const patch = (bpm: number, port: number) => `#N canvas 0 0 400 400 10;
#X obj 0 0 loadbang;
#X msg 0 0 offset 0 \\, connect 1 \\; pd dsp 1;
#X obj 0 0 abl_link~ 1 0 4 ${bpm};
#X obj 0 0 netreceive -u ${port};
#X obj 0 0 metro 20;
#X obj 0 0 spigot;
#X obj 0 0 t f b;
#X msg 0 0 0;
#X msg 0 0 1;
#X obj 0 0 pack f f f;
#X obj 0 0 r #abl_link_num_peers;
#X obj 0 0 print link;
#X connect ${WIRES.replaceAll(', ', ';\n#X connect ')};
`;
let lastPort = 3000;

/** Pure Data with abl_link~, which has Ableton's own library inside. A reading's `beat` is the bar phase. */
export async function startPd(namespace: Namespace, bpm: number) {
  const port = ++lastPort;
  const cwd = tempDir({ 'link.pd': patch(bpm, port) });
  const args = '-nogui -nosound -nomidi -noprefs -nrt -stderr -path /usr/lib/pd/extra/abl_link~ link.pd';
  const process = namespace.start('pd', args.split(' '), { cwd });
  const readings: Reading[] = [];
  createInterface({ input: process.child.stderr }).on('line', (line) => {
    const [beat, bpm, peers] = /^link: (.*)/.exec(line)?.[1].split(' ').map(Number) ?? [];
    if (bpm) readings.push({ beat, bpm, peers, at: seconds() });
  });
  await process.until(() => readings.length > 0);
  return {
    process,
    readings,
    state: () => readings.at(-1),
    setTempo: (bpm: number) =>
      runOk(...namespace.command('pdsend', [`${port}`, '127.0.0.1', 'udp']), { input: `tempo ${bpm};\n` }),
  };
}

/** Glisten's node by itself. Its clock runs fast by `ppm`, and it drops the share `loss` of what it receives. */
export async function startNode(namespace: Namespace, { ppm = 0, loss = 0 } = {}) {
  const settings = JSON.stringify({ outside: readlinkSync('/proc/self/ns/net'), ppm, loss });
  const args = ['--import', 'tsx', bundled('test/link/node.ts'), settings];
  const child = namespace.start(process.execPath, args, { cwd: bundled(), input: 'open' });
  const changes: Reading[] = [];
  createInterface({ input: child.child.stdout }).on('line', (line) => changes.push(JSON.parse(line)));
  await child.waitForLine('open');
  return {
    process: child,
    changes,
    state: () => changes.at(-1),
    setTempo: (...tempoAndBeat: number[]) => child.child.stdin.write(`${tempoAndBeat.join(' ')}\n`),
    /** As an engine with that clock would work it out. */
    beatAt(time: number): number {
      const { beat, bpm, at } = changes.findLast(({ at }) => at <= time) ?? changes[0];
      return beat + ((time - at) * (1 + ppm / 1e6) * bpm) / 60;
    },
  };
}

/** How far a beat is ahead of each of Pd's readings, in ms. A reading that came late makes it seem more. */
export function gapsMs(readings: Reading[], beatAt: (time: number) => number): number[] {
  return readings.map(({ at, beat, bpm }) => phaseGapMs(beatAt(at), beat, bpm));
}
