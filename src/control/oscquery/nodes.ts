// The tree as OSCQuery describes it.
import type { TreeLeaf } from '../input.ts';
import { type OscValue, oscAddress } from '../osc/encode.ts';

const ACCESS = { none: 0, write: 2, both: 3 };

export interface QueryNode {
  FULL_PATH: string;
  ACCESS: number;
  CONTENTS?: Record<string, QueryNode>;
  DESCRIPTION?: string;
  TYPE?: string;
  VALUE?: OscValue[];
  RANGE?: { MIN?: number; MAX?: number; VALS?: readonly (number | string)[] }[];
}

export const ATTRIBUTES = [
  'FULL_PATH',
  'ACCESS',
  'CONTENTS',
  'DESCRIPTION',
  'TYPE',
  'VALUE',
  'RANGE',
] as const;

/** Every node by its path, from the root `/` down. */
export function nodesOf(leaves: TreeLeaf[]): Map<string, QueryNode> {
  const nodes = new Map<string, QueryNode>([['/', { FULL_PATH: '/', ACCESS: ACCESS.none }]]);
  function nodeAt(path: string): QueryNode {
    const known = nodes.get(path);
    if (known) return known;
    const node = { FULL_PATH: path, ACCESS: ACCESS.none };
    const slash = path.lastIndexOf('/');
    const parent = nodeAt(path.slice(0, slash) || '/');
    // With no prototype, a layer may have any name.
    const contents = parent.CONTENTS ?? Object.create(null);
    parent.CONTENTS = Object.assign(contents, { [path.slice(slash + 1)]: node });
    nodes.set(path, node);
    return node;
  }
  for (const { address, help, types, value, range, choices } of leaves) {
    const limits = choices ? { VALS: choices } : range && { MIN: range.min, MAX: range.max };
    Object.assign(nodeAt(oscAddress(address)), {
      ...{ ACCESS: value ? ACCESS.both : ACCESS.write, DESCRIPTION: help, TYPE: types, VALUE: value },
      RANGE: limits && [...types].map(() => limits),
    });
  }
  return nodes;
}

/** The deepest path under which all lies that differs in more than its value. */
export function changedPath(before: Map<string, QueryNode>, now: Map<string, QueryNode>): string | undefined {
  const shapeOf = (node?: QueryNode): string | undefined =>
    node && JSON.stringify([node.TYPE, node.RANGE, node.DESCRIPTION, Object.keys(node.CONTENTS ?? {})]);
  const changed = [...now].filter(
    ([path, node]) => before.has(path) && shapeOf(before.get(path)) !== shapeOf(node),
  );
  const [first, ...others] = changed.map(([path]) => path.split('/'));
  if (!first) return undefined;
  const depth = first.findIndex((part, index) => others.some((other) => other[index] !== part));
  return first.slice(0, depth < 0 ? undefined : depth).join('/') || '/';
}
