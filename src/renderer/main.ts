import { readFileSync } from 'node:fs';
import { messageOf, UserError } from '../errors.ts';
import { listMonitors, startGlfw } from '../native/glfw.ts';
import { koffi, viewBytes } from '../native/library.ts';
import { dieWithParent } from '../native/lifetime.ts';
import { openOffscreen } from '../native/offscreen.ts';
import { StageWindow } from '../native/window.ts';
import type { Frame } from '../protocol/frame.ts';
import type {
  FromRenderer,
  Handlers,
  RendererEvent,
  RendererSettings,
  ReplyOf,
  Requests,
  Role,
  ToRenderer,
} from '../protocol/messages.ts';
import { keepHeapLevel, keepHeapSmall } from '../system/heap.ts';
import { Compositor } from './compositor.ts';
import { Gpu } from './gpu/gpu.ts';
import type { Target } from './gpu/texture.ts';
import { Resources } from './resources.ts';
import { previewJpeg, takeSnapshot } from './snapshot.ts';
import { Stage } from './stage.ts';
import { prepareMixing, runTrial, warmUp } from './trial.ts';

const HIDDEN_POLL_MS = 200;
const role = process.argv[2] as Role;

function send(message: FromRenderer): void {
  // The callback takes the error of an engine that has just gone.
  process.send?.(message, () => {});
}
const emit = (event: RendererEvent): void => send({ event });
const warn = (message: string): void => emit({ type: 'warning', message });

const handlers: Partial<Handlers<Requests>> = {
  open,
  processorMs: () => (process.cpuUsage().user + process.cpuUsage().system) / 1000,
  monitors: () => listMonitors(startGlfw()).map(({ handle: _handle, ...monitor }) => monitor),
};

async function open({ surface, picture }: RendererSettings): Promise<ReplyOf<'open'>> {
  const window =
    typeof surface === 'object' ? new StageWindow({ ...surface, hidden: true, emit, warn }) : undefined;
  // Even a hidden window must answer, and it must hear of monitors that come and go.
  const hiddenPoll = window && setInterval(() => window.poll(), HIDDEN_POLL_MS);
  const gpu = new Gpu(window?.gl ?? openOffscreen(surface === 'likeWindow'), surface !== 'offscreen');
  const resources = new Resources(gpu, role === 'standby' ? 'stage' : role, picture, warn);
  answer({
    load: ({ id, program }) => resources.load(id, program),
    warm: () => warmUp(gpu),
    prepareMixing: () => prepareMixing(resources),
    drop: ({ id }) => resources.drop(id),
    trial: (request) => runTrial(resources, request),
    measure: ({ path }) => resources.measure(path),
    snapshot: (request) => takeSnapshot(resources, request),
    close: () => resources.close(),
    appear({ placement, outputs }) {
      clearInterval(hiddenPoll);
      if (role === 'standby') renameToStage();
      const state = window?.appear(placement, typeof surface === 'object' && surface.focus);
      const stage = new Stage(resources, window, outputs, emit);
      answer({
        show: (request) => stage.show(request),
        preview: (request) => stage.preview(request),
        toggleFullscreen: () => stage.toggleFullscreen(),
        close: () => stage.close().finally(() => window?.close()),
      });
      return state;
    },
  });
  const compositor = new Compositor(resources);
  const draw = (frame: Frame): Promise<Target> =>
    resources.fetchPictures(frame).then(() => compositor.draw(frame));
  if (role === 'cue')
    answer({ cue: ({ frame }) => draw(frame).then((drawn) => previewJpeg(drawn.read(), drawn)) });
  if (role === 'worker') answer((await import('./output/worker.ts')).workerHandlers(gpu, draw));
  if (role === 'worker') keepHeapSmall();
  else keepHeapLevel();
  return { driver: gpu.driver };
}

/** So that `ps` still tells which process is on stage. `process.title` would run the arguments together. */
function renameToStage(): void {
  if (process.platform !== 'linux') return;
  try {
    const given = readFileSync('/proc/self/cmdline');
    const start = koffi.decode(koffi.load(null).symbol('program_invocation_name', 'void *'), 'void *');
    const line = viewBytes(start, given.length);
    if (given.equals(line)) line.set(Buffer.from('stage\0\0'), given.lastIndexOf('standby'));
  } catch {
    // It is only a name.
  }
}

function answer(more: Partial<Handlers<Requests>>): void {
  Object.assign(handlers, more);
}

async function handle({ call, type, request }: ToRenderer): Promise<void> {
  try {
    const handler = handlers[type] as ((request: unknown) => unknown) | undefined;
    if (!handler) throw new Error(`the ${role} can't answer "${type}"`);
    send({ call, reply: await handler(request) });
  } catch (error) {
    const message = messageOf(error);
    send({ call, error: error instanceof UserError ? message : `The renderer failed: ${message}` });
  }
}

dieWithParent();
// On Windows these reach every process of the console. The engine then ends us in good order.
if (process.platform === 'win32')
  for (const name of ['SIGINT', 'SIGBREAK', 'SIGHUP']) process.on(name, () => {});
process.on('disconnect', () => process.exit());
process.on('message', handle);
