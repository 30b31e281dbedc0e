// A long set from a show file, with all going on at once: scenes, clips, good and bad saves, sound, a camera,
// messages, killed children and a recording. `--minutes 1 --height 720 --fps 60 --messages 1000 --gap 500`
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  descendants,
  type Files,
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

const flags = numberFlags({ minutes: 1, height: 720, fps: 60, messages: 1000, gap: 500 });
const { minutes, height, gap: SAVE_GAP_MS } = flags;
const SIZE = { width: Math.round((height * 16) / 9), height };
const SCENES = 6;
const ROUNDS_PER_RUNAWAY = 10;
const ROUNDS_PER_INCLUDE = 15;
const ROUNDS_PER_NOTE = 50;
const ROUNDS_PER_KILL = 6;

type Sample = Record<'memory' | 'descriptors' | 'GL objects' | 'watched files', number>;

function goodShader(tag: number): string {
  return stamped(
    `mix(texture(prev_layer, uv).rgb + texture(video, uv).rgb / 4.0, texture(backbuffer, uv * 0.99).rgb, m0) + texture(spectrum, uv).r * bass / ${fresh()}`,
    'uniform sampler2D prev_layer, video, backbuffer, spectrum; uniform float m0, bass;',
    tag,
  );
}

const tint = (): string => `vec3 tint() { return vec3(${fresh()}) / 2.0; }`;

/** Each scene is a shader under a clip. They share an include, and every other clip loops on the beat. */
function showFiles({ sound, h264, clip }: Media, port: number, take: string): Files {
  const numbers = Array.from({ length: SCENES }, (_, at) => at + 1);
  const scenes = numbers.map((number) => ({
    name: `s${number}`,
    layers: [
      { file: `s${number}.glsl` },
      { file: number % 3 ? clip : h264, blend: 'screen', opacity: 0.6, beats: number % 2 ? 0 : 4 },
    ],
  }));
  const options = { backbuffer: true, net: true, port, audio: sound, mute: true, bpm: 120, fade: 0.5 };
  const shader = (number: number): string =>
    fill(`tint() * fract(time / ${number}.0)`, 'uniform float time;\n#include "tint.glsl"');
  return {
    ...Object.fromEntries(numbers.map((number) => [`s${number}.glsl`, shader(number)])),
    'tint.glsl': tint(),
    'a.glsl': goodShader(1),
    // JSON is YAML too.
    'show.yaml': JSON.stringify({ version: 1, options: { ...options, record: take }, scenes }),
  };
}

async function countEvents(take: string): Promise<number> {
  let count = 0;
  for await (const line of createInterface(createReadStream(join(take, 'take.jsonl')))) {
    if (line.includes('"type":"params"')) count++;
  }
  return count;
}

type Media = Record<'sound' | 'film' | 'clip' | 'h264', string>;

async function makeMedia(): Promise<Media> {
  const dir = tempDir();
  const [size, rate] = [height < 480 ? '160x120' : '640x480', Math.min(30, flags.fps)];
  const [sound, film, clip] = [join(dir, 'sound.wav'), join(dir, 'film.avi'), join(dir, 'clip.mov')];
  await runOk('ffmpeg', ['-f', 'lavfi', '-i', 'sine=frequency=110:beep_factor=4:duration=20', sound]);
  await runOk('ffmpeg', [
    '-f',
    'lavfi',
    '-i',
    `testsrc=size=${size}:rate=${rate}:duration=10`,
    '-c:v',
    'mjpeg',
    film,
  ]);
  await runOk('ffmpeg', ['-i', film, '-c:v', 'hap', clip]);
  const h264 = join(dir, 'clip.mp4');
  await runOk('ffmpeg', ['-i', film, '-pix_fmt', 'yuv420p', h264]);
  return { sound, film, clip, h264 };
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
  const media = await makeMedia();
  const take = join(tempDir(), 'take');
  const port = await freePort();
  const args = `--debug --trust --fps ${flags.fps} --camera ${media.film} show.yaml`;
  const show = await playInTerminal(showFiles(media, port, take), args, SIZE);
  const { engine, log, save } = show;
  const send = udpSender(port);
  const messages = flood(send, flags.messages);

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
    send(rounds % 2 ? 'glisten next;' : `glisten scene ${1 + ((rounds * 5) % SCENES)};`);
    if (rounds % ROUNDS_PER_INCLUDE === 0) save(tint(), 'tint.glsl');
    const tag = 1 + (rounds % LAST_TAG);
    await log.waitForTag(tag, save(goodShader(tag))).catch(() => lost++);
    await sleep(SAVE_GAP_MS);
    samples.push(sample(show));
    if (rounds % ROUNDS_PER_NOTE === 0)
      console.log(`round ${rounds}, ${lost} lost:`, JSON.stringify(samples.at(-1)));
  }

  const sent = messages();
  report(
    `Soak, ${minutes} min, ${SIZE.width}x${height}: ${rounds * 2} saves, ${kills} kills, ${sent} messages`,
    [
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
      {
        name: 'faults in Glisten',
        value: show.pty.stdout.split('fault in Glisten').length - 1,
        target: { atMost: 0 },
      },
      {
        name: 'share of the messages that the take holds',
        value: Math.min(sent, await countEvents(take)) / sent,
        target: { atLeast: 0.99 },
      },
    ],
  );
});
