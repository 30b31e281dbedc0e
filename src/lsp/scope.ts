import type { Dialect, LayerPlan, Sketch } from '../shader/dialects/dialect.ts';
import { DIALECTS } from '../shader/dialects/index.ts';
import { outlineOf } from '../shader/glsl/outline.ts';
import type { SourceFile } from '../shader/glsl/tokens.ts';
import { preprocess } from '../shader/preprocess.ts';
import { Sources } from '../shader/sources.ts';
import { orNothing, type Workspace } from './workspace.ts';

/** All that one file can refer to. */
export interface Scope {
  file: SourceFile;
  /** The file, its includes, and then the rest of the shader that it is part of. */
  files: SourceFile[];
  sources: Sources;
  dialect?: Dialect;
  /** Missing while the file is too broken to make one. */
  plan?: LayerPlan;
}

/** An include line, whole or still being typed. */
const INCLUDE = /^(\s*(?:\/\/#include|#\s*(?:pragma\s+)?include)\b[:(\s]*(["<']?))([^">']*)/;

export function includeIn(line: string): { name: string; start: number; isQuoted: boolean } | undefined {
  const [, lead, quote, name = ''] = INCLUDE.exec(line) ?? [];
  if (lead === undefined) return undefined;
  return {
    name: quote ? name : name.replace(/\s\/[/*].*/, '').trim(),
    start: lead.length,
    isQuoted: !!quote,
  };
}

/** The includes that are there, in every branch. Lines count from 0. */
export function includesOf(file: SourceFile, sources: Sources): { line: number; target: SourceFile }[] {
  const lines = file.text.split('\n');
  return file.tokens.flatMap(({ kind, line }) => {
    const name = kind === 'directive' && includeIn(lines[line - 1] ?? '')?.name;
    const target = name && orNothing(() => sources.include(file, name));
    return target ? [{ line: line - 1, target }] : [];
  });
}

export function filesUnder(first: SourceFile[], sources: Sources): SourceFile[] {
  const files = new Set(first);
  for (const file of files) for (const { target } of includesOf(file, sources)) files.add(target);
  return [...files];
}

/** The scope of the file at `path`, as part of the shader at `layer`. */
export function scopeOf(workspace: Workspace, path: string, layer: string): Scope | undefined {
  const sources = new Sources(workspace.context());
  const file = orNothing(() => sources.open(path));
  if (!file) return undefined;
  const top = orNothing(() => sources.open(layer)) ?? file;
  const unit = orNothing(() => preprocess([top], {}, sources));
  const sketch: Sketch | undefined = unit && { file: top, unit, outline: outlineOf(unit.tokens), sources };
  const dialect = sketch && orNothing(() => DIALECTS.find((candidate) => candidate.recognises(sketch)));
  const plan = sketch && orNothing(() => dialect?.plan(sketch));

  // Of a layer's passes, a file sees only those that it is compiled in.
  const stages = plan?.passes.flatMap(({ fragment, vertex }) => [fragment.files, vertex?.files ?? []]) ?? [];
  const around = stages.find((files) => filesUnder(files, sources).includes(file)) ?? [top];
  const modules = unit?.files.includes(file) ? unit.files : [];
  const files = [...filesUnder([file], sources), ...filesUnder([...around, ...modules], sources)];
  return { file, files: [...new Set(files)], sources, dialect, plan };
}
