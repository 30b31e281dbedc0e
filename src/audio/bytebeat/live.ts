import { messageOf, type Say } from '../../errors.ts';
import { PathWatcher } from '../../system/watch.ts';
import { type SoundStream, type Stereo, toFrames } from '../pcm/stereo.ts';
import { Formula, readFormula } from './formula.ts';
import { Output } from './output.ts';

/** An editor may empty or remove the file on its way to saving it. */
const UNFINISHED_SAVE_MS = 300;
const SILENCE: Stereo = new Float32Array(2 * toFrames(0.02));

/**
 * A `.bytebeat` file that is being edited as it plays. A new version is tried in a thread of its own while
 * the old one plays on, and the old one is kept in case the new one fails later.
 */
export class LiveBytebeat {
  private readonly output = new Output();
  private playing: Formula | undefined;
  private fallback: Formula | undefined;
  /** Has passed its trial, and takes over between two blocks. */
  private waiting: Formula | undefined;
  private code: string | undefined;
  private complained = false;
  private loading = false;
  private stale = false;

  constructor(
    private readonly path: string,
    private readonly say: { info: Say; warn: Say },
    private readonly signal: AbortSignal,
  ) {}

  /** A formula that is wrong at the start is silence until it is mended, as a shader would be black. */
  async *play(): SoundStream {
    const code = await readFormula(this.path);
    // The file is there, and the first picture need not wait for QuickJS.
    yield new Float32Array(0);
    await this.load(code);
    this.signal.throwIfAborted();
    const watcher = new PathWatcher(() => void this.reload());
    watcher.watch([this.path]);
    this.signal.addEventListener('abort', () => void watcher.close());
    for (;;) yield await this.nextBlock();
  }

  private async nextBlock(): Promise<Stereo> {
    if (this.waiting) {
      this.fallback?.close();
      [this.fallback, this.playing, this.waiting] = [this.playing, this.waiting, undefined];
      this.complained = false;
    }
    const formula = this.playing;
    if (!formula) return SILENCE;
    try {
      const { values, complaint } = await formula.render(this.output.t);
      if (complaint && !this.complained) this.say.warn(`${complaint} (some samples are skipped)`);
      this.complained ||= complaint !== undefined;
      return this.output.convert(values, formula.rate);
    } catch (error) {
      [this.playing, this.fallback] = [this.fallback, undefined];
      // Saving the same text again is then worth another try.
      this.code = undefined;
      this.report(error);
      return this.nextBlock();
    }
  }

  /** One at a time, and once more if the file changed meanwhile, so that the last save wins. */
  private async reload(): Promise<void> {
    this.stale = true;
    if (this.loading) return;
    this.loading = true;
    while (this.stale && !this.signal.aborted) {
      this.stale = false;
      try {
        const code = await this.readSaved();
        if (code !== this.code && (await this.load(code))) this.say.info(`${this.path}: reloaded`);
      } catch (error) {
        this.report(error);
      }
    }
    this.loading = false;
  }

  private async readSaved(): Promise<string> {
    const code = await readFormula(this.path).catch(() => '');
    if (code !== '') return code;
    await new Promise((resolve) => setTimeout(resolve, UNFINISHED_SAVE_MS));
    return readFormula(this.path);
  }

  private async load(code: string): Promise<boolean> {
    this.code = code;
    try {
      const formula = await Formula.start(this.path, code, this.output.t, this.signal);
      this.waiting?.close();
      this.waiting = formula;
      return true;
    } catch (error) {
      this.report(error);
      return false;
    }
  }

  private report(error: unknown): void {
    if (this.signal.aborted) return;
    const outcome = this.playing ? 'the last good formula plays on' : 'silent until it is mended';
    this.say.warn(`${messageOf(error)} (${outcome})`);
  }
}
