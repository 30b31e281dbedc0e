// A long set with all going on at once: good and bad saves, sound, a camera, 1000 messages a second and
// killed children. `--minutes 1`; the target is stated for 20.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  descendants,
  fill,
  freePort,
  isAlive,
  pidsByRole,
  runOk,
  scoped,
  signal,
  tempDir,
  udpSender,
} from '../test/support/index.ts';
import { flood } from './support/flood.ts';
import { LAST_TAG, stamped } from './support/frame-log.ts';
import { median, numberFlags, type Row, report, treeDescriptors, treeMemory } from './support/index.ts';
import { playInTerminal, type TerminalShow } from './support/terminal-show.ts';
import { endlessLoop, fresh } from './support/workloads.ts';

const { minutes } = numberFlags({ minutes: 1 });
const SAVE_GAP_MS = 500;
const ROUNDS_PER_RUNAWAY = 10;
const ROUNDS_PER_KILL = 6;

type Sample = Record<'memory' | 'descriptors' | 'GL objects' | 'watched files', number>;

function goodShader(tag: number): string {
  return stamped(
    `mix(texture(video, uv).rgb, texture(backbuffer, uv * 0.99).rgb, m0) + texture(spectrum, uv).r * bass / ${fresh()}`,
    'uniform sampler2D video, backbuffer, spectrum; uniform float m0, bass;',
    tag,
  );
}

async function makeMedia(): Promise<{ sound: string; film: string }> {
  const dir = tempDir();
  const [sound, film] = [join(dir, 'sound.wav'), join(dir, 'film.avi')];
  await runOk('ffmpeg', ['-f', 'lavfi', '-i', 'sine=frequency=110:beep_factor=4:duration=20', sound]);
  await runOk('ffmpeg', [
    '-f',
    'lavfi',
    '-i',
    'testsrc=size=640x480:rate=30:duration=10',
    '-c:v',
    'mjpeg',
    film,
  ]);
  return { sound, film };
}

/** In turn the stage, the audition and an ffmpeg. */
function killChild(engine: number, turn: number): void {
  const ffmpegs = descendants(engine).filter(({ args }) => args[0]?.endsWith('ffmpeg'));
  const kinds = [pidsByRole(engine, 'stage'), pidsByRole(engine, 'audition'), ffmpegs.map(({ pid }) => pid)];
  const candidates = kinds[turn % kinds.length] ?? [];
  const victim = candidates[Math.floor(turn / kinds.length) % candidates.length];
  if (victim) signal(victim, 'SIGKILL');
}

function sample({ pty, engine }: TerminalShow): Sample {
  const output = pty.stdout;
  const stats = output.slice(output.lastIndexOf('debug: fps='));
  const count = (name: string) => Number(new RegExp(`${name}=(\\d+)`).exec(stats)?.[1]);
  return {
    memory: treeMemory(engine).pss,
    descriptors: treeDescriptors(engine),
    'GL objects': count('programs') + count('textures') + count('framebuffers'),
    'watched files': count('watched'),
  };
}

/** Compares the last tenth of the set with the tenth after the last kill, once the new children are warm. */
function levelRows(samples: Sample[]): Row[] {
  const tenth = (index: number, figure: keyof Sample) =>
    median(
      samples.slice((samples.length * index) / 10, (samples.length * (index + 1)) / 10).map((s) => s[figure]),
    );
  return (['memory', 'descriptors', 'GL objects', 'watched files'] as const).flatMap((figure) => [
    { name: `${figure}, second tenth`, value: tenth(1, figure) },
    { name: `${figure}, last tenth`, value: tenth(9, figure) },
    {
      name: `${figure}, last / sixth tenth`,
      value: tenth(9, figure) / tenth(5, figure),
      target: { atMost: 1.05 },
    },
  ]);
}

await scoped(async () => {
  const { sound, film } = await makeMedia();
  const port = await freePort();
  const flags = `--debug --backbuffer --net --port ${port} --audio ${sound} --mute --camera ${film}`;
  const show = await playInTerminal({ 'a.glsl': goodShader(1) }, flags, { width: 1280, height: 720 });
  const { engine, log, save } = show;
  const messages = flood(udpSender(port), 1000);

  const samples: Sample[] = [];
  const start = performance.now();
  const progress = () => (performance.now() - start) / (minutes * 60_000);
  let [rounds, kills, lost] = [0, 0, 0];
  while (progress() < 1 && isAlive(engine)) {
    rounds++;
    save(rounds % ROUNDS_PER_RUNAWAY === 0 ? endlessLoop() : fill(`typo_${rounds}`));
    await sleep(SAVE_GAP_MS);
    // A new child starts with a clean slate, so none is killed later on, when a leak is to show.
    if (rounds % ROUNDS_PER_KILL === 0 && progress() < 0.4) killChild(engine, kills++);
    const tag = 1 + (rounds % LAST_TAG);
    await log.waitForTag(tag, save(goodShader(tag))).catch(() => lost++);
    await sleep(SAVE_GAP_MS);
    samples.push(sample(show));
  }

  report(`Soak, ${minutes} min, 1280x720: ${rounds * 2} saves, ${kills} kills, ${messages()} messages`, [
    { name: 'exits', value: Number(!isAlive(engine)), target: { atMost: 0 } },
    { name: 'good saves that never showed', value: lost, target: { atMost: 0 } },
    { name: 'frame rate', value: log.rateSince(start), unit: 'fps' },
    { name: 'longest pause', value: log.longestPauseSince(start), unit: 'ms' },
    {
      name: 'memory (PSS) at its highest',
      value: Math.max(...samples.map(({ memory }) => memory)),
      unit: 'MB',
      target: { atMost: 550 },
    },
    ...levelRows(samples),
  ]);
});
