import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Connection, Diagnostic as EditorDiagnostic } from 'vscode-languageserver';
import { Checker } from '../engine/checker.ts';
import { RendererLost } from '../engine/renderer-process.ts';
import { DEFAULT_PICTURE } from '../engine/settings.ts';
import { messageOf } from '../errors.ts';
import type { Diagnostic, SourceReader } from '../shader/types.ts';
import { PathWatcher } from '../system/watch.ts';
import { findOwner, noting, standingAlone } from './owner.ts';
import { errorElsewhere, toEditor } from './problems.ts';
import { scopeOf } from './scope.ts';
import { uniformWarnings } from './warnings.ts';
import type { Workspace } from './workspace.ts';

/** A driver that is still busy with outdated text after this long may be hung, and a new one is quicker. */
const OUTDATED_MS = 1000;

/** The check of one open file. Files are known by their keys. */
interface Check {
  /** What is compiled for it: itself, or a shader that uses it. */
  layer: string;
  read: Set<string>;
  found: Map<string, EditorDiagnostic[]>;
}

/** Keeps the editor's diagnostics true to the latest text, with one compile at a time. */
export class Diagnoser {
  private readonly workspace: Workspace;
  private readonly connection: Connection;
  private readonly checker: Checker;
  private readonly watcher = new PathWatcher((path) => {
    if (!this.workspace.documentAt(path)) this.changed(path);
  });
  private readonly checks = new Map<string, Check>();
  /** Open files that are due for a check. */
  private readonly due = new Set<string>();
  /** Open files for which no owner has been sought yet. */
  private readonly unplaced = new Set<string>();
  /** What the editor shows for each file, and under which address. */
  private readonly shown = new Map<string, { uri: string; text: string }>();
  private isWorking = false;

  constructor(workspace: Workspace, connection: Connection) {
    this.workspace = workspace;
    this.connection = connection;
    this.checker = new Checker(workspace.settings, DEFAULT_PICTURE, 'audition');
  }

  layerOf(path: string): string {
    return this.checks.get(path)?.layer ?? path;
  }

  changed(path: string): void {
    const key = this.workspace.keyOf(path);
    // The file being typed in goes first.
    const others = [...this.due];
    this.due.clear();
    if (this.checks.has(path)) this.due.add(path);
    for (const other of others) this.due.add(other);
    for (const [open, { read }] of this.checks) if (read.has(key)) this.due.add(open);
    void this.work();
  }

  /** Follows the opening, closing or saving of a file, after which an include may have another owner. */
  regroup(): void {
    const open = this.workspace.openPaths();
    for (const path of this.checks.keys()) if (!open.includes(path)) this.checks.delete(path);
    for (const path of open) {
      if (!this.checks.has(path)) this.checks.set(path, { layer: path, read: new Set(), found: new Map() });
      this.unplaced.add(path);
    }
    this.publish();
    void this.work();
  }

  private async work(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    while (this.due.size + this.unplaced.size > 0) {
      // Keystrokes that have already arrived come first.
      await nextTurn();
      const [path = ''] = [...this.due, ...this.unplaced];
      await this.update(path).catch((error) => this.connection.console.error(messageOf(error)));
    }
    this.isWorking = false;
  }

  private async update(path: string): Promise<void> {
    const { workspace } = this;
    const [isDue, isUnplaced] = [this.due.delete(path), this.unplaced.delete(path)];
    const check = this.checks.get(path);
    if (!check) return;
    const layer = isUnplaced ? (findOwner(workspace, path) ?? path) : check.layer;
    if (!isDue && layer === check.layer) return;
    check.layer = layer;
    check.read = new Set([workspace.keyOf(layer)]);
    const reader = layer === path ? standingAlone(workspace, path) : workspace.reader;
    const errors = await this.compile(path, layer, noting(workspace, check.read, reader));
    const key = workspace.keyOf(path);
    if (!check.read.has(key)) {
      // Its owner no longer includes it.
      if (isUnplaced) check.layer = path;
      else this.unplaced.add(path);
      this.due.add(path);
    }
    if (this.due.has(path) || this.checks.get(path) !== check) return;

    const scope = scopeOf(workspace, path, layer);
    check.found = new Map([[key, scope ? uniformWarnings(scope) : []]]);
    for (const error of errors) {
      // A fault of a folder or of our own text has no file that an editor could show.
      const named = workspace.keyOf(error.file);
      const at = check.read.has(named) ? named : key;
      check.found.set(at, [...(check.found.get(at) ?? []), toEditor(error, workspace.documentAt(at))]);
    }
    const [first] = errors;
    if (scope && first && errors.every(({ file }) => workspace.keyOf(file) !== key)) {
      if (check.read.has(workspace.keyOf(first.file)))
        check.found.get(key)?.push(errorElsewhere(scope, first));
    }
    this.publish(key);
  }

  private async compile(path: string, layer: string, reader: SourceReader): Promise<Diagnostic[]> {
    const timer = setInterval(() => this.due.has(path) && this.checker.abort(), OUTDATED_MS);
    try {
      return await this.checker.compile(layer, reader).catch((error) => {
        if (!(error instanceof RendererLost) || this.due.has(path)) throw error;
        // It was ended from outside, which says nothing about the shader.
        return this.checker.compile(layer, reader);
      });
    } catch (error) {
      return [{ file: layer, line: 0, column: 0, message: `cannot be checked: ${messageOf(error)}` }];
    } finally {
      clearInterval(timer);
    }
  }

  /** Sends what has changed. The file just checked is sent in any case, as editors move old marks about. */
  private publish(checked?: string): void {
    const { workspace } = this;
    const checks = [...this.checks];
    for (const key of new Set([
      ...this.shown.keys(),
      ...checks.flatMap(([, { found }]) => [...found.keys()]),
    ])) {
      // What is due for a check was found in older text.
      const isOutdated = (path: string): boolean => key === checked && this.due.has(path);
      const all = checks.flatMap(([path, { found }]) => (isOutdated(path) ? [] : (found.get(key) ?? [])));
      const diagnostics = [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
      const document = workspace.documentAt(key);
      const before = this.shown.get(key);
      const now = {
        uri: document?.uri ?? before?.uri ?? workspace.uriOf(key),
        text: JSON.stringify(diagnostics),
      };
      if (key !== checked && now.text === (before?.text ?? '[]')) continue;
      if (before && before.uri !== now.uri) this.send(before.uri, []);
      this.send(now.uri, diagnostics, document?.version);
      if (diagnostics.length > 0) this.shown.set(key, now);
      else this.shown.delete(key);
    }
    const read = checks.flatMap(([, check]) => [...check.read]);
    this.watcher.watch(read.filter((key) => !workspace.documentAt(key)));
  }

  private send(uri: string, diagnostics: EditorDiagnostic[], version?: number): void {
    // A send fails only when the editor has gone.
    this.connection.sendDiagnostics({ uri, version, diagnostics }).catch(() => {});
  }
}
