import type { Say } from '../../errors.ts';
import { formatDiagnostic } from '../../shader/diagnostics.ts';
import type { Diagnostic } from '../../shader/types.ts';
import { describeSource, notesOn } from '../layers/notes.ts';
import type { Slot, Version } from '../layers/version.ts';

export interface Logger {
  info: Say;
  warn: Say;
  error: Say;
}

/** What the performer is told about each layer, and the errors that still stand. */
export class LayerReports {
  private readonly log: Logger;
  private readonly debug: boolean;
  private readonly isBackbufferOn: () => boolean;
  private readonly standing = new Map<string, Diagnostic[]>();
  private readonly noted = new Map<string, string[]>();

  constructor(log: Logger, debug: boolean, isBackbufferOn: () => boolean) {
    this.log = log;
    this.debug = debug;
    this.isBackbufferOn = isBackbufferOn;
  }

  /** An error in an include that several layers share is listed once. */
  errors(): Diagnostic[] {
    return [
      ...new Map(
        [...this.standing.values()].flat().map((error) => [formatDiagnostic(error), error]),
      ).values(),
    ];
  }

  failed({ key }: Slot, errors: Diagnostic[]): void {
    this.standing.delete(key);
    const shown = new Set(this.errors().map(formatDiagnostic));
    this.standing.set(key, errors);
    for (const text of errors.map(formatDiagnostic)) if (!shown.has(text)) this.log.error(text);
  }

  accepted(slot: Slot, version: Version, news: 'reloaded' | 'held' | undefined): void {
    const wasBroken = this.standing.delete(slot.key);
    if (this.debug) this.log.info(describeSource(slot, version));
    if (news || wasBroken)
      this.log.info(`${slot.path}: ${news ?? 'reloaded'}${wasBroken ? ', and the error is gone' : ''}`);
    const notes = notesOn(slot, version, this.isBackbufferOn());
    for (const note of notes) if (!this.noted.get(slot.key)?.includes(note)) this.log.warn(note);
    this.noted.set(slot.key, notes);
  }

  keepOnly(keys: Set<string>): void {
    for (const table of [this.standing, this.noted]) {
      for (const key of table.keys()) if (!keys.has(key)) table.delete(key);
    }
  }
}
