import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { messageOf, UserError } from '../../errors.ts';
import { bundled } from '../../paths.ts';
import type { ShowSource } from '../document/document.ts';
import { readScenes } from '../layers/scene-folder.ts';
import { type Changes, changesOf, countChanges, describeChanges, mergeChanges } from '../show/changes.ts';
import type { Logger } from './layer-reports.ts';
import type { LiveShow } from './live-show.ts';

/** About what a crash can lose. */
const BACKUP_MS = 1000;
const BACKUP_KEPT_MS = 90 * 24 * 3600 * 1000;

function backupFolder(): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  const usual = join(
    homedir(),
    process.platform === 'darwin' ? 'Library/Application Support' : '.local/state',
  );
  return join(XDG_STATE_HOME || LOCALAPPDATA || usual, 'glisten', 'unwritten');
}

/** A show is known by its file or, without one, by what the command line plays. */
function backupPath(
  { file, additions: { layers, scenesFolder } }: ShowSource,
  run: 'present' | 'earlier',
): string {
  const paths = file ? [file.path] : [scenesFolder ?? '', ...layers];
  const hash = createHash('sha256').update(paths.map((path) => resolve(path)).join('\0'));
  return join(backupFolder(), `${hash.digest('hex').slice(0, 32)}.${run}.json`);
}

function readBackup(path: string): Changes | undefined {
  try {
    const { version: _, ...changes } = JSON.parse(readFileSync(path, 'utf8'));
    const whole = mergeChanges({ values: {}, presets: {} }, changes);
    return countChanges(whole) > 0 ? whole : undefined;
  } catch {
    return undefined;
  }
}

const backupText = (changes: Changes): string => JSON.stringify({ version: 1, ...changes });

/** Writes what the performer has set into the show file, and keeps a backup of it until then. */
export class ShowSaver {
  /** What the last write came to, for the panel. */
  outcome?: string;
  /** What an earlier run left unwritten. */
  private earlier?: Changes;
  private timer?: NodeJS.Timeout;
  private revision = -1;
  private backedUp = '';
  private writing: Promise<unknown> = Promise.resolve();
  private isSetAside = false;
  private hasWarned = false;

  constructor(
    private readonly live: LiveShow,
    private readonly log: Logger,
  ) {}

  private get source(): ShowSource {
    return this.live.loader.documents.source;
  }

  /** Sets the last run's backup aside, so that this run's can't replace it, and says how to get it back. */
  start(): void {
    try {
      this.setAside();
      this.prune();
    } catch (error) {
      this.backupFailed(error);
    }
    if (this.earlier) {
      const what = describeChanges(this.earlier);
      this.log.info(
        `An earlier run left ${what} unwritten. To get that back, press r in the terminal, or start with --restore.`,
      );
    }
    this.timer = setInterval(() => this.backUp(), BACKUP_MS);
  }

  async restore(): Promise<void> {
    const { live, log } = this;
    this.setAside();
    const { changesSchema } = await import('../document/schema.ts');
    const { earlier } = this;
    if (!earlier || !changesSchema.safeParse(earlier).success) {
      log.info('No earlier run of this show left values to get back.');
      return;
    }
    live.show.applyChanges(earlier, live.clock());
    log.info(`Got ${describeChanges(earlier)} back. Press w to write them.`);
    this.earlier = undefined;
  }

  /** It says how it went, and never rejects. */
  async write(): Promise<void> {
    try {
      this.outcome = await this.writeFile();
      this.log.info(this.outcome);
    } catch (error) {
      this.outcome = `${this.source.file?.path ?? 'show.yaml'} was not written. ${messageOf(error)}`;
      this.log.error(this.outcome);
    }
  }

  async close(): Promise<void> {
    if (!this.timer) return;
    clearInterval(this.timer);
    this.backUp();
    await this.writing;
  }

  private async writeFile(): Promise<string> {
    const { loader, show } = this.live;
    const { createShowFile, newShowFile, replaceShowFile, withChanges } = await import(
      '../document/write-back.ts'
    );
    // An edit that was saved meanwhile goes on stage first, and so is kept.
    loader.documents.look(true);
    if (!(await loader.settled()) || loader.documents.errors.length > 0) {
      throw new UserError('Its last save has an error. Fix that, and write again.');
    }
    const { source } = this;
    const { file, document, additions } = source;
    const changes = changesOf(show);
    const unwritten = (['present', 'earlier'] as const).map((run) => backupPath(source, run));
    let outcome: string;
    if (file && countChanges(changes) === 0) return `${file.path} has the present values already.`;
    if (file) {
      const written = withChanges(file, changes);
      replaceShowFile(file, written);
      loader.adopt({ ...source, file: written, document: written.document });
      outcome = `Wrote ${describeChanges(changes)} to ${file.path}.`;
    } else {
      const layers = additions.layers.map((path) => ({ file: path }));
      const { scenesFolder: scenes } = additions;
      // Under `scenes`, the pictures in the folder would become scenes, and change the numbers of the others.
      const asOption =
        scenes !== undefined && !isDeepStrictEqual(readScenes(scenes), readScenes(scenes, { files: [] }));
      const whole = {
        ...document,
        ...(asOption ? { options: { ...document.options, scenes } } : { scenes }),
        layers: layers.length > 0 ? layers : undefined,
      };
      const written = createShowFile(
        withChanges(newShowFile(whole, pathToFileURL(bundled('show.schema.json')).href), changes),
      );
      loader.adopt({ ...source, file: written, document: written.document, additions: { layers: [] } });
      const trust = source.needsTrust(written) ? ' --trust' : '';
      outcome = `Wrote the show to ${written.path}. Play it with: glisten ${written.path}${trust}`;
    }
    Object.assign(this, { earlier: undefined, backedUp: '' });
    this.inTurn(() => Promise.all(unwritten.map((path) => rm(path, { force: true }))));
    return outcome;
  }

  private setAside(): void {
    if (this.isSetAside) return;
    this.isSetAside = true;
    const [present, earlier] = [backupPath(this.source, 'present'), backupPath(this.source, 'earlier')];
    const [last, older] = [readBackup(present), readBackup(earlier)];
    this.earlier = last && older ? mergeChanges(older, last) : (last ?? older);
    if (!last || !this.earlier) return;
    writeFileSync(present, backupText(this.earlier));
    renameSync(present, earlier);
  }

  private prune(): void {
    const folder = backupFolder();
    if (!statSync(folder, { throwIfNoEntry: false })) return;
    for (const path of readdirSync(folder).map((name) => join(folder, name))) {
      const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
      if (age > BACKUP_KEPT_MS) rmSync(path, { force: true });
    }
  }

  private backUp(): void {
    const { show } = this.live;
    if (show.params.revision === this.revision) return;
    this.revision = show.params.revision;
    const changes = changesOf(show, 'since the start');
    const text = countChanges(changes) > 0 ? backupText(changes) : '';
    if (text === this.backedUp) return;
    this.backedUp = text;
    const path = backupPath(this.source, 'present');
    this.inTurn(async () => {
      if (text === '') return rm(path, { force: true });
      await mkdir(dirname(path), { recursive: true });
      await writeFile(`${path}.${process.pid}`, text, { flush: true });
      await rename(`${path}.${process.pid}`, path);
    });
  }

  private inTurn(job: () => Promise<unknown>): void {
    this.writing = this.writing.then(job).catch((error) => this.backupFailed(error));
  }

  private backupFailed(error: unknown): void {
    if (!this.hasWarned)
      this.log.warn(`Values can't be backed up (${messageOf(error)}). Press w to keep them.`);
    this.hasWarned = true;
  }
}
