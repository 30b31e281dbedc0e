import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../errors.ts';
import { DiagnosticError, formatDiagnostic } from '../../shader/diagnostics.ts';
import type { Diagnostic } from '../../shader/types.ts';
import { SAVE_GAP_MS } from '../../system/watch.ts';
import {
  lineupOf,
  type ResolvedDocument,
  resolveShow,
  type ShowSource,
  slotsOf,
  VALUE_OPTIONS,
} from '../document/document.ts';
import type { ShowFile } from '../document/show-file.ts';
import type { Logger } from './layer-reports.ts';

/**
 * An editor moves a file away for a moment as it saves, and that must not renumber the scenes. A file
 * that has really gone leaves the list just before its layer would report it missing.
 */
const SETTLE_MS = SAVE_GAP_MS - 100;

const keysOf = (document: ResolvedDocument): string[] =>
  slotsOf(lineupOf(document)).map(({ key, path }) => `${key} ${path}`);

/** A show's source as plain data, and what it came to when it was last looked at. */
export interface WatchedDocument extends Pick<ShowSource, 'document' | 'additions'> {
  file?: Pick<ShowFile, 'path' | 'folder'>;
  seen: ReturnType<typeof resolveShow>;
}

/** Whether a change at `path` calls for a look. Most are saves of scenes, and a look at a large folder takes time. */
export function needsLook({ seen, file, ...source }: WatchedDocument, path: string): boolean {
  try {
    return (
      path === file?.path || !isDeepStrictEqual(resolveShow({ ...source, file: file as ShowFile }), seen)
    );
  } catch {
    return true;
  }
}

/** Follows the show file, and the files that come and go in the scenes folder. */
export class DocumentWatch {
  document: ResolvedDocument;
  /** What is wrong with the show file as it is on the disk. */
  errors: Diagnostic[] = [];
  /** The folder of scenes, and then those within it. */
  folders: string[];
  private timer?: NodeJS.Timeout;
  /** A loss or a fault, which must be seen twice to count. */
  private proposed?: string;

  /** `isEdit` says that the show file has changed. Throws a UserError if the folder can't be read. */
  constructor(
    public source: ShowSource,
    private readonly onChange: (document: ResolvedDocument, isEdit: boolean) => void,
    private readonly log: Logger,
    /** Has `touched` called when that may have changed. */
    private readonly watchFor: (watched: WatchedDocument) => void,
  ) {
    ({ document: this.document, folders: this.folders } = resolveShow(source));
    this.sayWarnings();
  }

  watch({ file, document, additions } = this.source, seen = this.document): void {
    const place = file && { path: resolve(file.path), folder: file.folder };
    this.watchFor({ file: place, document, additions, seen: { document: seen, folders: this.folders } });
  }

  /** Takes a file that we have written ourselves, which is no news. */
  adopt(source: ShowSource): void {
    this.source = source;
    ({ document: this.document, folders: this.folders } = resolveShow(source));
    this.watch();
  }

  touched(): void {
    if (!this.timer) this.look();
  }

  close(): void {
    clearTimeout(this.timer);
  }

  /** Reads the files as they are. `atOnce` does not wait for a save that may be under way. */
  look(atOnce = false): void {
    const seen = this.proposed;
    this.proposed = undefined;
    const isSettled = (state: string): boolean => atOnce || state === seen || this.propose(state);
    try {
      const file = this.source.file?.reread();
      const isEdit = file !== this.source.file;
      if (file && isEdit) this.source.checkOptions(file);
      const source = { ...this.source, file, document: file?.document ?? this.source.document };
      const { document, folders } = resolveShow(source);
      this.folders = folders;
      this.watch(source, document);
      const keys = new Set(keysOf(document));
      if (keysOf(this.document).every((key) => keys.has(key)) || isSettled(JSON.stringify(document))) {
        this.take(source, document, isEdit);
      }
    } catch (error) {
      if (!(error instanceof DiagnosticError))
        this.log.warn(`${messageOf(error)} The scenes stay as they were.`);
      else if (isSettled(error.message) && !isDeepStrictEqual(error.diagnostics, this.errors)) {
        this.errors = error.diagnostics;
        this.log.error(`${error.message}\nThe show stays as it was.`);
      }
    }
  }

  private propose(state: string): false {
    this.proposed = state;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.timer = undefined;
      this.look();
    }, SETTLE_MS);
    return false;
  }

  private take(source: ShowSource, document: ResolvedDocument, isEdit: boolean): void {
    const [before, wasBroken] = [{ source: this.source, document: this.document }, this.errors.length > 0];
    Object.assign(this, { source, document, errors: [] });
    const isNews = !isDeepStrictEqual(document, before.document);
    if (wasBroken) this.log.info(`${source.file?.path}: the error is gone`);
    if (isEdit) this.sayWarnings();
    const fixed = ({ document: { options } }: ShowSource): object =>
      Object.entries(options ?? {}).filter(([name]) => name !== 'scenes' && !VALUE_OPTIONS.includes(name));
    if (!isDeepStrictEqual(fixed(source), fixed(before.source))) {
      this.log.warn(`${source.file?.path}: its changed options take effect at the next start.`);
    }
    if (isNews) this.onChange(document, isEdit);
  }

  private sayWarnings(): void {
    for (const warning of this.source.file?.warnings(this.document) ?? [])
      this.log.warn(formatDiagnostic(warning));
  }
}
