import { UserError } from '../../errors.ts';
import type { Frame } from '../../protocol/frame.ts';
import type { Driver, PictureSettings, RequestOf } from '../../protocol/messages.ts';
import type { FlashSpan } from '../../protocol/output.ts';
import type { Reading } from '../layers/reading.ts';
import { type TrialSettings, tryLayer } from '../layers/trial.ts';
import type { Version } from '../layers/version.ts';
import { RendererProcess } from '../renderer-process.ts';
import type { RenderReporter } from './options.ts';

/** Draws sent to a worker before the first of them is answered, so that it never waits for us. */
const DRAWS_AHEAD = 4;
/** For a compile and for a small trial draw. A whole frame may take as long as it likes. */
const DEADLINE_MS = 30_000;

/** The workers of a render. All of them hold the same programs, and they take the frames in turn. */
export class WorkerPool {
  private readonly workers: [RendererProcess, ...RendererProcess[]];
  private readonly versions = new Set<Version>();
  private readonly sent: Promise<void>[] = [];
  private readonly warnings = new Set<string>();
  /** Resolves once the first worker is ready. */
  readonly driver: Promise<Driver>;

  constructor(
    private readonly picture: PictureSettings,
    private readonly reporter: RenderReporter,
  ) {
    this.workers = [this.spawn()];
    this.driver = this.open(this.workers[0]);
    // Other faults may be found first, while the worker starts.
    this.driver.catch(() => {});
  }

  /** Compiles and tries a layer. If that fails, it reports the errors and throws. */
  async load(reading: Reading, inputs: TrialSettings['inputs']): Promise<Version> {
    await this.settle();
    const [first, ...others] = this.workers;
    const result = await tryLayer(first, reading, { deadlineMs: DEADLINE_MS, inputs });
    if ('errors' in result) {
      this.reporter.errors(result.errors);
      throw new UserError(`Cannot render ${reading.slot.path} until that is mended.`);
    }
    this.versions.add(result.version);
    await Promise.all(others.map((worker) => share(worker, result.version)));
    return result.version;
  }

  /** Frees every program but these. */
  async keepOnly(wanted: Version[]): Promise<void> {
    await this.settle();
    for (const version of this.versions) {
      if (wanted.includes(version)) continue;
      this.versions.delete(version);
      await Promise.all(this.workers.map((worker) => worker.request('drop', { id: version.id })));
    }
  }

  /** Brings the pool up to that many workers, and has each open the output. */
  async begin(jobs: number, request: RequestOf<'begin'>): Promise<void> {
    const added = Array.from({ length: jobs - this.workers.length }, () => this.spawn());
    this.workers.push(...added);
    await Promise.all(
      this.workers.map(async (worker) => {
        if (added.includes(worker)) {
          await this.open(worker);
          for (const version of this.versions) await share(worker, version);
        }
        await worker.request('begin', request);
      }),
    );
  }

  /** Resolves once there is room for the next. Without a number, the picture is not written. */
  async draw(frame: Frame, number: number | undefined): Promise<void> {
    const worker = this.workers[(number ?? 0) % this.workers.length] ?? this.workers[0];
    const drawn = worker.request('draw', { frame, number });
    // Its fault is thrown when its turn comes.
    drawn.catch(() => {});
    this.sent.push(drawn);
    if (this.sent.length >= DRAWS_AHEAD * this.workers.length) await this.sent.shift();
  }

  /** Waits for every frame that was sent, and completes the output. */
  async finish(): Promise<FlashSpan[]> {
    await this.settle();
    return (await Promise.all(this.workers.map((worker) => worker.request('finish', {})))).flat();
  }

  kill(): void {
    for (const worker of this.workers) worker.kill();
  }

  /** Ends the workers in the middle of whatever they do, and waits until they have gone. */
  async abandon(): Promise<void> {
    this.kill();
    await this.close();
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.close()));
  }

  private async settle(): Promise<void> {
    await Promise.all(this.sent.splice(0));
  }

  private spawn(): RendererProcess {
    const worker = new RendererProcess('worker');
    worker.onEvent = (event) => {
      if (event.type !== 'warning' || this.warnings.has(event.message)) return;
      this.warnings.add(event.message);
      this.reporter.warn(event.message);
    };
    return worker;
  }

  private async open(worker: RendererProcess): Promise<Driver> {
    return (await worker.request('open', { surface: 'offscreen', picture: this.picture })).driver;
  }
}

async function share(worker: RendererProcess, { id, source }: Version): Promise<void> {
  const reply = await worker.request('load', { id, program: source.program }, DEADLINE_MS);
  if ('failure' in reply)
    throw new UserError(`One job refused a shader that another took: ${reply.failure.log}`);
}
